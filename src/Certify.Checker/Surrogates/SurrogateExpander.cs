using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// Puts surrogates in place of their terms on one branch: the value at rest, plus Polynomial(δ, θ) + Remainder · q.
/// </summary>
internal sealed class SurrogateExpander(Scope scope, Branch branch)
{
    private readonly Dictionary<int, Fraction> _values = [];

    public Fraction Expand(int index) =>
        _values.TryGetValue(index, out Fraction? known) ? known : _values[index] = ExpandAnew(index);

    private static Fraction Evaluate(Polynomial polynomial, Fraction[] values)
    {
        if (values.All(value => value.Factors.Count == 0))
        {
            return polynomial.Substitute([.. values.Select(value => value.Numerator)]);
        }

        Fraction sum = Fraction.Constant(0);
        foreach ((Monomial monomial, Rational coefficient) in polynomial.Terms)
        {
            IEnumerable<Fraction> powers = values.Select((value, j) => value.Pow(monomial[j]));
            sum += powers.Aggregate(Fraction.Constant(coefficient), (a, b) => a * b);
        }

        return sum;
    }

    private Fraction ExpandAnew(int index)
    {
        Surrogate surrogate = scope.Surrogates[index];
        Polynomial error = scope.Error(index);
        Fraction room = -(error * error);
        List<Fraction> changes = [];
        foreach ((int j, Input input) in surrogate.Inputs.Index())
        {
            Fraction change = branch.Lift(input.Value) - branch.LiftAtRest(input.Value);
            branch.Require($"low.{index}.{j}", change - Fraction.Constant(input.Range.Low));
            branch.Require($"high.{index}.{j}", Fraction.Constant(input.Range.High) - change);
            room += Fraction.Constant(input.Weight) * change * change;
            changes.Add(change);
        }

        // The bound holds only once the inputs are known to be in their ranges, so their side conditions cannot use it.
        branch.BoundError(index, room.Numerator);
        Fraction polynomial = Evaluate(surrogate.Polynomial, [.. changes, .. scope.Parameters]);
        return polynomial + (scope.RestOf(index) + (surrogate.Remainder * error));
    }
}
