using System.Text;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Tests;

public sealed class UntrustedInputTests
{
    private const string Hostile = "\u001b[2J\nfile.cs(1,1): error CS0001: \u202e\u2028\u009b";

    [Theory]
    [InlineData("x^999999999", "an exponent")]
    [InlineData("x^99999999999999999999999", "an exponent")]
    [InlineData("1e999999999", "a decimal exponent")]
    [InlineData("(x + y + k + 1 + x*y)^500", "an exponent")]
    [InlineData("(x + y + k + 1)^100", "steps")]
    [InlineData("pi*(x + x*y + x*k + x^2)^100", "steps")]
    [InlineData("(x^100)^100", "the degree")]
    [InlineData("((9^100)^100)^100", "bits")]
    [InlineData("exp(exp(exp(9)))*x", "exp")]
    [InlineData("(((pi^100)^100)^100)*x", "the degree")]
    [InlineData("abs(x) + abs(x - 1) + abs(x - 2) + abs(x - 3) + abs(x - 4) + abs(x - 5) + abs(x - 6) + abs(x - 7) + abs(x - 8) - 36", "cases")]
    public void A_short_formula_that_would_blow_up_is_refused(string formula, string limit) => AssertRefused(WithDynamics(formula), limit);

    [Theory]
    [InlineData("(", "nesting")]
    [InlineData("-", "nesting")]
    [InlineData("sin(", "nesting")]
    [InlineData("x*", "depth")]
    [InlineData("7", "digits")]
    [InlineData("x", "name")]
    public void A_hundred_thousand_repeats_are_refused(string piece, string limit) => AssertRefused(WithDynamics(Repeat(piece, 100_000) + "x"), limit);

    [Fact]
    public void Deep_long_and_large_JSON_is_refused()
    {
        AssertRefused(ProofChecker.Check(Encoding.UTF8.GetBytes(Repeat("[", 100_000))), "nesting");
        AssertRefused(ProofChecker.Check(Encoding.UTF8.GetBytes("[" + Repeat("0,", Limits.JsonValues))), "tokens");
        AssertRefused(ProofChecker.Check(new byte[Limits.FileBytes + 1]), "MiB");
    }

    [Fact]
    public void A_witness_that_would_blow_up_is_refused() => AssertRefused(
        Samples.CheckEdited("constrained-parameter.json", proof => proof["witness"]!["obligations"]!["bounded"]!["terms"]![0]!["basis"]![0] = "(1 + x + k)^20*(1 + x^21 + k^21)^4"),
        "steps");

    [Theory]
    [InlineData("+1e1000", 600, "steps")]
    [InlineData("+x", 30_000, "all formulas together")]
    public void Formulas_that_are_too_large_together_are_refused(string term, int terms, string limit)
    {
        // Only a formula's own text pays for reading it.
        string formula = "x" + Repeat(term, terms);
        AssertRefused(
            Samples.CheckEdited("saturation.json", proof =>
            {
                proof["about"] = new string(' ', 1_000_000);
                proof["claim"]!["within"] = new JsonArray([.. Enumerable.Range(0, 100).Select(_ => new JsonObject { ["name"] = "", ["holds"] = formula })]);
            }),
            limit);
    }

    [Fact]
    public void A_term_in_many_variables_costs_more()
    {
        Assert.Null(Record.Exception(() => Square(first: 0)));
        Assert.Throws<LimitException>(() => Square(first: 180));

        static Polynomial Square(int first)
        {
            Polynomial sum = Polynomial.Sum([.. Enumerable.Range(first, 20).Select(Polynomial.Variable)]);
            using Budget budget = new(1000);
            return sum * sum;
        }
    }

    [Fact]
    public void A_divisor_that_underflows_when_it_is_scaled_gets_a_verdict() =>
        Assert.Contains("cannot be told from zero", WithDynamics("-x/(1e1000*1e1000*1e1000*exp(-2000)^3 + pi^4)").Summary, StringComparison.Ordinal);

    [Fact]
    public void The_deepest_formula_allowed_fits_a_small_stack()
    {
        string formula = "-x" + Repeat("*abs(1)", Limits.TreeDepth - 10) + "*(" + Repeat("abs(", Limits.Nesting - 5) + "1" + Repeat(")", Limits.Nesting - 4);
        CheckResult? result = null;
        Thread thread = new(() => result = Samples.CheckEdited("sine.json", proof =>
        {
            proof["uses"] = new JsonArray("cases", "equilibrium-box", "functions");
            proof["claim"]!["equilibriumRadius"] = new JsonArray("0");
            proof["claim"]!["dynamics"]![0] = $"-sin(x) + 0*sin(0) + ({formula}) + x";
        }), 1 << 20);
        thread.Start();
        thread.Join();
        Assert.True(result!.IsValid, result.Summary);
    }

