using System.Text;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Storage;

namespace RoaCertify.Tests.Specs;

public class SignalTests
{
    [Theory]
    [InlineData("{u: sat(v, 1), v: -2*x, idle: cos(x), gain: 3, w: x, alias: u}", "gain*alias - w", "", "v u")]
    [InlineData("{u: -2*x}", "u", "", "")]
    [InlineData("{u: -2*x, size: abs(u)}", "u", "size <= 1", "u size")]
    [InlineData("{pi: sin(x), pi_: 2*x}", "-π*pi - pi_", "", "pi_1 pi_")]
    public void The_claim_names_the_signals_that_vary_and_are_used(string signals, string rate, string limit, string expected)
    {
        Problem problem = Spec.Valid($"states: [x]\nsignals: {signals}\ndynamics: {{x: {rate}}}\nrequire: {{within: [{limit}]}}");
        Assert.Equal(expected, string.Join(' ', Written(problem).System.Signals.Select(signal => signal.Name)));
    }

    [Theory]
    [InlineData("x", "(S + S)/2", "-S")]
    [InlineData("sin(x)", "(S + S)/2", "-S")]
    [InlineData("x - x + 1", "S*S", "-sin(x)/S")]
    public void A_doubling_chain_is_never_written_out(string first, string next, string rate)
    {
        string chain = string.Concat(Enumerable.Range(1, 100).Select(k => $"  s{k}: {Naming(next, k - 1)}\n"));
        Problem problem = Spec.Valid(
            $"states: [x]\nsignals:\n  s0: {first}\n{chain}dynamics:\n  x: {Naming(rate, 100)}\nrequire: {{contains: [ball: {{radius: 1}}], within: [s100 <= 9]}}");
        Assert.Empty(ProblemDiagnosis.Check(problem));
        Assert.Null(Refuter.Find(problem));
        Assert.Empty(ClaimMatch.Compare(problem, Written(problem)));
        Assert.Equal(16, Fingerprint.Of(problem).Length);

        static string Naming(string formula, int signal) => formula.Replace("S", $"s{signal}", StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("tanh(Z)")]
    [InlineData("max(Z, 0)")]
    public void A_network_matches_by_its_mathematics_and_not_its_names(string neuron)
    {
        string text = Network(neuron);
        Problem problem = Spec.Valid(text);
        Claim claim = Written(problem);
        Assert.Empty(ProblemDiagnosis.Check(problem));

        Problem renamed = Spec.Valid(text.Replace("n_", "other_", StringComparison.Ordinal).Replace("[x, y]", "[y, x]", StringComparison.Ordinal));
        Assert.Empty(ClaimMatch.Compare(renamed, claim));
        Assert.Equal(Fingerprint.Of(problem), Fingerprint.Of(renamed));
        Assert.Empty(ClaimMatch.Compare(Spec.Valid(text.Replace("u - 9*x", "-9*x + u", StringComparison.Ordinal)), claim));

        Problem retrained = Spec.Valid(text.Replace("n_1_7: ", "n_1_7: 1.001*", StringComparison.Ordinal));
        Assert.Contains("There, n_1_7 = ", ClaimMatch.Compare(retrained, claim)[0].Message, StringComparison.Ordinal);
    }

    // Three dense layers with biases. The first is wider than a run of a sum.
    private static string Network(string neuron)
    {
        Random random = new(2);
        StringBuilder text = new("states: [x, y]\nsignals:\n");
        string[] inputs = ["x", "y"];
        foreach ((int layer, int width) in ((int[])[70, 8, 8]).Index())
        {
            string[] outputs = [.. Enumerable.Range(0, width).Select(i => $"n_{layer}_{i}")];
            text.AppendJoin("", outputs.Select(name => $"  {name}: {neuron.Replace("Z", Sum(inputs), StringComparison.Ordinal)}\n"));
            inputs = outputs;
        }

        return $"{text}  u: {Sum(inputs)}\ndynamics: {{x: y, y: u - 9*x - 5*y}}\nequilibrium: {{near: {{x: 0}}}}\nrequire: {{within: [u <= 9]}}";

        string Sum(string[] names) => string.Concat(names.Select(name => $"{random.Next(-300, 300)}e-3*{name} + ")) + $"{random.Next(-300, 300)}e-3";
    }

    // A claim about the problem, as it reads back from a file. Its region holds the equilibrium.
    private static Claim Written(Problem problem)
    {
        Region region = new([Spec.Polynomial("x^2")], 4, 4);
        Claim claim = new(problem.System, region, Polynomial.Zero, false, [.. problem.Contains.Select(set => set.Value)], [.. problem.Within.Select(limit => limit.Value)]);
        Claim read = ProofReader.Read(ProofWriter.Write(new Proof(claim, new([], [], [])), [])).Cells[0].Claim;
        Assert.True(claim.System.Dynamics.SequenceEqual(read.System.Dynamics) && claim.Within.SequenceEqual(read.Within));
        return read;
    }
}
