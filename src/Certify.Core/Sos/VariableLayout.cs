using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>The variables of a programme: the states, then variables that range over [−1, 1].</summary>
/// <param name="StateCount">The number of states.</param>
/// <param name="Ranged">The other variables, in order. The errors of surrogates come last.</param>
/// <param name="MarginSupport">The monomials of each (x_j − x*_j)², which a certificate must have room for.</param>
internal sealed record VariableLayout(int StateCount, IReadOnlyList<RangedVariable> Ranged, IReadOnlyList<Monomial> MarginSupport)
{
    /// <summary>The states that are lags of a sampled loop. They enter the bases as sparingly as the identity allows.</summary>
    public IReadOnlyList<int> Lags { get; init; } = [];

    public int FirstError { get; } = StateCount + Ranged.Count(variable => variable.Treatment != Treatment.Error);

    public IEnumerable<int> RangedIndices => Enumerable.Range(StateCount, Ranged.Count);

    public IEnumerable<int> ErrorIndices => Enumerable.Range(FirstError, StateCount + Ranged.Count - FirstError);

    public RangedVariable this[int variable] => Ranged[variable - StateCount];

    /// <summary>The degree in the errors.</summary>
    public int ErrorDegree(Monomial monomial) => monomial.Degree - monomial.DegreeIn(FirstError);

    public int LagDegree(Monomial monomial) => Lags.Count == 0 ? 0 : Lags.Sum(lag => monomial[lag]);

    /// <summary>The order to which a monomial vanishes at the equilibrium, as the states and the errors do.</summary>
    public int Order(Monomial monomial) => monomial.DegreeIn(StateCount) + ErrorDegree(monomial);

    /// <summary>The highest power of each variable that is handled in Bernstein form.</summary>
    public Monomial BernsteinDegrees(IEnumerable<Monomial> support)
    {
        Monomial highest = Monomial.One;
        foreach (Monomial monomial in support)
        {
            for (int variable = StateCount; variable < monomial.Length; variable++)
            {
                if (this[variable].Treatment == Treatment.Corners && monomial[variable] > highest[variable])
                {
                    highest = highest.With(variable, monomial[variable]);
                }
            }
        }

        return highest;
    }
}

/// <summary>A parameter, a remainder or an error.</summary>
/// <param name="AboveMin">The name of the hypothesis v − min.</param>
/// <param name="BelowMax">The name of the hypothesis max − v.</param>
/// <param name="Width">max − min.</param>
/// <param name="Treatment">How identities deal with it.</param>
internal sealed record RangedVariable(string AboveMin, string BelowMax, Rational Width, Treatment Treatment)
{
    public bool InBasis => Treatment == Treatment.InBasis;
}

/// <summary>How identities deal with a variable that is no state.</summary>
internal enum Treatment
{
    /// <summary>
    /// They are split by its Bernstein form. That is exact for affine dependence, and loses much where it is strongly
    /// curved.
    /// </summary>
    Corners,

    /// <summary>It enters the bases of the squares, like a state.</summary>
    InBasis,

    /// <summary>It enters the bases as sparingly as the target allows, and its bound gets a multiplier.</summary>
    Error,
}
