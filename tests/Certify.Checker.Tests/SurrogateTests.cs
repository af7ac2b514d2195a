using System.Text.Json;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Surrogates;
using RoaCertify.Checker.Verifying;
using static RoaCertify.Checker.Tests.Samples;

namespace RoaCertify.Checker.Tests;

public sealed class SurrogateTests
{
    private const string Sample = "surrogate-sine.json";

    [Fact]
    public void The_example_in_the_manual_is_true_and_is_accepted()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "surrogates.md"));
        CheckResult result = CheckEdited("van-der-pol.json", proof =>
        {
            JsonArray states = proof["claim"]!["states"]!.AsArray();
            proof["uses"] = new JsonArray("signals", "surrogates");
            proof["claim"]!["signals"] = JsonSerializer.SerializeToNode(
                new[] { new { name = "x", value = $"{states[0]}" }, new { name = "y", value = $"{states[1]}" } });
            proof["witness"]!["surrogates"] = new JsonArray(JsonNode.Parse(page.Split("```json")[1].Split("```")[0]));
        });
        Assert.True(result.IsValid, result.Summary);

        Surrogate example = result.Cover!.Cells[0].Witness.Surrogates[0];
        Random random = new(1);
        for (int trial = 0; trial < 500; trial++)
        {
            double[] point = [.. example.Inputs.Select(input => Draw(random, input.Range))];
            double room = example.Inputs.Select((input, j) => Approximately(input.Weight) * point[j] * point[j]).Sum();
            double error = Evaluate(example.Term, point) - ValueAt(example.Polynomial, point);
            Assert.True(Math.Abs(error) <= Approximately(example.Remainder) * Math.Sqrt(room));
        }
    }

    [Fact]
    public void The_Chebyshev_form_has_the_same_values_and_converts_back()
    {
        Random random = new(2);
        for (int trial = 0; trial < 40; trial++)
        {
            Interval[] ranges = [.. Enumerable.Range(0, 3).Select(_ =>
                Interval.Around(new(random.Next(-4, 5), 3), new(random.Next(1, 9), 5)))];
            Polynomial polynomial = Polynomial.Sum([.. Enumerable.Range(0, 6).Select(_ =>
                Expand($"{random.Next(-9, 10)}/7*x^{random.Next(5)}*y^{random.Next(4)}*k^{random.Next(3)}"))]);
            ChebyshevBox box = new(ranges);
            Polynomial form = box.Expand(polynomial);
            Assert.Equal(polynomial, box.Contract(form));

            // T_k(cos a) = cos(k a).
            double[] angles = [.. ranges.Select(_ => random.NextDouble() * Math.PI)];
            double value = ValueAt(polynomial, [.. ranges.Zip(angles, (range, angle) =>
                Approximately(range.Midpoint) + (Approximately(range.Radius) * Math.Cos(angle)))]);
            double sum = form.Terms.Sum(term => angles.Select((angle, j) => Math.Cos(term.Monomial[j] * angle))
                .Aggregate(Approximately(term.Coefficient), (a, b) => a * b));
            Assert.Equal(value, sum, 1e-8);
            Assert.True(box.Enclose(polynomial).Contains(Interval.Constant(Exactly(value))));
        }
    }

    [Fact]
    public void A_model_encloses_a_random_formula()
    {
        Random random = new(3);
        for (int trial = 0; trial < 150; trial++)
        {
            // The second input has a value at rest that depends on the parameter.
            Input[] inputs = [.. ((string[])["x", "y + k/8"]).Select(value =>
                new Input(Formula(value), new(new(-random.Next(7), 10), new(random.Next(1, 7), 10)), 1))];
            Expression term = Formula(RandomTerm(random, 3));
            DynamicalSystem system = Plant("-x", equilibrium: new([new(1, 4), 0]));
            PolynomialModel model = new TermModel(system, inputs, random.Next(7), new RoughCurves()).Of(term);
            double[] slopes = [.. model.Error.Slopes.Select(Approximately)];
            for (int sample = 0; sample < 30; sample++)
            {
                double[] change = [.. inputs.Select(input => Draw(random, input.Range))];
                double k = Draw(random, new(1, 2));
                double atRest = Evaluate(term, 0.25, 0, k) - ValueAt(model.Polynomial, [0, 0, k]);
                double moved = Evaluate(term, 0.25 + change[0], change[1], k) - ValueAt(model.Polynomial, [.. change, k]);
                double allowed = slopes.Zip(change, (slope, delta) => slope * Math.Abs(delta)).Sum();
                Assert.True(Math.Abs(atRest) <= Approximately(model.Error.Rest) + 1e-9, Text(term));
                Assert.True(Math.Abs(moved - atRest) <= allowed + 1e-9, Text(term));
            }
        }
    }

    [Theory]
    [InlineData("sin(3*x)")]
    [InlineData("tanh(2*x)")]
    [InlineData("exp(x)*cos(x)")]
    [InlineData("log(3 + x) + sqrt(2 + x)")]
    [InlineData("tan(x/2)")]
    [InlineData("x^3/(1 + x^2)")]
    [InlineData("sin(1.5*atan(4*x))")]
    [InlineData("sat(2*x, 0.7) + x*abs(x)")]
    [InlineData("max(sin(x), x^2)")]
    public void A_curve_is_proved_with_a_tenth_to_spare_and_never_below_its_error(string text)
    {
        Expression function = Formula(text);
        Random random = new(4);
        for (int trial = 0; trial < 4; trial++)
        {
            Interval range = new(new(-random.Next(5, 16), 10), new(random.Next(5, 16), 10));
            Interval atRest = Interval.Around(new(random.Next(-3, 4), 11), new(trial % 2, 10));
            Polynomial polynomial = Expand($"{random.Next(-4, 9)}/4*x + {random.Next(-2, 3)}/4*x^{random.Next(2, 9)}");
            double Gap(double u) => Evaluate(function, u) - ValueAt(polynomial, [u - 0.125]);
            (double U, double Gap)[] points = [.. Grid(range, 600).Select(u => (u, Gap(u)))];
            double error = Grid(atRest, 20).Distinct().Select(a => (U: a, Gap: Gap(a))).Max(a => points
                .Where(point => Math.Abs(point.U - a.U) > 1e-6)
                .Max(point => Math.Abs((point.Gap - a.Gap) / (point.U - a.U))));

            Assert.True(CurveBound.Holds(function, new(range, new(1, 8), polynomial, Exactly(1.1 * error)), atRest));
            Assert.False(CurveBound.Holds(function, new(range, new(1, 8), polynomial, Exactly(0.999 * error)), atRest));
        }
    }

    [Theory]
    [InlineData("((((x^100)^100)^100)^100)^100", "0", "0", "bits in a bound")]
    [InlineData("((x^100)^100)^100", "40", "0", "limit")]
    [InlineData("x^2", "40", "(u0^85)^3/7^100", null)]
    public void A_costly_term_gets_a_verdict(string term, string degree, string polynomial, string? limit)
    {
        Failure failure = CheckEdited(Sample, proof =>
        {
            JsonNode entry = proof["witness"]!["surrogates"]![0]!;
            (entry["term"], entry["degree"], entry["polynomial"]) = (term, degree, polynomial);
            (entry["inputs"]![0]!["high"], entry["inputs"]![0]!["weight"]) = ("2", "1/4");
        }).Verification!.Failure!;

        Assert.Equal(limit is null ? Rule.Surrogate : Rule.Limit, failure.Rule);
        Assert.Contains(limit ?? "remainder", failure.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Only_curves_in_the_term_earn_steps()
    {
        Fit fit = new(default, 0, Polynomial.Zero, 0);
        string[] terms = ["sin(x)", "sin(x)", "1/(2 + x)", "cos(x)", "sin(2*x)"];
        Curve[] curves = [.. terms.Select(term => new Curve(Formula(term), Formula("x"), fit))];
        Surrogate surrogate = new("q", Formula("sin(x)/(2 + x)"), [], curves, 3, Polynomial.Zero, 0);
        Assert.Equal(2, SurrogateBound.CurvesInTerm(surrogate));
    }

    [Fact]
    public void Signals_that_the_dynamics_do_not_reach_earn_no_steps()
    {
        // Each product takes about a million steps, and the Lyapunov function is looked at only after them.
        IEnumerable<string> products = Enumerable.Range(1, 12).Select(j => $"0*abs(1)*((1 + a + b)^45*({j} + a + b)^45)");
        CheckResult result = CheckEdited(Sample, proof =>
        {
            proof["uses"] = new JsonArray("cases", "signals", "surrogates");
            proof["claim"]!["parameters"] = JsonSerializer.SerializeToNode(
                ((string[])["a", "b"]).Select(name => new { name, min = "0", max = "1" }));
            proof["claim"]!["signals"] = JsonSerializer.SerializeToNode(
                Enumerable.Range(0, 2000).Select(j => new { name = $"s{j}", value = $"x + {j}" }));
            proof["claim"]!["dynamics"]![0] = string.Join(" + ", products);
            proof["claim"]!["lyapunov"] = "1";
        });

        Assert.Equal(Rule.Limit, result.Verification!.Failure!.Rule);
    }

    // The ends come up often, since that is where bounds are tightest.
    private static double Draw(Random random, Interval range) =>
        Approximately(range.Midpoint) + (Approximately(range.Radius) * Math.Clamp((3 * random.NextDouble()) - 1.5, -1, 1));

    private static IEnumerable<double> Grid(Interval range, int steps)
    {
        (double low, double width) = (Approximately(range.Low), Approximately(range.High - range.Low));
        return Enumerable.Range(0, steps + 1).Select(j => low + (width * j / steps));
    }

    private static double ValueAt(Polynomial polynomial, double[] point) => polynomial.Terms.Sum(term => point
        .Select((value, j) => Math.Pow(value, term.Monomial[j]))
        .Aggregate(Approximately(term.Coefficient), (a, b) => a * b));

    private static string RandomTerm(Random random, int depth)
    {
        string[] leaves = ["x", "(y + k/8)", "x", "(y + k/8)", "k", "1/3", "pi"];
        string[] shapes = ["(A + B)", "(A - B)", "(A*B)", "(A*B)", "(-A)", "(A/3)^2", "sin(A)", "tanh(A)", "abs(A)"];
        return depth == 0 ? $"({leaves[random.Next(leaves.Length)]})" : shapes[random.Next(shapes.Length)]
            .Replace("A", RandomTerm(random, depth - 1), StringComparison.Ordinal)
            .Replace("B", RandomTerm(random, random.Next(depth)), StringComparison.Ordinal);
    }

    // A parabola through three points of each call. Its remainder is the steepest sampled slope of the gap, and a bit more.
    private sealed class RoughCurves : ICurves
    {
        public Expression? ArgumentOf(Expression part) => (part as Expression.Call)?.Argument;

        public Fit FitOf(Expression part, Expression function, Interval values, Interval atRest)
        {
            Interval range = values.Hull(atRest) + Interval.Around(0, new(1, 100));
            (double centre, double step) = (Approximately(range.Midpoint), Approximately(range.Radius));
            double[] at = [.. Grid(range, 2).Select(u => Evaluate(function, u))];
            double slope = (at[2] - at[0]) / (2 * step);
            double bend = (at[2] - (2 * at[1]) + at[0]) / (2 * step * step);
            double[] gaps = [.. Grid(range, 1000).Select(u =>
                Evaluate(function, u) - ((slope + (bend * (u - centre))) * (u - centre)))];
            double steepest = gaps.Zip(gaps[1..], (a, b) => Math.Abs(b - a)).Max() * 500 / step;
            Polynomial parabola = Polynomial.FromTerms([(Monomial.Of(0), Exactly(slope)), (Monomial.Of(0, 2), Exactly(bend))]);
            return new(range, range.Midpoint, parabola, Exactly(1.02 * steepest));
        }
    }
}
