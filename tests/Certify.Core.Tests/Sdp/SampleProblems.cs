using RoaCertify.Sdp;

namespace RoaCertify.Tests.Sdp;

/// <summary>Seeded problems that have a solution.</summary>
internal static class SampleProblems
{
    /// <summary>
    /// Maximise t such that, for each identity, p + Σ uₖqₖ − t·Σ m² − s·g is a sum of squares, with s one too, a bound on
    /// the traces, |uₖ| ≤ 1 and Σ uₖ = 1/2. The data are random; t is free variable 0.
    /// </summary>
    public static SdpProblem SumOfSquares(int seed, int variables, int halfDegree, int identities, int shared)
    {
        Random random = new(seed);
        List<int> sizes = [];
        List<SdpConstraint> constraints = [];
        long[] basis = Monomials(variables, halfDegree), multiplierBasis = Monomials(variables, halfDegree - 1), quadratic = Monomials(variables, 2);
        for (int identity = 0; identity < identities; identity++)
        {
            Dictionary<long, (List<MatrixEntry> Matrix, List<FreeEntry> Free)> rows = Monomials(variables, 2 * halfDegree).ToDictionary(m => m, _ => (new List<MatrixEntry>(), new List<FreeEntry>()));
            List<MatrixEntry> trace = [];
            AddGram(basis, [(0, 1)]);
            AddGram(multiplierBasis, [.. quadratic.Select(m => (m, m == 0 ? 1 : basis.Contains(m / 2) && m % 2 == 0 ? -1 : 0.2 * Signed()))]);
            foreach (long monomial in basis)
            {
                rows[2 * monomial].Free.Add(new FreeEntry(0, 1));
            }

            foreach ((long monomial, (List<MatrixEntry> matrix, List<FreeEntry> free)) in rows)
            {
                free.AddRange(Enumerable.Range(1, shared).Where(_ => random.Next(4) == 0).Select(k => new FreeEntry(k, 0.3 * Signed())));
                constraints.Add(new SdpConstraint(new LinearForm(matrix, free), (free.Exists(entry => entry.Variable == 0) ? 1 : 0) + (0.3 * Signed())));
            }

            constraints.Add(new SdpConstraint(new LinearForm([.. trace, Slack()], []), 10.0 * basis.Length));

            void AddGram(long[] monomials, (long Monomial, double Value)[] factor)
            {
                for (int i = 0; i < monomials.Length; i++)
                {
                    trace.Add(new MatrixEntry(sizes.Count, i, i, 1));
                    for (int j = i; j < monomials.Length; j++)
                    {
                        foreach ((long monomial, double value) in factor)
                        {
                            rows[monomials[i] + monomials[j] + monomial].Matrix.Add(new MatrixEntry(sizes.Count, i, j, value));
                        }
                    }
                }

                sizes.Add(monomials.Length);
            }
        }

        for (int k = 1; k <= shared; k++)
        {
            constraints.Add(new SdpConstraint(new LinearForm([Slack()], [new FreeEntry(k, 1)]), 1));
            constraints.Add(new SdpConstraint(new LinearForm([Slack()], [new FreeEntry(k, -1)]), 1));
        }

        if (shared > 0)
        {
            constraints.Add(new SdpConstraint(new LinearForm([], [.. Enumerable.Range(1, shared).Select(k => new FreeEntry(k, 1))]), 0.5));
        }

        return new SdpProblem(sizes, shared + 1, new LinearForm([], [new FreeEntry(0, -1)]), constraints);

        double Signed() => (2 * random.NextDouble()) - 1;

        MatrixEntry Slack()
        {
            sizes.Add(1);
            return new MatrixEntry(sizes.Count - 1, 0, 0, 1);
        }
    }

    /// <summary>
    /// Sparse random constraints built around a strictly feasible primal and dual point. Rows may be empty, repeat a
    /// cell, have free variables only or depend on others, and free variables may be unused or dependent.
    /// </summary>
    public static SdpProblem Irregular(int seed)
    {
        Random random = new(seed);
        int[] sizes = [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => random.Next(3) == 0 ? 1 : random.Next(1, 11))];
        double[] free = [.. Enumerable.Range(0, random.Next(7)).Select(_ => Signed())];
        List<MatrixEntry> cost = [.. sizes.SelectMany((size, block) => Enumerable.Range(0, size).Select(i => new MatrixEntry(block, i, i, 1 + random.NextDouble())))];
        List<FreeEntry> freeCost = [];
        List<SdpConstraint> constraints = [];
        for (int left = random.Next(30); left > 0; left--)
        {
            List<MatrixEntry> matrix = [.. Enumerable.Range(0, random.Next(8)).Select(_ => Entry(random.Next(sizes.Length)))];
            if (constraints.Count > 0 && random.Next(8) == 0)
            {
                matrix = [.. random.GetItems(constraints.ToArray(), 2).SelectMany(other => other.Form.Matrix)];
            }

            FreeEntry[] entries = [.. Enumerable.Range(0, random.Next(Math.Min(free.Length, 3) + 1)).Select(_ => new FreeEntry(random.Next(free.Length), Signed()))];
            double value = matrix.Where(entry => entry.Row == entry.Column).Sum(entry => entry.Value) + entries.Sum(entry => entry.Value * free[entry.Variable]);
            constraints.Add(new SdpConstraint(new LinearForm(matrix, entries), value));
            double multiplier = Signed();
            cost.AddRange(matrix.Select(entry => entry with { Value = multiplier * entry.Value }));
            freeCost.AddRange(entries.Select(entry => entry with { Value = multiplier * entry.Value }));
        }

        return new SdpProblem(sizes, free.Length, new LinearForm(cost, freeCost), constraints);

        double Signed() => (random.Next(2) == 0 ? -1 : 1) * (0.2 + random.NextDouble());

        MatrixEntry Entry(int block)
        {
            int a = random.Next(sizes[block]), b = random.Next(sizes[block]);
            return new MatrixEntry(block, Math.Min(a, b), Math.Max(a, b), Signed());
        }
    }

    /// <summary>The monomials up to a degree, five bits to an exponent, so that a product is a sum.</summary>
    private static long[] Monomials(int variables, int degree) => variables == 0
        ? [0]
        : [.. Enumerable.Range(0, degree + 1).SelectMany(power => Monomials(variables - 1, degree - power).Select(rest => (rest << 5) + power))];
}
