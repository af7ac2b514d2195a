using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Search;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Steps;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>The results and algorithms of Valmorbida and Anderson.</summary>
public class PaperTests
{
    private const string Parrilo = "states: [x1, x2]\ndynamics: {x1: -x1 + x2, x2: 0.1*x1 - 2*x2 - x1^2 - 0.1*x1^3}\n";

    [Fact]
    public void Example_1_has_a_rational_function_and_a_region_larger_than_any_level_set_of_its_numerator()
    {
        Claim claim = Proved(Example("paper-example-1")).Proof!.Claim;
        (double[][] inside, double cell) = Grid(claim);
        Assert.True(claim.RationalLyapunov);
        Assert.InRange(inside.Length * cell, 1, double.MaxValue);

        // A level set inside the region stays below V at every state just outside it.
        CompiledExpression lyapunov = CompiledExpression.From(claim.Lyapunov);
        CompiledExpression region = CompiledExpression.From(claim.Region.Pieces[0]);
        double level = inside.Select(point => new[] { 1.01 * point[0], 1.01 * point[1] }).Where(point => region.Evaluate(point) > 1).Min(point => lyapunov.Evaluate(point));
        Assert.InRange(inside.Count(point => lyapunov.Evaluate(point) <= level), 1, 0.9 * inside.Length);
    }

    [Fact]
    public void Example_2_grows_when_it_starts_again_from_its_Lyapunov_function()
    {
        string system = Example("paper-example-2").Split("search:\n")[0];
        SearchResult first = Proved(system + "search: {region_degree: 2, lyapunov_degree: 4}");
        Claim claim = first.Proof!.Claim;
        SearchResult second = Proved(system + $"search: {{region_degree: 4, lyapunov_degree: 4, initial: {ExpressionText.Format(claim.Lyapunov, claim.System.States)}}}");
        Assert.Equal((2, 4, 4), (claim.Region.Pieces[0].Degree, claim.Lyapunov.Degree, second.Proof!.Claim.Region.Pieces[0].Degree));
        Assert.InRange(second.Volume!.Value, 2 * first.Volume!.Value, double.MaxValue);
    }

    [Fact]
    public void A_restart_takes_the_degree_of_the_Lyapunov_function_and_gains()
    {
        SearchResult once = Proved(VanDerPol + "search: {region_degree: 2, lyapunov_degree: 4}");
        SearchResult twice = Proved(VanDerPol + "search: {region_degree: 2, lyapunov_degree: 4, restarts: 1}");
        Assert.Equal((2, 4), (once.Proof!.Claim.Region.Pieces[0].Degree, twice.Proof!.Claim.Region.Pieces[0].Degree));
        Assert.InRange(twice.Volume!.Value, 1.5 * once.Volume!.Value, 13.73);
    }

    [Fact]
    public void Example_3_is_proved_almost_up_to_the_level_at_which_its_pieces_stop_being_invariant()
    {
        Claim claim = Proved(Example("paper-example-3")).Proof!.Claim;
        Assert.True(claim.RationalLyapunov);
        Assert.InRange(claim.Region.Level.ToDouble(), 1.99, 1.99503);
        Assert.False(Run(Example("paper-example-3").Replace("x2: 0.995", "x2: 1", StringComparison.Ordinal)).Succeeded);
    }

    // x' = −x + y²/4 points inward on the face x = γ only below γ = 4, and y' = −y + xy/2 on y = γ only below γ = 2.
    [Fact]
    public void Linear_pieces_give_the_largest_invariant_box() => Assert.InRange(
        Proved("states: [x, y]\ndynamics: {x: -x + y^2/4, y: -y + x*y/2}\nsearch: {pieces: [x, -x, y, -y]}").Proof!.Claim.Region.Level.ToDouble(), 1.998, 2);

    [Theory]
    [InlineData(VanDerPol, "1.5*x1^2 - x1*x2 + x2^2", 2.3045)]
    [InlineData(VanDerPol, "1e8*(1.5*x1^2 - x1*x2 + x2^2)", 2.3045e8)]
    [InlineData(VanDerPol, "1e-8*(1.5*x1^2 - x1*x2 + x2^2)", 2.3045e-8)]
    [InlineData(Parrilo, "x1^2 + x2^2", 7.1115)]
    public void The_largest_level_of_a_fixed_function_is_reached_and_never_passed(string system, string lyapunov, double known)
    {
        Assert.InRange(Proved($"{system}search: {{lyapunov: {lyapunov}}}").Proof!.Claim.Region.Level.ToDouble(), 0.999 * known, known);
        Assert.InRange(Proved($"{system}{Disc("0.25")}search: {{lyapunov: {lyapunov}}}").Proof!.Claim.Region.Level.ToDouble(), 0.999 * known, known);
    }

