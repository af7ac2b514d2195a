using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>The variables of a programme: the states, then variables that range over [−1, 1].</summary>
/// <param name="StateCount">The number of states.</param>
/// <param name="Ranged">The other variables, in order.</param>
/// <param name="MarginSupport">The monomials of each (x_j − x*_j)², which a certificate must have room for.</param>
internal sealed record VariableLayout(int StateCount, IReadOnlyList<RangedVariable> Ranged, IReadOnlyList<Monomial> MarginSupport)
{
    public RangedVariable this[int variable] => Ranged[variable - StateCount];

    public IEnumerable<int> RangedIndices => Enumerable.Range(StateCount, Ranged.Count);

    /// <summary>The highest power of each variable that is handled in Bernstein form.</summary>
    public Monomial BernsteinDegrees(IEnumerable<Monomial> support)
    {
        Monomial highest = Monomial.One;
        foreach (Monomial monomial in support)
        {
            for (int variable = StateCount; variable < monomial.Length; variable++)
            {
                if (!this[variable].InBasis && monomial[variable] > highest[variable])
                {
                    highest = highest.With(variable, monomial[variable]);
                }
            }
        }

        return highest;
    }
}

/// <summary>A parameter or a remainder.</summary>
/// <param name="AboveMin">The name of the hypothesis v − min.</param>
/// <param name="BelowMax">The name of the hypothesis max − v.</param>
/// <param name="Width">max − min.</param>
/// <param name="InBasis">
/// Whether it enters the bases of the squares, like a state. Otherwise identities are split by its Bernstein form,
/// which is exact for affine dependence and far smaller, but loses much where the dependence is strongly curved.
/// </param>
internal sealed record RangedVariable(string AboveMin, string BelowMax, Rational Width, bool InBasis);
