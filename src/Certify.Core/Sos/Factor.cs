using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Sos;

/// <summary>A product of hypotheses that gets a sum-of-squares multiplier. The empty product is 1.</summary>
internal sealed record Factor(IReadOnlyList<string> Names, AffinePolynomial Value)
{
    // Beyond this many, the products of all pairs cost more than they bring.
    private const int MostPaired = 6;

    /// <summary>The factors worth using for an obligation, starting with 1.</summary>
    public static List<Factor> For(Obligation<AffinePolynomial> obligation, VariableLayout layout)
    {
        int states = layout.StateCount;
        HashSet<string> ranges = [.. layout.Ranged.SelectMany(variable => new[] { variable.AboveMin, variable.BelowMax })];
        Factor[] all = [.. obligation.Hypotheses.Select(hypothesis => new Factor([hypothesis.Name], hypothesis.Value))];
        ILookup<bool, Factor> byStates = all
            .Where(factor => !ranges.Contains(factor.Names[0]) && !factor.BoundsAnError)
            .ToLookup(factor => factor.Value.DegreeIn(states) > 0);

        List<Factor> factors = [new([], RealPolynomial.One), .. WithProducts([.. byStates[true]], states)];
        HashSet<int> used = [.. factors.Select(factor => factor.Value).Append(obligation.Target).SelectMany(RangedIn)];

        // Of the hypotheses without states, a guard always counts, and a parameter constraint if it shares a variable
        // with the rest.
        List<Factor> waiting = [.. byStates[false]];
        while (waiting.Find(factor => !factor.IsConstraint || RangedIn(factor.Value).Any(used.Contains)) is Factor linked)
        {
            waiting.Remove(linked);
            factors.Add(linked);
            used.UnionWith(RangedIn(linked.Value));
        }

        // The bound of an error that occurs can name earlier errors.
        foreach (Factor bound in all.Where(factor => factor.BoundsAnError).Reverse())
        {
            if (used.Contains(layout.FirstError + bound.ErrorNumber))
            {
                factors.Add(bound);
                used.UnionWith(RangedIn(bound.Value));
            }
        }

        factors.AddRange(used.Order().Select(variable => layout[variable]).Where(variable => variable.InBasis)
            .Select(variable => Named(variable.AboveMin).Times(Named(variable.BelowMax))));
        return factors;

        Factor Named(string name) => all.First(factor => factor.Names[0] == name);

        IEnumerable<int> RangedIn(AffinePolynomial polynomial) =>
            layout.RangedIndices.Where(variable => polynomial.Support.Any(monomial => monomial[variable] > 0));
    }

    /// <summary>Whether this is the bound on the error of a surrogate.</summary>
    public bool BoundsAnError => Names is [string name] && Hypothesis.ErrorOf(name) is not null;

    private int ErrorNumber => Hypothesis.ErrorOf(Names[0])!.Value;

    /// <summary>Whether this is a piece of the region, or the inner set or its outside.</summary>
    public bool IsOfRegion =>
        Names is [string name] && (name is "inner" or "outside" || name.StartsWith("region.", StringComparison.Ordinal));

    /// <summary>Whether this is a constraint among the parameters.</summary>
    public bool IsConstraint => Names is [string name] && name.StartsWith("constraint.", StringComparison.Ordinal);

    /// <summary>
    /// A linear hypothesis cannot offset a term of the highest degree, which is even, but a product of two can.
    /// The product of two opposite ones implies both, and keeps their symmetry.
    /// </summary>
    public static List<Factor> WithProducts(List<Factor> singles, int states)
    {
        List<Factor> linear =
            [.. singles.Where(factor => factor.Value.Slopes.Count == 0 && factor.Value.DegreeIn(states) == 1)];
        List<Factor> result = [.. singles.Except(linear)];
        foreach (Factor factor in linear.ToArray())
        {
            if (linear.Exists(other => !ReferenceEquals(other, factor) && Implies(other.Value.Value, factor.Value.Value)))
            {
                linear.RemoveAll(other => ReferenceEquals(other, factor));
            }
        }

        List<Factor> unpaired = [.. linear];
        foreach (Factor factor in linear)
        {
            if (unpaired.Contains(factor)
                && unpaired.Find(other => AreOpposite(factor.Value.Value, other.Value.Value, states)) is Factor opposite)
            {
                result.Add(factor.Times(opposite));
                unpaired.Remove(factor);
                unpaired.Remove(opposite);
            }
        }

        result.AddRange(unpaired);
        for (int i = 0; i < unpaired.Count; i++)
        {
            Factor first = unpaired[i];
            result.AddRange(unpaired.Skip(i + 1).Take(MostPaired).Select(first.Times));
        }

        return result;
    }

    // a = c + ℓ and b = c' + kℓ with k > 0, where b leaves at least as much room. A table's guards are such.
    private static bool Implies(RealPolynomial a, RealPolynomial b)
    {
        RealPolynomial room = (1 / Varying(b).Norm * b) - (1 / Varying(a).Norm * a);
        return Varying(room).Norm < 1e-12 && room[Monomial.One] > -1e-12;

        static RealPolynomial Varying(RealPolynomial polynomial) => polynomial.Where(monomial => monomial.Degree > 0);
    }

    // a = c + ℓ and b = c' − kℓ with k > 0, bounding a slab that is not empty.
    private static bool AreOpposite(RealPolynomial a, RealPolynomial b, int states)
    {
        RealPolynomial first = a.Where(monomial => monomial.DegreeIn(states) > 0);
        RealPolynomial second = b.Where(monomial => monomial.DegreeIn(states) > 0);
        RealPolynomial sum = (1 / first.Norm * a) + (1 / second.Norm * b);
        return sum.Where(monomial => monomial.DegreeIn(states) > 0).Norm < 1e-12 && sum[Monomial.One] > -1e-12;
    }

    private Factor Times(Factor other) => new([.. Names, .. other.Names], Value * other.Value);
}
