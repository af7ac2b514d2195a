using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Files;

namespace RoaCertify.Checker.Tests;

public sealed class SignalTests
{
    private static readonly string[] Names = ["x", "y", "k"];

    [Fact]
    public void Two_readings_of_a_doubling_chain_are_equal_and_small()
    {
        Expression chain = Chain("x", "S + S");
        Assert.True(chain == Chain("x", "S + S"));
        Assert.False(chain == Chain("y", "S + S"));
        Assert.Equal(101, chain.Nodes().Count);
        Assert.Equal(Rational.Dyadic(1, 100) * Polynomial.Variable(0), chain.ToPolynomial());
        Assert.Equal(Interval.Constant(Rational.Dyadic(1, 100)), chain.Enclose([Interval.Constant(1)]));
    }

    [Theory]
    [InlineData("sin(x)", "(S + S)/2", "-S", "functions")]
    [InlineData("x - x + 1", "S*S", "-sin(x)/S", "division functions")]
    [InlineData("1", "sat(1, S)", "-sin(x)*S", "cases functions")]
    public void A_proof_with_a_doubling_chain_is_checked_and_written_by_name(string first, string next, string rate, string uses)
    {
        CheckResult result = Samples.CheckEdited("sine.json", proof =>
        {
            proof["uses"] = new JsonArray([.. $"{uses} signals".Split(' ').Select(name => JsonValue.Create(name))]);
            proof["claim"]!["dynamics"]![0] = Naming(rate, 100);
            proof["claim"]!["signals"] = new JsonArray([.. Enumerable.Range(0, 101).Select(k =>
                new JsonObject { ["name"] = $"s{k}", ["value"] = k == 0 ? first : Naming(next, k - 1) })]);
        });
        Assert.True(result.IsValid, result.Summary);
        Assert.Equal(result.Cover!.Cells[0].Claim.System.Dynamics, ProofReader.Read(ProofWriter.Write(result.Cover, [])).Cells[0].Claim.System.Dynamics);
    }

    [Fact]
    public void Depth_counts_signals_written_out() => Assert.Throws<LimitException>(() => Chain("x", "sin(sin(sin(sin(S))))"));

    [Fact]
    public void A_formula_reads_back_as_the_same_tree()
    {
        Random random = new(3);
        for (int trial = 0; trial < 300; trial++)
        {
            // The sum is one chain, which the parser would not build.
            Expression formula = Enumerable.Range(0, 1 + random.Next(200)).Select(_ => Samples.Formula(Samples.RandomFormula(random, random.Next(3))))
                .Aggregate((sum, term) => new Expression.Binary(random.Next(2) == 0 ? BinaryOperator.Add : BinaryOperator.Subtract, sum, term));
            (Notation writing, Notation reading) = (new(Names), new(Names));
            foreach ((int k, Expression part) in formula.Nodes().Where(_ => random.Next(100) < trial % 20).Index())
            {
                reading.Add(new($"s{k}", reading.Parse(writing.Define(new($"s{k}", part)))));
            }

            Assert.True(formula == reading.Parse(writing.Format(formula)));
        }
    }

    [Fact]
    public void A_network_with_biases_rests_where_its_own_value_is_taken_off()
    {
        Notation notation = new(Names);
        string[] outputs = [Network(notation, "a", "x"), Network(notation, "b", "0")];
        DynamicalSystem plant = Samples.Plant("-x");
        Assert.True(Lifting.VanishesAtEquilibrium(plant with { Dynamics = [notation.Parse($"{outputs[0]} - {outputs[1]}"), plant.Dynamics[1]] }));
        Assert.False(Lifting.VanishesAtEquilibrium(plant with { Dynamics = [notation.Parse(outputs[0]), plant.Dynamics[1]] }));
    }

    // Twenty layers of forty neurons, and a formula in the last layer.
    private static string Network(Notation notation, string prefix, string input)
    {
        Random random = new(1);
        string[] inputs = [input];
        for (int layer = 0; layer < 20; layer++)
        {
            string[] neurons = [.. Enumerable.Range(0, 40).Select(i => $"{prefix}{layer}_{i}")];
            foreach (string neuron in neurons)
            {
                string sum = string.Join(" + ", random.GetItems(inputs, 6).Select(name => $"{random.Next(1, 99)}/300*{name}"));
                notation.Add(new(neuron, notation.Parse($"tanh({random.Next(1, 99)}/100 + ({sum}))")));
            }

            inputs = neurons;
        }

        return $"({string.Join(" + ", inputs)})";
    }

    private static string Naming(string formula, int signal) => formula.Replace("S", $"s{signal}", StringComparison.Ordinal);

    private static Expression Chain(string first, string next)
    {
        Notation notation = new(Names);
        for (int k = 0; k <= 100; k++)
        {
            notation.Add(new($"s{k}", notation.Parse(k == 0 ? first : Naming(next, k - 1))));
        }

        return notation.Parse("s100");
    }
}
