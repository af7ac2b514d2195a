using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Tests;

public sealed class EnclosureTests
{
    // To 70 digits, from mpmath. The enclosures are wider than that, so they must hold these values.
    [Theory]
    [InlineData("pi", "3.141592653589793238462643383279502884197169399375105820974944592307816")]
    [InlineData("sin(1)", "0.8414709848078965066525023216302989996225630607983710656727517099919104")]
    [InlineData("sin(1000000)", "-0.3499935021712929521176524867807714690614066053287162738570590546446412")]
    [InlineData("cos(-2.5)", "-0.8011436155469337148335027904673516644285678487678201350745979916620241")]
    [InlineData("tan(1.5)", "14.1014199471717193876460836519877564456595435772358618661232675860897")]
    [InlineData("atan(0.375)", "0.3587706702705722203959200639264604997769756558809157796403988667547032")]
    [InlineData("atan(-1.25)", "-0.8960553845713439561748007180299378270245784448468404873665505911845993")]
    [InlineData("atan(70)", "1.556511584207499988794810078060603959700820205769949545028400037996041")]
    [InlineData("tanh(-0.75)", "-0.6351489523872873192144343573124964950924816871618092332201099229902284")]
    [InlineData("exp(1)", "2.718281828459045235360287471352662497757247093699959574966967627724077")]
    [InlineData("exp(-30.5)", "0.00000000000005675685232632722461872788723806651277147710851207511617132619384017876")]
    [InlineData("log(10)", "2.302585092994045684017991454684364207601101488628772976033327900967573")]
    [InlineData("log(0.0625)", "-2.772588722239781237668928485832706272302000537441021016482720037973574")]
    [InlineData("sqrt(2)", "1.414213562373095048801688724209698078569671875376948073176679737990732")]
    public void A_constant_is_enclosed_tightly(string formula, string digits)
    {
        Interval enclosure = Samples.Formula(formula).Enclose([])!.Value;
        Assert.True(enclosure.Contains(Interval.Constant(Samples.Number(digits))));
        Assert.True(enclosure.Radius < enclosure.Magnitude * Samples.Number("1e-48"));
    }

    [Theory]
    [InlineData("1/x")]
    [InlineData("log(abs(x))")]
    [InlineData("sqrt(x)")]
    [InlineData("tan(x + 1)")]
    [InlineData("0*tan(1e30*x)")]
    public void A_formula_that_may_be_undefined_has_no_enclosure(string formula) => Assert.Null(Samples.Formula(formula).Enclose([new(-1, 1)]));

    [Fact]
    public void Values_and_difference_quotients_lie_in_their_enclosures()
    {
        Random random = new(8);
        for (int trial = 0; trial < 300; trial++)
        {
            Expression formula = Samples.Formula(Samples.RandomFormula(random, random.Next(1, 4)));
            (double left, double width, double y) = ((random.NextDouble() * 12) - 6, Math.Pow(2, random.Next(-6, 3)), random.NextDouble());
            Interval[] box = [new(Samples.Exactly(left), Samples.Exactly(left + width)), Interval.Constant(Samples.Exactly(y)), new(1, 2)];
            (Interval values, Interval? slopes) = (formula.Enclose(box)!.Value, formula.EncloseGradient(box, 1)?[0]);
            for (int i = 0; i < 8; i++)
            {
                (double a, double b) = (Samples.Evaluate(formula, left + (i * width / 8), y, 1.5), Samples.Evaluate(formula, left + ((i + 1) * width / 8), y, 1.5));
                AssertInside(a, values);
                AssertInside((b - a) * 8 / width, slopes!.Value);
            }
        }
    }

    [Theory]
    [InlineData("sin(x)")]
    [InlineData("cos(x)")]
    [InlineData("tan(x)")]
    [InlineData("atan(x)")]
    [InlineData("tanh(x)")]
    [InlineData("exp(x)")]
    [InlineData("log(x)")]
    [InlineData("sqrt(x)")]
    public void The_Taylor_series_sums_to_the_function(string text)
    {
        Expression.Call call = (Expression.Call)Samples.Formula(text);
        Interval[] coefficients = Taylor.Enclose(call.Function, Interval.Constant(new Rational(3, 4)), 30)!;
        Assert.Equal(Samples.Evaluate(call, 1), coefficients.Select((c, j) => Samples.Approximately(c.Midpoint) * Math.Pow(0.25, j)).Sum(), 1e-14);
    }

    // The largest error of each, by calculus. In some it is inside the range.
    [Theory]
    [InlineData("sin(x)", "x", "-1", "4", 1, 2.0)]
    [InlineData("cos(x)", "0", "-1", "0.7", 2, 0.5)]
    [InlineData("sin(x)", "-x^3/6", "-1", "1", 3, 0.0766163)]
    [InlineData("tan(x)", "x", "0", "1", 1, 2.4255188)]
    [InlineData("atan(x)", "0", "-40", "7", 1, 1.0)]
    [InlineData("tanh(x)", "0", "0", "3", 2, 0.3849002)]
    [InlineData("exp(x)", "x + x^2/2", "-1", "1", 1, 0.7182818)]
    [InlineData("log(x)", "x", "0.1", "2", 1, 9.0)]
    [InlineData("sqrt(x)", "0", "0.25", "9", 2, 1.0)]
    public void A_remainder_just_above_the_true_error_is_accepted_and_one_just_below_is_not(string call, string polynomial, string low, string high, int order, double error)
    {
        Approximation approximation = new((Expression.Call)Samples.Formula(call), Samples.Number(low), Samples.Number(high), order, Samples.Expand(polynomial), 0);
        Assert.True(ApproximationBound.Holds(approximation with { Remainder = Samples.Exactly(error * 1.01) }));
        Assert.False(ApproximationBound.Holds(approximation with { Remainder = Samples.Exactly(error * 0.9999) }));
    }

    [Theory]
    [InlineData("y", "0.5 - sin(x) - k*y*0.1", "0.5235988", "1e-7", false, true)]
    [InlineData("y", "0.5 - sin(x) - y", "0.5235988", "1e-8", false, false)]
    [InlineData("cos(x)", "y/2", "0.739085", "1e-6", true, true)]
    [InlineData("cos(x)", "y/2", "1.570796", "1e-6", true, false)]
    [InlineData("1e-30 + x^2", "-y", "1e-9", "1e-8", false, false)]
    [InlineData("1e-30 + abs(x)", "-y", "1e-9", "1e-8", false, false)]
    [InlineData("1e-30", "-y", "0", "1", false, false)]
    [InlineData("-x", "-y", "0", "-1", false, false)]
    public void A_box_passes_only_if_it_holds_an_equilibrium(string rateOfX, string rateOfY, string anchor, string radius, bool discrete, bool expected) =>
        Assert.Equal(expected, EquilibriumBox.Holds(Samples.Plant(rateOfX, rateOfY, new([Samples.Number(anchor), 0], Radius: [Samples.Number(radius), 0]), discrete)));

    private static void AssertInside(double value, Interval enclosure)
    {
        double rounding = 1e-9 * (1 + Math.Abs(value));
        Assert.InRange(value, Samples.Approximately(enclosure.Low) - rounding, Samples.Approximately(enclosure.High) + rounding);
    }
}
