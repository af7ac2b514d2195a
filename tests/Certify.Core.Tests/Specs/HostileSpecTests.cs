using RoaCertify.Diagnosis;
using RoaCertify.Specs;
using RoaCertify.Specs.Documents;
using YamlDotNet.RepresentationModel;

namespace RoaCertify.Tests.Specs;

public class HostileSpecTests
{
    private const string Rich = """
        name: "rich"
        states: [x, y]
        constants: &k {k: 2.5, m: 1e-1*k}
        parameters:
          a: [0.5, 1]
        parameter_constraints: [a^2 <= k]
        signals: {u: "sat(-k*x, 1)"}
        dynamics:
          x: y # rate
          y: >-
            0.1 + sin(x)/(1 + x^2) + u
            - a*y
        equilibrium: {near: {x: 0.1}}
        require:
          contains:
          - ball: {radius: pi/30, center: [0, 0]}
          - {name: 'b', box: {x: [-0.1, 0.1]}}
          - set: [abs(x) <= m, y^2 <= m]
          within:
            - -2 <= u <= 2
        search: {goal: margin, region_degree: 4}
        """;

    private static readonly string[] Fragments =
        [.. "[ ] { } , : - # & * ! | > ' \" % ? ( ) ^ / . 0 9 e x a k pi ~ <= < ² − θ \\ << *k &k --- 1e300 sqrt( exp( near".Split(' '), " ", "  ", "\n", "\t", ": ", "- ", "\uD800", ""];

    [Theory]
    [InlineData("x^999999999", "", 0)]
    [InlineData("2^999999999", "", 0)]
    [InlineData("1e999999999", "", 0)]
    [InlineData("1e99999999999999999999", "", 0)]
    [InlineData("(a + b + c + d + x)^500", "", 0)]
    [InlineData("(a + b + c + d + x)^60", "", 0)]
    [InlineData("((x^60)^60)^60", "", 0)]
    [InlineData("x", "(", 100_000)]
    [InlineData("x", "sin(", 100_000)]
    [InlineData("x", "[", 100_000)]
    [InlineData("x", "{a: ", 100_000)]
    [InlineData("x", "x*", 100_000)]
    [InlineData("1", "9", 100_000)]
    public void A_formula_past_a_limit_is_refused(string end, string start, int repeats) =>
        AssertTooLarge($"states: [x]\nparameters: {{a: &r [0, 1], b: *r, c: *r, d: *r}}\ndynamics:\n  x: {string.Concat(Enumerable.Repeat(start, repeats))}{end}");

    [Theory]
    [InlineData("signals", "&s0 [x, x]", "&s{0} [*s{1}, *s{1}, *s{1}]")]
    [InlineData("signals", "x", "s{1} + s{1}")]
    [InlineData("signals", "x", "sin(s{1})")]
    [InlineData("constants", "pi", "s{1} + s{1}")]
    [InlineData("constants", "1.1", "s{1}*s{1}")]
    public void Definitions_that_multiply_are_refused(string section, string first, string next) => AssertTooLarge(
        $"{Spec.Plane}{section}:\n  s0: {first}\n" + string.Concat(Enumerable.Range(1, 500).Select(k => $"  s{k}: {string.Format(null, next, k, k - 1)}\n")));

    [Fact]
    public void A_chain_of_definitions_cannot_overflow_the_stack() =>
        AssertTooLarge($"{Spec.Plane}signals:\n" + string.Concat(Enumerable.Range(0, 10_000).Select(k => $"  s{k}: s{k + 1}\n")) + "  s10000: x");

    [Fact]
    public void A_file_full_of_faults_gives_a_bounded_report() => Assert.Equal(
        SpecLimits.Diagnostics, Spec.Parse("states: [x]\ndynamics:\n  x: " + string.Join('+', Enumerable.Range(0, 10_000).Select(k => $"u{k}"))).Diagnostics.Count);

    [Fact]
    public void A_damaged_spec_gives_a_problem_or_an_error_inside_the_file()
    {
        int accepted = 0;
        foreach (string text in Damaged(seed: 5, count: 1500))
        {
            SpecResult result = Spec.Parse(text);
            Assert.Equal(result.Problem is null, result.Diagnostics.Any(found => found.Severity == DiagnosticSeverity.Error));
            IEnumerable<Diagnostic> all = result.Problem is null ? result.Diagnostics : ProblemDiagnosis.Check(result.Problem);
            Assert.All(all, found => Assert.InRange(found.Column, 1, text.Split('\n')[found.Line - 1].Length + 1));
            accepted += result.Problem is null ? 0 : 1;
        }

        Assert.InRange(accepted, 20, 750);
    }

    [Fact]
    public void Documents_are_read_as_YamlDotNet_reads_them()
    {
        int compared = 0;
        foreach (string text in Damaged(seed: 6, count: 3000).Where(text => !text.Contains('\t', StringComparison.Ordinal) && !text.Contains("<<", StringComparison.Ordinal)))
        {
            YamlStream stream = [];
            DiagnosticList diagnostics = new();
            Node? ours = null;
            if (Record.Exception(() => stream.Load(new StringReader(text))) is null
                && Record.Exception(() => ours = YamlReader.Read(new(text, "loop.yaml"), diagnostics)) is null && !diagnostics.HasErrors && !HasCall(ours!))
            {
                Assert.Equal(Flat(stream.Documents[0].RootNode), Flat(ours!));
                compared++;
            }
        }

        Assert.InRange(compared, 1000, 3000);

        // Those are put together again across commas.
        static bool HasCall(Node node) => node switch
        {
            Scalar scalar => scalar.IsPlain && scalar.Text.Contains('(', StringComparison.Ordinal) && scalar.Text.Contains(',', StringComparison.Ordinal),
            Sequence list => list.Items.Any(HasCall),
            _ => ((Mapping)node).Entries.Any(entry => HasCall(entry.Value)),
        };
    }

    private static string Flat(Node node) => node switch
    {
        Scalar scalar => $"<{scalar.Text}>",
        Sequence list => $"[{string.Concat(list.Items.Select(Flat))}]",
        _ => $"{{{string.Concat(((Mapping)node).Entries.Select(entry => Flat(entry.Key) + Flat(entry.Value)))}}}",
    };

    private static string Flat(YamlNode node) => node switch
    {
        YamlScalarNode scalar => $"<{scalar.Value}>",
        YamlSequenceNode list => $"[{string.Concat(list.Select(Flat))}]",
        _ => $"{{{string.Concat(((YamlMappingNode)node).Select(entry => Flat(entry.Key) + Flat(entry.Value)))}}}",
    };

    private static IEnumerable<string> Damaged(int seed, int count)
    {
        Spec.Valid(Rich);
        Random random = new(seed);
        return Enumerable.Range(0, count).Select(i => Enumerable.Range(0, 1 + (i % 3)).Aggregate(Rich, (text, _) =>
        {
            int at = random.Next(text.Length - 3);
            return text[..at] + Fragments[random.Next(Fragments.Length)] + text[(at + random.Next(3))..];
        }));
    }

    private static void AssertTooLarge(string text)
    {
        SpecResult result = Spec.Parse(text);
        Assert.Null(result.Problem);
        Assert.Equal("ROA0008", result.Diagnostics[0].Code);
    }
}
