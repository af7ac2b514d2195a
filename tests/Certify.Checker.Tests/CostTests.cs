using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Verifying;

namespace RoaCertify.Checker.Tests;

public sealed class CostTests
{
    private const string Sample = "constrained-parameter.json";

    [Theory]
    [InlineData("0", 1, "GramShape", "not square")]
    [InlineData("0", 200, "Limit", "memory")]
    [InlineData("1", 200, "Limit", "memory")]
    public void Padding_buys_no_room_for_a_shorthand(string entry, int basis, string rule, string reason)
    {
        Failure failure = CheckWide("s", Padding(entry, basis));

        Assert.Equal(rule, failure.Rule.ToString());
        Assert.Contains(reason, failure.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_shorthand_that_is_not_used_is_not_expanded() => Assert.Equal(Rule.MissingObligation, CheckWide("1", Padding("0", 200)).Rule);

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public void Padding_buys_no_steps_for_another_term(string entry)
    {
        CheckResult result = Samples.CheckEdited(Sample, proof =>
        {
            JsonArray terms = proof["witness"]!["obligations"]!["bounded"]!["terms"]!.AsArray();
            terms[0]!["basis"]![0] = "(1 + x + k)^20*(1 + x^21 + k^21)^4";
            terms.Add(JsonSerializer.SerializeToNode(Padding(entry, 200)));
        });

        Assert.Equal(Rule.Limit, result.Verification!.Failure!.Rule);
    }

    [Fact]
    public void The_id_of_a_misshapen_certificate_stays_text() => Assert.DoesNotContain(
        '\u001b',
        Samples.CheckEdited(Sample, proof => proof["witness"]!["obligations"]!["\u001b[2J"] = JsonSerializer.SerializeToNode(new { terms = new[] { Padding("0", 1) } })).Summary);

    [Fact]
    public void What_a_grant_leaves_over_is_lost()
    {
        using Budget shared = new(10);
        using (Budget.Grant(100))
        {
            Budget.Spend(105);
        }

        Budget.Grant(100).Dispose();
        Budget.Spend(5);
        Assert.Throws<LimitException>(() => Budget.Spend(1));
    }

    [Fact]
    public void A_refusal_for_size_names_the_formula_and_the_call()
    {
        const string Call = "sin((x^10 + y)^10)";
        Approximation approximation = new((Expression.Call)Samples.Formula(Call), -1, 1, 5, Polynomial.Variable(0), 1);

        Assert.StartsWith(
            $"in the dynamics of y, in the call \"{Call}\", the degree",
            Assert.Throws<LiftingException>(() => Lifting.Model(Samples.Plant("-x", Call), [], [approximation])).Message);
        Assert.StartsWith(
            "in the limit \"rail\", the degree",
            Assert.Throws<LiftingException>(() => Lifting.Model(Samples.Plant("-x"), [new("rail", Samples.Formula("(x^100)^100"))], [])).Message);
    }

    [Fact]
    public void Lifting_and_bounding_notice_a_cancellation()
    {
        DynamicalSystem system = Samples.Plant("-sin(x)");
        Approximation approximation = new((Expression.Call)Samples.Formula("sin(x)"), -1, 1, 1, Polynomial.Variable(0), 1);
        using Budget cancelled = new(long.MaxValue, new CancellationToken(canceled: true));

        Assert.Throws<OperationCanceledException>(() => Lifting.Model(system, [], [approximation]));
        Assert.Throws<OperationCanceledException>(() => ApproximationBound.Holds(approximation));
    }

    private static object Padding(string entry, int basis) =>
        new { basis = Enumerable.Repeat("1", basis), gram = Enumerable.Repeat(Enumerable.Repeat(entry, 200), 200) };

    // The shorthand s has 8^6 long terms about the equilibrium.
    private static Failure CheckWide(string basis, object padding)
    {
        string rest = "1" + new string('0', 99) + "3";
        string[] states = [.. Enumerable.Range(0, 6).Select(j => $"x{j}")];
        string ball = string.Join(" + ", states.Select(x => $"({x} - {rest})^2"));
        object claim = new
        {
            states,
            equilibrium = states.Select(_ => rest),
            dynamics = states.Select(x => $"{rest} - {x}"),
            region = new { pieces = new[] { ball }, level = "1", bound = "1" },
            lyapunov = ball,
        };
        object[] terms = [new { basis = Enumerable.Repeat(basis, 1), gram = Enumerable.Repeat(Enumerable.Repeat("1", 1), 1) }, padding];
        object witness = new { let = new { s = string.Join('*', states.Select(x => $"{x}^7")) }, obligations = new { bounded = new { terms } } };
        return ProofChecker.Check(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(new { format = "roa-proof/1", claim, witness }))).Verification!.Failure!;
    }
}
