using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Rounding;

/// <summary>
/// Turns a floating-point certificate into an exact one. Every Gram matrix is rounded, and what is then missing
/// from the identity is added to the main Gram matrices, which stay positive definite if their margin is larger.
/// </summary>
/// <param name="frame">The coordinates of the certificates.</param>
/// <param name="layout">Their variables.</param>
/// <param name="alwaysMargin">
/// Whether obligations that are not strict get a margin too, to cover inexact coefficients.
/// </param>
/// <param name="firstShorthand">Where the frame's coordinates start among the witness's shorthands.</param>
internal sealed class CertificateRounder(Frame frame, VariableLayout layout, bool alwaysMargin, int firstShorthand = 0)
{
    private const int HighestMarginPower = 16;

    /// <summary>The binary digits that keep rounding errors well below a margin.</summary>
    public static int BitsFor(double margin) => 10 - Math.ILogB(Math.Clamp(margin, 1e-12, 1));

    /// <summary>
    /// The exact certificate, with bases in the witness's shorthand, or null if rounding loses definiteness.
    /// </summary>
    public Certificate? Round(Obligation<Polynomial> obligation, Decomposition decomposition, Polynomial? free)
    {
        int bits = BitsFor(decomposition.Margin);
        return Round(obligation, decomposition, free, bits)
            ?? Round(obligation, decomposition, free, bits + 16)
            ?? Round(obligation, WithoutSymmetry(decomposition), free, bits + 16);
    }

    // A symmetry can hold in floating point and fail exactly, as for a box about a rounded π. The terms that break it
    // are tiny, and fit into the cells between the main blocks.
    private static Decomposition WithoutSymmetry(Decomposition decomposition) => decomposition with
    {
        Terms = [.. decomposition.Terms.Select(term =>
            term.Hypotheses.Count == 0 ? term with { Blocks = [GramBlock.Join(term.Blocks)] } : term)],
    };

