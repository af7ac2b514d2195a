using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>
/// The degree of an identity, with each error counted as a power of the states. The power is as high as the target
/// allows, so that the errors add few monomials: in continuous time often just themselves, with a constant multiplier
/// for each bound. The lags of a sampled loop are counted in the same way.
/// </summary>
internal sealed class Grading
{
    private readonly VariableLayout _layout;
    private readonly int[] _errors;
    private readonly int _degree;
    private readonly int _errorDegree;
    private readonly int _weight;
    private readonly int _lagDegree;
    private readonly int _lagWeight = 1;

    /// <param name="layout">The variables.</param>
    /// <param name="errors">The errors that the identity names.</param>
    /// <param name="degree">Its degree in the states, which is even.</param>
    /// <param name="target">The monomials of its target.</param>
    /// <param name="factors">Its factors.</param>
    public Grading(
        VariableLayout layout, int[] errors, int degree, IReadOnlyCollection<Monomial> target, IReadOnlyList<Factor> factors)
    {
        (_layout, _errors, _degree) = (layout, errors, degree);
        if (layout.Lags.Count > 0)
        {
            // The multiplier of a region keeps its degree. That of a guard or an error's bound gives way.
            IEnumerable<Monomial> supports = target.Concat(factors.SelectMany(factor => factor.Value.Support));
            _lagDegree = Monomials.Even(supports.Max(layout.LagDegree));
            _lagWeight = Math.Max(1, factors.Min(factor =>
                LagWeight(factor.Value.Support, factor.IsOfRegion ? factor.Value.DegreeIn(layout.StateCount) : degree)));
            _lagWeight = Math.Max(1, Math.Min(_lagWeight, LagWeight(target, degree)));
        }

        Monomial[] withErrors = [.. target.Where(monomial => layout.ErrorDegree(monomial) > 0)];
        _errorDegree = Monomials.Even(withErrors.Select(layout.ErrorDegree).Append(2).Max());
        IEnumerable<int> allowed = withErrors.Select(m => (degree - InStates(m)) / layout.ErrorDegree(m));
        _weight = Math.Max(1, allowed.Append(degree / _errorDegree).Min());
    }

    /// <summary>The monomials whose squares, times a factor with the given monomials, fit into the identity.</summary>
    public IEnumerable<Monomial> Basis(Monomial[] factor)
    {
        int half = (_degree - factor.Select(Of).DefaultIfEmpty().Max()) >> 1;
        int inErrors = (_errorDegree - factor.Select(_layout.ErrorDegree).DefaultIfEmpty().Max()) >> 1;
        int inLags = (_lagDegree - factor.Select(_layout.LagDegree).DefaultIfEmpty().Max()) >> 1;
        return Monomials.Between(_errors, 0, inErrors)
            .SelectMany(error => Monomials.Between(_layout.StateCount, 0, half - Of(error))
                .Select(monomial => monomial * error))
            .Where(monomial => Of(monomial) <= half && _layout.LagDegree(monomial) <= inLags);
    }

    // The most that a lag may count, if no monomial is to pass the degree.
    private int LagWeight(IEnumerable<Monomial> monomials, int degree) => monomials
        .Where(monomial => _layout.LagDegree(monomial) > 0)
        .Select(monomial => 1 + ((degree - _layout.Order(monomial)) / _layout.LagDegree(monomial)))
        .Append(_degree / 2)
        .Min();

    private int InStates(Monomial monomial) =>
        monomial.DegreeIn(_layout.StateCount) + ((_lagWeight - 1) * _layout.LagDegree(monomial));

    private int Of(Monomial monomial) => InStates(monomial) + (_weight * _layout.ErrorDegree(monomial));
}
