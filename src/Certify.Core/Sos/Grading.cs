using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>
/// The degree of an identity, with each error counted as a power of the states. The power is as high as the target
/// allows, so that the errors add few monomials: in continuous time often just themselves, with a constant multiplier
/// for each bound.
/// </summary>
internal sealed class Grading
{
    private readonly VariableLayout _layout;
    private readonly int[] _errors;
    private readonly int _degree;
    private readonly int _errorDegree;
    private readonly int _weight;

    /// <param name="layout">The variables.</param>
    /// <param name="errors">The errors that the identity names.</param>
    /// <param name="degree">Its degree in the states, which is even.</param>
    /// <param name="target">The monomials of its target.</param>
    public Grading(VariableLayout layout, int[] errors, int degree, IEnumerable<Monomial> target)
    {
        (_layout, _errors, _degree) = (layout, errors, degree);
        Monomial[] withErrors = [.. target.Where(monomial => layout.ErrorDegree(monomial) > 0)];
        _errorDegree = Monomials.Even(withErrors.Select(layout.ErrorDegree).Append(2).Max());
        IEnumerable<int> allowed = withErrors.Select(m => (degree - m.DegreeIn(layout.StateCount)) / layout.ErrorDegree(m));
        _weight = Math.Max(1, allowed.Append(degree / _errorDegree).Min());
    }

    /// <summary>The monomials whose squares, times a factor with the given monomials, fit into the identity.</summary>
    public IEnumerable<Monomial> Basis(Monomial[] factor)
    {
        int half = (_degree - factor.Select(Of).DefaultIfEmpty().Max()) >> 1;
        int inErrors = (_errorDegree - factor.Select(_layout.ErrorDegree).DefaultIfEmpty().Max()) >> 1;
        return Monomials.Between(_errors, 0, inErrors).SelectMany(error =>
            Monomials.Between(_layout.StateCount, 0, half - Of(error)).Select(monomial => monomial * error));
    }

    private int Of(Monomial monomial) => monomial.DegreeIn(_layout.StateCount) + (_weight * _layout.ErrorDegree(monomial));
}
