using System.Collections.Concurrent;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Search.Models;

/// <summary>
/// Gives whole parts of the formulas a polynomial each, on the ranges that their inputs take on the region.
/// </summary>
internal sealed class SurrogateApproximator(Problem problem) : IApproximator
{
    // Finer surrogates leave this many cases to the kinks. Those of degree 1 are the quick start, and leave one
    // saturation.
    private const int MostCases = 27;
    private const int MostQuickCases = 3;

    // How many inputs are tried as the first.
    private const int MostOrders = 4;

    // A range passes its input's values by this share of their width, and is kept while that share stays between the
    // other two.
    private const double Padding = 0.01;
    private const double LeastPadding = 0.005;
    private const double MostPadding = 0.015;

    // Ends that differ by less than this share of the width count as opposite.
    private const double Asymmetry = 0.01;

    private readonly SurrogateFitter _fitter = new(problem.System);
    private readonly ConcurrentDictionary<int, PlannedTerm[]> _plans = new();
    private readonly ConcurrentDictionary<Expression, CompiledExpression> _compiled = new();
    private readonly double[][] _parameters = SetSampler.TypicalParameters(problem.System);
    private readonly double[] _anchor = problem.System.Equilibrium.Anchor.ToDoubles();

    public bool HasTerms => true;

    public bool FavoursSectors => true;

    // How far the required sets reach in each state, or 1 if they do not say.
    private double[] Extent => field ??= [.. problem.Contains
        .Select(set => SetSampler.Of(set.Value, problem.System.Equilibrium.Anchor)?.Reach(_anchor))
        .OfType<double[]>()
        .Aggregate(new double[_anchor.Length], (all, reach) => [.. all.Zip(reach, Math.Max)])
        .Select(size => size > 0 ? size : 1)];

    private ErrorSensitivity Sensitivity => field ??= new(_fitter);

    public StandIns Local() => Typical(CallApproximator.LocalDegree);

    // No sizes are known yet, so the ranges shrink until they are well inside every domain.
    public StandIns Typical(int degree)
    {
        for (double share = 0.1; share > 1e-12; share /= 8)
        {
            bool hasRoom = TryFit(degree, input => About(input, 4 * share)) is not null;
            if (hasRoom && TryFit(degree, input => About(input, share)) is StandIns inside)
            {
                return inside;
            }
        }

        throw new LiftingException("The argument of a function is on the edge of its domain at the equilibrium.");
    }

    public StandIns? Fit(RegionProbe region, Relaxation relaxation, StandIns? current)
    {
        Dictionary<Expression, (double Low, double High)> extents = Plan(relaxation.ApproximationDegree)
            .SelectMany(term => term.Inputs)
            .Distinct()
            .ToDictionary(input => input, input => (-Greatest(input, -1), Greatest(input, 1)));
        if (!extents.Values.All(extent => double.IsFinite(extent.High - extent.Low)))
        {
            return null;
        }

        bool suits = current is not null
            && current.Surrogates.SelectMany(each => each.Inputs).All(input => Suits(input.Range, extents[input.Value]));
        return suits ? current
            : TryFit(relaxation.ApproximationDegree, input => Padded(extents[input], Padding))
                ?? TryFit(relaxation.ApproximationDegree, input => Padded(extents[input], LeastPadding / 2));

        double Greatest(Expression input, int sign)
        {
            bool namesParameter = input.NamedVariables().Any(index => index >= _anchor.Length);
            IEnumerable<double[]> samples = _parameters.Take(namesParameter ? _parameters.Length : 1);
            return samples.Max(parameters => Math.Max(0, region.Maximum(Change(input, sign, parameters))));
        }
    }

    /// <summary>
    /// How the error of surrogate i grows with one end of its input j: see <see cref="ErrorSensitivity.Exponent"/>.
    /// </summary>
    public double Exponent(PolynomialForm form, int i, int j, int sign) => Sensitivity.Exponent(
        form.StandIns.Surrogates[i], Plan(form.ApproximationDegree)[i], form.ApproximationDegree, j, sign);

    /// <summary>An input's change from its value at rest, times a sign, for typical parameters.</summary>
    public Func<double[], double> Change(Expression input, int sign) => Change(input, sign, _parameters[0]);

