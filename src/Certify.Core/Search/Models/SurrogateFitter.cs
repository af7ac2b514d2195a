using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Surrogates;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Search.Models;

/// <summary>
/// Makes the surrogate of a planned term on given ranges. It runs the checker's own arithmetic, so the checker finds
/// the same bound.
/// </summary>
internal sealed class SurrogateFitter(DynamicalSystem system)
{
    // Intermediate polynomials keep this many degrees more than the result, so that the last cut is the only one that
    // matters.
    private const int SpareDegree = 4;

    // The highest degree of a curve's polynomial, and the most terms that putting the argument into it may give.
    private const int HighestCurveDegree = 21;
    private const double TermsPerDegree = 400;
    private const double MostTermsInAll = 20_000;

    // The stated remainder is this far above the bound, which another checker's rounding cannot make up.
    private const double Headroom = 1.02;

    // Each input gets at least this share of the error, so that the rounding errors of a mere summand fit.
    private const double LeastShare = 1e-3;

    // Fine curves would slow down a network, whose neurons can share fits instead. A surrogate of degree 1 has no use
    // for them.
    private const int ManyCurves = 16;
    private static readonly CurveQuality Fine = new(Tolerance: 3e-4, RangeBits: 7);
    private static readonly CurveQuality Shared = new(Tolerance: 1.2e-3, RangeBits: 5);
    private static readonly CurveQuality Coarse = new(Tolerance: 4e-3, RangeBits: 5);

    private readonly CurveFitter _curves = new();

    /// <exception cref="LiftingException">The ranges leave the domain of a function.</exception>
    public Surrogate Fit(string name, PlannedTerm plan, Interval[] ranges, int degree)
    {
        Input[] inputs = [.. plan.Inputs.Select((value, j) => new Input(value, ranges[j], 1))];
        FittedCurves curves = new(plan, _curves, degree);
        TermModel models = curves.Models = new(system, inputs, degree + SpareDegree, curves);
        ModelArithmetic arithmetic = models.Arithmetic;
        PolynomialModel term = models.Of(plan.Term);

        // The result is affine in the parameters, so that the corners of their box decide.
        PolynomialModel change = new(arithmetic.Change(term.Polynomial), term.Error with { Rest = 0 });
        PolynomialModel cut = arithmetic.Cut(change, monomial =>
            monomial.DegreeIn(inputs.Length) <= degree - plan.DegreeSpared
            && monomial.Degree - monomial.DegreeIn(inputs.Length) <= 1);
        double[] sizes = [.. ranges.Select(range => range.Magnitude.ToDouble()), .. system.Parameters.Select(Size)];
        double noise = 1e-9 * cut.Polynomial.Terms
            .Sum(each => Math.Abs(each.Coefficient.ToDouble()) * each.Monomial.Evaluate(sizes));
        double tolerance = (cut.Error.Size(ranges).ToDouble() + noise + 1e-200) / (64 * Math.Max(1, cut.Polynomial.Count));
        Polynomial polynomial = Polynomial.FromTerms(cut.Polynomial.Terms.Select(each => (
            each.Monomial,
            Conversions.RoundToMultiple(
                each.Coefficient.ToDouble(), Math.ILogB(tolerance / each.Monomial.Evaluate(sizes))))));

        // With each weight in proportion to its input's share of the error, the bound is exact at the corner of the box.
        double[] slopes = (term.Error + arithmetic.BoundOf(change.Polynomial - polynomial)).Slopes.ToDoubles();
        double[] errors = [.. slopes.Select((slope, j) => slope * sizes[j])];
        double least = (LeastShare * errors.Sum() / errors.Length) + tolerance;
        double total = Headroom * errors.Sum(error => error + least);
        Rational[] weights = [.. errors.Select((error, j) =>
            Conversions.RoundToBits((error + least) / total / (sizes[j] * sizes[j]), 8))];
        double needed = Math.Sqrt(slopes.Select((slope, j) => slope * slope / weights[j].ToDouble()).Sum());
        Rational remainder = Conversions.RoundToBits((Headroom * needed) + tolerance, 8);
        Input[] weighted = [.. inputs.Select((input, j) => input with { Weight = weights[j] })];
        return new(name, plan.Term, weighted, curves.Made, degree + SpareDegree, polynomial, remainder);

        static double Size(Parameter parameter) => new Interval(parameter.Min, parameter.Max).Magnitude.ToDouble();
    }

    private sealed class FittedCurves(PlannedTerm plan, CurveFitter fitter, int degree) : ICurves
    {
        public TermModel? Models { get; set; }

        public List<Curve> Made { get; } = [];

        public Expression? ArgumentOf(Expression part) => plan.Arguments.GetValueOrDefault(part);

        public Fit FitOf(Expression part, Expression function, Interval values, Interval atRest)
        {
            Polynomial argument = Models!.Of(plan.Arguments[part]).Polynomial;
            double mostTerms = Math.Min(TermsPerDegree * degree, MostTermsInAll / plan.Arguments.Count);
            int highest = Enumerable.Range(1, HighestCurveDegree)
                .LastOrDefault(each => TermsOfPower(argument, each) <= mostTerms, 1);
            bool isNetwork = plan.Arguments.Count > ManyCurves;
            CurveQuality quality = degree == 1 ? Coarse : isNetwork ? Shared : Fine;
            Fit fit = fitter.Fit(function, values.Hull(atRest), atRest, highest, quality)
                ?? throw new LiftingException("The argument of a function leaves its domain.");
            Made.Add(new(part, plan.Arguments[part], fit));
            return fit;
        }

        // At most so many, by the total degree and by that in each variable.
        private static double TermsOfPower(Polynomial polynomial, int exponent)
        {
            int length = polynomial.Monomials.Select(monomial => monomial.Length).DefaultIfEmpty().Max();
            int[] degrees = [.. Enumerable.Range(0, length)
                .Select(j => polynomial.Monomials.Max(m => m[j]))
                .Where(each => each > 0)];
            double inBox = degrees.Aggregate(1.0, (count, each) => count * ((exponent * each) + 1));
            return Math.Min(inBox, Monomials.Count(degrees.Length, exponent * polynomial.Degree));
        }
    }
}