    [Fact]
    public void Text_from_a_file_cannot_act_on_a_terminal_or_a_build_log()
    {
        Action<JsonNode>[] edits =
        [
            proof => proof["claim"]!["within"]![0]!["name"] = Hostile,
            proof => proof["claim"]!["states"]![0] = Hostile,
            proof => proof["claim"]!["lyapunov"] = Hostile,
            proof => proof["claim"]![Hostile] = 1,
            proof => proof["format"] = Hostile,
            proof => proof["witness"]!["obligations"]![Hostile] = JsonNode.Parse("""{"terms": []}"""),
            proof => proof["witness"]!["obligations"]!["bounded"]!["terms"]![0]!["times"] = new JsonArray(Hostile),
        ];
        Assert.All(edits, edit => Assert.DoesNotMatch("[\u001b\u202e\u2028\u009b]|\nfile|CS0001:", Samples.CheckEdited("uncertain-shifted.json", edit).Summary));
    }

    [Fact]
    public void Random_text_is_a_formula_that_reads_back_or_is_refused()
    {
        string[] tokens = ["x", "y", "pi", "1", "0", "2.5", "1e", ".", "+", "-", "*", "/", "^", "(", ")", ",", " ", "sin(", "sat(", "min(", "θ", "\ud800", "\0"];
        Random random = new(2);
        int formulas = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            string text = string.Concat(random.GetItems(tokens, random.Next(8)));
            Expression? formula = null;
            Exception? fault = Record.Exception(() => formula = Samples.Formula(text));
            Assert.True(fault is null or FormatException or LimitException, text);
            if (formula is not null)
            {
                formulas++;
                Assert.Equal(formula, Samples.Formula(Samples.Text(formula)));
            }
        }

        Assert.InRange(formulas, 500, 10_000);
    }

    [Fact]
    public void Damaged_proofs_get_a_verdict()
    {
        string[] values = ["null", "[]", "{}", "[[]]", "true", "0", "-2", "1e99", "\"\"", "\"0\"", "\"-1\"", "\"1e900\"", "\"1e-900\"", "\"1/0\"", "\"x\"", "\"1/x\"", "\"log(x)\"", "\"tan(pi/2)\""];
        byte[][] files = [.. Samples.Files("valid").Select(Samples.Valid).Where(bytes => bytes.Length < 6000)];
        Random random = new(3);
        HashSet<CheckStatus> seen = [];
        for (int trial = 0; trial < 1500; trial++)
        {
            byte[] bytes = [.. files[random.Next(files.Length)]];
            if (trial % 3 == 0)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }
            else
            {
                JsonNode proof = JsonNode.Parse(bytes)!;
                JsonNode[] nodes = [.. Descendants(trial % 3 == 1 ? proof : proof["claim"]!)];
                nodes[random.Next(nodes.Length)].ReplaceWith(JsonNode.Parse(values[random.Next(values.Length)]));
                bytes = Encoding.UTF8.GetBytes(proof.ToJsonString());
            }

            seen.Add(ProofChecker.Check(bytes).Status);
        }

        Assert.Equal(Enum.GetValues<CheckStatus>(), seen.Order());
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(member => member.Value) ?? (node as JsonArray) ?? []).SelectMany(child => Descendants(child!).Prepend(child!));

    private static string Repeat(string piece, int count) => string.Concat(Enumerable.Repeat(piece, count));

    private static CheckResult WithDynamics(string formula) => Samples.CheckEdited("constrained-parameter.json", proof =>
    {
        proof["uses"] = formula.Contains("abs", StringComparison.Ordinal) ? new JsonArray("cases")
            : formula.Contains('p', StringComparison.Ordinal) ? new JsonArray("functions") : new JsonArray();
        proof["claim"]!["parameters"]!.AsArray().Add(JsonNode.Parse("""{"name": "y", "min": "0", "max": "1"}"""));
        proof["claim"]!["dynamics"]![0] = formula;
    });

    private static void AssertRefused(CheckResult result, string limit)
    {
        Assert.False(result.IsValid);
        Assert.Contains("above the limit", result.Summary, StringComparison.Ordinal);
        Assert.Contains(limit, result.Summary, StringComparison.Ordinal);
    }
}
