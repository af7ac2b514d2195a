using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Search.Models;

/// <summary>
/// Chooses the range and degree of the polynomial that stands for each function, from the values its argument takes.
/// </summary>
internal sealed class CallApproximator : IApproximator
{
    /// <summary>The degree of the approximations about the equilibrium.</summary>
    public const int LocalDegree = 3;

    // A remainder this small no longer limits a region, so a higher degree would only cost time.
    private const double FineEnough = 1e-4;

    private readonly DynamicalSystem _system;
    private readonly IReadOnlyList<Expression.Call> _terms;
    private readonly CompiledExpression[] _arguments;
    private readonly double[][] _parameters;

    public CallApproximator(Problem problem)
    {
        _system = problem.System;
        _terms = Lifting.Terms(_system, [.. problem.Within.Select(limit => limit.Value)]);
        _arguments = [.. _terms.Select(term => CompiledExpression.From(term.Argument))];
        _parameters = SetSampler.TypicalParameters(_system);
    }

    public bool HasTerms => _terms.Count > 0;

    public bool FavoursSectors => _terms.Any(IsSigmoid);

    // Sampling misses more of the extremes the more states there are.
    private double Padding => 0.03 * Math.Max(2, _system.States.Count);

    private double[] Anchor => [.. _system.Equilibrium.Anchor.Select(value => value.ToDouble())];

    /// <summary>Taylor polynomials about the equilibrium, which have the true linearisation.</summary>
    public StandIns Local() => Of(Extents([Anchor]).Select((extent, i) =>
        Padded(i, extent, 0.25, LocalDegree, taylor: true) ?? throw new LiftingException(
            "The argument of a function is on the edge of its domain at the equilibrium.")));

    public StandIns Typical(int degree) =>
        Of(Extents([Anchor]).Select((extent, i) => Padded(i, extent, 1, degree, taylor: false)).OfType<Approximation>());

    public StandIns? Fit(RegionProbe region, Relaxation relaxation, StandIns? current)
    {
        Approximation?[] fitted = [.. Extents(HasTerms ? region.AllStates.Append(Anchor) : []).Select(Refit)];
        return fitted.Contains(null) ? null
            : current?.Approximations.SequenceEqual(fitted) == true ? current
            : Of(fitted.OfType<Approximation>());

        Approximation? Refit((double Low, double High) extent, int i)
        {
            double padding = Padding * Math.Max(extent.High - extent.Low, 1e-9) / 2;
            return current is not null && Suits(current.Approximations[i], extent)
                ? current.Approximations[i]
                : Padded(i, extent, padding, relaxation.ApproximationDegree, taylor: relaxation.Flatness > 2);
        }
    }

    // The ratio φ(u) / u of tanh or atan lies between its value at the end of the range and 1.
    private static Approximation Sector(Expression.Call term, double reach)
    {
        Rational end = Conversions.RoundToBits(reach, 12);
        double size = end.ToDouble();
        double atEnd = term.Function == Function.Tanh ? Math.Tanh(size) : Math.Atan(size);
        Rational floor = Conversions.RoundToBits(0.999 * atEnd / size, 16);
        return new(term, -end, end, 0, Polynomial.Term(Monomial.Of(0), (1 + floor) / 2), (1 - floor) / 2);
    }

    private static StandIns Of(IEnumerable<Approximation> approximations) => new([.. approximations], []);

    private static bool IsSigmoid(Expression.Call term) => term.Function is Function.Tanh or Function.Atan;

    // A sector passes through the argument 0, so it needs that value exactly, and a box cannot show it.
    private bool IsOnlyNearZero(Expression.Call term)
    {
        IEnumerable<Interval> parameters = _system.Parameters.Select(each => new Interval(each.Min, each.Max));
        Interval[] box = [.. EquilibriumBox.Enclose(_system.Equilibrium), .. parameters];
        return _system.Equilibrium.Radius is not null && term.Argument.Enclose(box) != Interval.Constant(0);
    }

    private bool Suits(Approximation approximation, (double Low, double High) extent)
    {
        if (approximation.Order == 0)
        {
            extent = (Math.Min(extent.Low, -extent.High), Math.Max(extent.High, -extent.Low));
        }

        double padding = Padding * (extent.High - extent.Low) / 2;
        double[] rooms = [extent.Low - approximation.Low.ToDouble(), approximation.High.ToDouble() - extent.High];
        return rooms.All(room => room > padding / 3 && room < padding * 2.5);
    }

    private (double Low, double High)[] Extents(IEnumerable<double[]> states)
    {
        double[][] points = [.. states.SelectMany(x => _parameters.Select(values => (double[])[.. x, .. values]))];
        return [.. _arguments.Select(argument => points.Select(point => argument.Evaluate(point)).Aggregate(
            (Low: double.PositiveInfinity, High: double.NegativeInfinity),
            (extent, value) => (Math.Min(extent.Low, value), Math.Max(extent.High, value))))];
    }

    // The lowest degree that is fine enough or nearly as good as the highest, on a range that is padded less where the
    // domain ends nearby.
    private Approximation? Padded(
        int index, (double Low, double High) extent, double padding, int degreeInStates, bool taylor)
    {
        Expression.Call term = _terms[index];
        int argumentDegree = Math.Max(1, term.Argument.ToPolynomial()?.DegreeIn(_system.States.Count) ?? 1);
        int highest = Math.Max(1, degreeInStates / argumentDegree);

        // An expansion of higher order needs one point to expand about, whatever the parameters are.
        CompiledExpression argument = _arguments[index];
        double[] centres = [.. _parameters.Select(values => argument.Evaluate([.. Anchor, .. values])).Distinct()];
        double reach = Math.Max(-extent.Low, extent.High) + padding;
        bool passesZero = IsSigmoid(term) && centres is [0] && !IsOnlyNearZero(term);
        if (degreeInStates == 1 && !taylor && passesZero && double.IsFinite(reach))
        {
            return Sector(term, reach);
        }

        for (int attempt = 0; attempt < 40 && double.IsFinite(extent.High - extent.Low); attempt++, padding /= 2)
        {
            if (ApproximationFitter.Fit(term, extent.Low - (2 * padding), extent.High + (2 * padding), 1, 1) is null)
            {
                continue;
            }

            if (taylor && centres.Length == 1)
            {
                int order = Math.Max(2, highest);
                return ApproximationFitter.Fit(term, extent.Low - padding, extent.High + padding, order, order);
            }

            Approximation? At(int degree) =>
                ApproximationFitter.Fit(term, extent.Low - padding, extent.High + padding, degree, 1);

            Approximation? best = At(highest);
            double tolerable = Math.Max(FineEnough, 1.5 * best?.Remainder.ToDouble() ?? 0);
            for (int degree = highest - 1; degree >= 1; degree--)
            {
                if (At(degree) is not Approximation lower || lower.Remainder.ToDouble() > tolerable)
                {
                    break;
                }

                best = lower;
            }

            return best;
        }

        return null;
    }
}
