using RoaCertify.Bench.Truths;
using RoaCertify.Simulation;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

/// <summary>A quick part of the benchmark <c>truths</c>.</summary>
public class KnownTruthTests
{
    [Fact]
    public void Every_drawn_spec_is_read_without_a_fault() => Assert.All(
        Enumerable.Range(0, 306).Select(Truth.Draw), truth => Assert.Empty(Spec.Diagnose(truth.Spec(truth.Inside, seconds: 1))));

    // These seeds hold every law and every companion. No verdict that is asserted depends on the time limit.
    [Fact]
    public void Nothing_true_is_refuted_and_nothing_false_is_proved()
    {
        using Scratch folder = new();
        Assert.All(Enumerable.Range(0, Law.All.Count + 1).Select(Truth.Draw), truth => Assert.Empty(VerdictPair.Run(truth, folder.Root, seconds: 0.5).Faults));
    }

    [Fact]
    public void Nine_in_ten_false_requirements_are_refuted()
    {
        Truth[] truths = [.. Enumerable.Range(0, 2 * (Law.All.Count + 1)).Select(Truth.Draw)];
        int refuted = truths.Count(truth => Refuter.Find(Spec.Valid(truth.Spec(Truth.Beyond, seconds: 1)), CancellationToken.None) is not null);
        Assert.InRange(refuted, 0.9 * truths.Length, truths.Length);
    }
}