    [Fact]
    public void A_function_that_depends_on_the_parameter_proves_what_no_common_quadratic_can()
    {
        // Two stable 2 × 2 matrices have no common quadratic function if their product has a negative eigenvalue (Shorten and Narendra).
        Matrix<double> At(double k) => Matrix<double>.Build.DenseOfRowArrays([0, 1], [-2 - k, -1]);
        Assert.Contains((At(0) * At(5)).Evd().EigenValues, value => value.Imaginary == 0 && value.Real < 0);

        Polynomial lyapunov = Proved("""
            states: [x, y]
            parameters: {k: [0, 5]}
            dynamics: {x: y, y: -(2 + k)*x - y}
            require: {contains: [{ball: {radius: 1}}]}
            search: {lyapunov_degree: 2}
            """).Proof!.Claim.Lyapunov;
        Assert.Equal(2, lyapunov.DegreeIn(2));
        Assert.False(lyapunov.Derivative(2).IsZero);
    }

    [Fact]
    public void Five_parameters_are_proved_at_once() => Assert.Equal(5, Proved("""
        states: [x, y]
        parameters: {a: [0.9, 1.1], b: [0.9, 1.1], c: [0.9, 1.1], d: [0.9, 1.1], e: [-0.05, 0.05]}
        dynamics: {x: e*x - a*y, y: b*x + (c*x^2 - d)*y}
        require: {contains: [{ball: {radius: 1.1}}]}
        """).Proof!.Claim.System.Parameters.Count);

    [Fact]
    public void Each_iterate_of_Algorithm_3_contains_the_one_before()
    {
        Problem problem = Spec.Valid(VanDerPol + "search: {method: invariant-set}");
        SearchRun run = new(problem, new CallApproximator(problem), new() { Threads = 1 }, default);
        Candidate quadratic = new InitialRegion(run.BaseForm, run.Runner).Cold([new(2, 2)], run.Keep)!;
        Candidate first = RegionTest.Certify(quadratic.Region.Raised(new(4, 4), 0.05), new(4, 4), run.Runner)!;
        TrialRegion[] iterates = [first.Region, .. PaperAlgorithms.InvariantSet(first, run.Runner).Take(8).Select(step => step.Candidate.Region)];
        Assert.Equal(9, iterates.Length);
        Assert.InRange(iterates[^1].Volume, 1.3 * iterates[0].Volume, 13.73);
        Assert.All(iterates.Zip(iterates.Skip(1)), pair => Assert.All(pair.First.Shape.Crossings, crossing =>
        {
            Rational[] state = [.. pair.First.Form.Frame.ToUser(crossing.Point).Select(x => Conversions.RoundToBits(x, 53))];
            Assert.InRange(pair.Second.Slacks[0].Evaluate(pair.Second.Form.Frame.FromUser(state)), -1e-9, 1);
        }));
    }

    [Fact]
    public void Algorithm_3_proves_more_than_any_ellipse() =>
        Assert.InRange(Proved(VanDerPol + "search: {method: invariant-set, region_degree: 4}").Volume!.Value, 7.4, 13.73);

    [Fact]
    public void Algorithm_1_gives_a_level_set_of_its_Lyapunov_function()
    {
        SearchResult result = Proved(VanDerPol + "search: {method: level-set, region_degree: 4}");
        Assert.Equal(result.Proof!.Claim.Lyapunov, Assert.Single(result.Proof.Claim.Region.Pieces));
        Assert.InRange(result.Volume!.Value, 11, 13.73);
    }

    [Fact]
    public void A_rational_function_that_cannot_be_had_is_named_and_not_dropped()
    {
        SearchResult result = Run(VanDerPol + Disc("2.4") + "search: {rational_lyapunov: true, region_degree: 2}");
        Assert.True(result.Proof!.Claim.RationalLyapunov);
        Assert.Contains("rational_lyapunov", result.Explanation, StringComparison.Ordinal);
    }
}