    private Func<double[], double> Change(Expression input, int sign, double[] parameters)
    {
        CompiledExpression value = Compiled(input);
        IEnumerable<double> resting = parameters.Select((each, k) =>
            problem.System.Moves(_anchor.Length + k) ? problem.System.Parameters[k].Range.Midpoint.ToDouble() : each);
        double atRest = value.Evaluate([.. _anchor, .. resting]);
        return state => sign * (value.Evaluate([.. state, .. parameters]) - atRest);
    }

    private static bool Suits(Interval range, (double Low, double High) extent)
    {
        double width = Math.Max(extent.High - extent.Low, 1e-9);
        double[] rooms = [extent.Low - range.Low.ToDouble(), range.High.ToDouble() - extent.High];
        return rooms.All(room => room > LeastPadding * width && room < MostPadding * width);
    }

    // Ends that are nearly opposite become so, which keeps a symmetry of the system in its surrogates.
    private static Interval Padded((double Low, double High) extent, double share)
    {
        double width = Math.Max(extent.High - extent.Low, 1e-9);
        double reach = Math.Max(-extent.Low, extent.High);
        (double low, double high) = Math.Abs(extent.Low + extent.High) < Asymmetry * width ? (-reach, reach) : extent;
        int exponent = Math.ILogB(width) - 9;
        return new(
            Conversions.RoundToMultiple(low - (share * width), exponent),
            Conversions.RoundToMultiple(high + (share * width), exponent));
    }

    private CompiledExpression Compiled(Expression input) => _compiled.GetOrAdd(input, CompiledExpression.From);

    private PlannedTerm[] Plan(int degree) => _plans.GetOrAdd(degree, _ =>
    {
        Expression[] formulas = [.. problem.System.Formulas, .. problem.Within.Select(limit => limit.Value.Holds)];
        int mostCases = degree == 1 ? MostQuickCases : MostCases;
        PlannedTerm[] terms = SurrogatePlan.For(formulas, problem.System, degree, mostCases, DistanceTo);
        return degree == 1 ? [.. terms.Select(WithBestFirstInput)] : terms;
    });

    // For x²y, the error with y first is half as large, since the mean of x² then goes into the polynomial.
    private PlannedTerm WithBestFirstInput(PlannedTerm plan)
    {
        PlannedTerm[] orders = [.. plan.Inputs.Take(MostOrders)
            .Select(first => plan with { Inputs = [.. plan.Inputs.Prepend(first).Distinct()] })];
        return orders.Length == 1 ? plan : orders.MinBy(Error)!;

        double Error(PlannedTerm order)
        {
            try
            {
                return _fitter.Fit("", order, [.. order.Inputs.Select(input => About(input, 0.01))], 1)
                    .Remainder.ToDouble();
            }
            catch (Exception fault) when (fault is LiftingException or LimitException)
            {
                return double.PositiveInfinity;
            }
        }
    }

    // A share of an input's size at rest.
    private Interval About(Expression input, double share)
    {
        double size = Math.Max(1, Math.Abs(Compiled(input).Evaluate([.. _anchor, .. _parameters[0]])));
        return Interval.Around(0, Conversions.RoundToBits(share * size, 3));
    }

    // To the nearest corner of a kink, by the linearisation, in multiples of the required sets' extent.
    private double DistanceTo(Expression kink)
    {
        return kink.KinkTests().Min(test =>
        {
            double[] gradient = new double[_anchor.Length + _parameters[0].Length];
            double value = CompiledExpression.From(test).Gradient([.. _anchor, .. _parameters[0]], gradient);
            return Math.Abs(value) / (Extent.Select((size, j) => Math.Abs(gradient[j]) * size).Sum() + 1e-300);
        });
    }

    private StandIns? TryFit(int degree, Func<Expression, Interval> rangeOf)
    {
        string prefix = WitnessNames.Prefix(problem.System, "q");
        try
        {
            return new([], [.. Plan(degree).Select((term, i) =>
                _fitter.Fit($"{prefix}{i + 1}", term, [.. term.Inputs.Select(rangeOf)], degree))]);
        }
        catch (Exception fault) when (fault is LiftingException or LimitException)
        {
            return null;
        }
    }
}