    private static bool LooksDefinite(Rational[][] gram)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(gram.Length, gram.Length, (i, j) => gram[i][j].ToDouble());
        try
        {
            return double.IsFinite(matrix.Cholesky().DeterminantLn);
        }
        catch (ArgumentException)
        {
            // MathNet's way to say that a pivot is not positive.
            return false;
        }
    }

    private static Polynomial Expand(Block block) => Polynomial.FromTerms(block.Basis.SelectMany((left, i) =>
        block.Basis.Take(i + 1).Select((right, j) =>
            (block.Term.Index * left * right, i == j ? block.Gram[i][j] : 2 * block.Gram[i][j]))));

    // For each monomial, one cell of a main Gram matrix that multiplies it; a diagonal one where there is one.
    private static Dictionary<Monomial, (Block Block, int Row, int Column)> MainCells(IEnumerable<Block> blocks)
    {
        Dictionary<Monomial, (Block, int, int)> cells = [];
        foreach (Block block in blocks.Where(block => block.Term.Hypotheses.Count == 0))
        {
            for (int i = 0; i < block.Basis.Length; i++)
            {
                Monomial left = block.Term.Index * block.Basis[i];
                cells[left * block.Basis[i]] = (block, i, i);
                for (int j = 0; j < i; j++)
                {
                    cells.TryAdd(left * block.Basis[j], (block, i, j));
                }
            }
        }

        return cells;
    }

    private Certificate? Round(Obligation<Polynomial> obligation, Decomposition decomposition, Polynomial? free, int bits)
    {
        BernsteinForm form = new(decomposition.Degrees);
        Block[] blocks =
            [.. decomposition.Terms.SelectMany(term => term.Blocks.Select(block => Block.Rounded(term, block, bits)))];
        Dictionary<Monomial, (Block Block, int Row, int Column)> cells = MainCells(blocks);

        Polynomial target = obligation.Target;
        Margin? margin = null;
        if (obligation.Strict || (alwaysMargin && obligation.Kind is ObligationKind.Within or ObligationKind.Domain))
        {
            if (ChooseMargin(decomposition, form, cells.ContainsKey) is not (Margin chosen, Polynomial polynomial))
            {
                return null;
            }

            (margin, target) = (chosen, target - polynomial);
        }

        Dictionary<string, Polynomial> hypotheses =
            obligation.Hypotheses.ToDictionary(hypothesis => hypothesis.Name, hypothesis => hypothesis.Value);
        Polynomial rest = form.Of(target) - Polynomial.Sum([.. blocks.GroupBy(
            block => string.Join(' ', block.Term.Hypotheses),
            (_, same) => FactorOf(same.First().Term) * Polynomial.Sum([.. same.Select(Expand)]))]);
        if (!rest.Monomials.All(cells.ContainsKey))
        {
            rest = WithoutSlope(rest, blocks, FactorOf, cells.ContainsKey);
        }

        foreach ((Monomial monomial, Rational missing) in rest.Terms)
        {
            if (!cells.TryGetValue(monomial, out (Block Block, int Row, int Column) cell))
            {
                return null;
            }

            cell.Block.Gram[cell.Row][cell.Column] += missing / 2;
            cell.Block.Gram[cell.Column][cell.Row] += missing / 2;
        }

        return blocks.All(block => LooksDefinite(block.Gram))
            ? new(
                obligation.Id,
                margin,
                free is null ? null : InShorthand(free),
                [.. blocks.Select(block => Write(block, form))])
            : null;

        Polynomial FactorOf(GramTerm term) =>
            new BernsteinForm(term.HypothesisDegrees)
                .Of(term.Hypotheses.Aggregate(Polynomial.One, (all, name) => all * hypotheses[name]));
    }

    // No square that vanishes at the origin has a term of the first order. Beside a jump the constant terms of the guards'
    // multipliers match those, and are corrected here so that they do so exactly.
    private static Polynomial WithoutSlope(
        Polynomial rest, Block[] blocks, Func<GramTerm, Polynomial> factorOf, Func<Monomial, bool> hasCell)
    {
        Block[] guards = [.. blocks.Where(block => block.Term.Hypotheses.Count > 0 && block.Basis.Contains(Monomial.One))];
        Polynomial[] columns =
            [.. guards.Select(block => Polynomial.Term(block.Term.Index, 1) * factorOf(block.Term)), -rest];
        IEnumerable<Monomial> slopes =
            columns.SelectMany(column => column.Monomials).Distinct().Where(monomial => !hasCell(monomial));
        RationalMatrix equations =
            new([.. slopes.Select(monomial => columns.Select(column => column[monomial]).ToArray())], columns.Length);
        foreach ((_, Rational[] changes) in equations.NullSpace().Where(solution => solution.FreeColumn == guards.Length))
        {
            foreach ((int k, Block block) in guards.Index())
            {
                int constant = Array.IndexOf(block.Basis, Monomial.One);
                block.Gram[constant][constant] += changes[k];
                rest -= changes[k] * columns[k];
            }
        }

        return rest;
    }

    // The lowest power k for which the main Gram matrices can take up ε Σ d_j^k, with ε small enough to use a quarter
    // of their margin.
    private (Margin Margin, Polynomial Polynomial)? ChooseMargin(
        Decomposition decomposition, BernsteinForm form, Func<Monomial, bool> hasCell)
    {
        IEnumerable<string> hypotheses =
            decomposition.Terms.Where(term => term.Blocks.Count > 0).SelectMany(term => term.Hypotheses);
        Polynomial[] errors = [.. Hypothesis.ErrorsOf(hypotheses).Select(i => Polynomial.Variable(layout.FirstError + i))];
        bool hasMainTerm = decomposition.Terms.Any(term => term.Hypotheses.Count == 0);
        for (int power = 0; power <= HighestMarginPower && hasMainTerm; power += 2)
        {
            Polynomial shape =
                Polynomial.Sum([.. frame.Deviations.Concat(errors).Select(deviation => deviation.Pow(power))]);
            if (form.Of(shape).Monomials.All(hasCell))
            {
                GramTerm mainTerm = decomposition.Terms.First(term => term.Hypotheses.Count == 0);
                double room = Math.ScaleB(decomposition.Margin, mainTerm.Exponent);
                double shapeNorm = shape.Terms.Sum(term => Math.Abs(term.Coefficient.ToDouble()));
                Rational size = Rational.Dyadic(1, Math.ILogB(room / 4 / shapeNorm));
                return (new(size, [.. frame.Deviations.Select(_ => power)]), size * shape);
            }
        }

        return null;
    }

    // s^a stands for (v − min)^a (max − v)^(D − a) / width^D.
    private SquaresTerm Write(Block block, BernsteinForm form)
    {
        Monomial degrees = form.Less(block.Term.HypothesisDegrees).Degrees;
        List<string> times = [.. block.Term.Hypotheses];
        Rational scale = 1;
        foreach (int variable in layout.RangedIndices)
        {
            times.AddRange(Enumerable.Repeat(layout[variable].AboveMin, block.Term.Index[variable]));
            times.AddRange(Enumerable.Repeat(layout[variable].BelowMax, degrees[variable] - block.Term.Index[variable]));
            scale /= layout[variable].Width.Pow(degrees[variable]);
        }

        return new(
            times,
            [.. block.Basis.Select(monomial => InShorthand(Polynomial.Term(monomial, 1)))],
            scale == 1 ? block.Gram : [.. block.Gram.Select(row => row.Select(entry => entry * scale).ToArray())]);
    }

    // The witness numbers the states, parameters and errors as the programme does, and then names the frame's
    // coordinates.
    private Polynomial InShorthand(Polynomial polynomial)
    {
        int coordinates = frame.Coordinates.Count;
        int first = coordinates + layout.ErrorIndices.Count() + firstShorthand;
        return polynomial.Rename(monomial =>
            monomial.Head(coordinates).InsertVariables(0, first) * monomial.Tail(coordinates));
    }

    private sealed record Block(GramTerm Term, Monomial[] Basis, Rational[][] Gram)
    {
        public static Block Rounded(GramTerm term, GramBlock block, int bits)
        {
            int size = block.Basis.Length;
            return new(term, block.Basis, [.. RationalMatrix.Create(size, size, (i, j) =>
                Conversions.RoundToMultiple(
                    Math.ScaleB(block.Gram[(Math.Min(i, j) * size) + Math.Max(i, j)], term.Exponent),
                    term.Exponent - bits)).Rows]);
        }
    }
}
