using RoaCertify.Bench.Specs;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Simulation;

public class TruthTests
{
    // The true region of the second is xy < 2, which the circle of radius 2 touches.
    [Theory]
    [InlineData(Loops.VanDerPol, "", 2.346)]
    [InlineData("x: -x*(1 - x*y), y: -y", "", 4)]
    [InlineData("x: -x + a*x^3", "parameters: {a: [1, 4]}", 0.25)]
    public void The_largest_ball_is_the_known_one(string dynamics, string more, double squaredRadius) =>
        Assert.Equal(squaredRadius, Math.Pow(SimulatedTruth.Scale(Loops.Read(dynamics, "ball: {radius: 1}", more), 200_000_000), 2), 1e-3 * squaredRadius);

    [Fact]
    public void A_globally_stable_system_has_no_largest_set_and_no_volume()
    {
        Problem problem = Loops.Read("x: -x - x^3", "ball: {radius: 1}");

        Assert.Equal(double.PositiveInfinity, SimulatedTruth.Scale(problem));
        Assert.Null(SimulatedTruth.Volume(problem, problem.Contains[0].Value, 400));
    }

    [Fact]
    public void The_volume_of_an_ellipse_is_within_the_stated_error()
    {
        Problem problem = Loops.Read("x: -x*(1 - x^2 - y^2/4), y: -y*(1 - x^2 - y^2/4)", "ball: {radius: 0.7}");
        (double value, double error) = SimulatedTruth.Volume(problem, problem.Contains[0].Value, 2000)!.Value;

        Assert.Equal(2 * Math.PI, value, error);
        Assert.InRange(error, 0, 0.5);
    }

    [Theory]
    [InlineData("van-der-pol")]
    [InlineData("paper-example-3")]
    [InlineData("uncertain-shifted")]
    public void Simulation_agrees_with_a_valid_proof_and_contradicts_a_larger_region(string name)
    {
        Claim claim = ProofReader.Read(Loops.ValidProof(name)).Cells[0].Claim;

        Assert.Null(Contradiction.Find(claim, 20_000_000));
        Assert.NotNull(Contradiction.Find(claim with { Region = claim.Region with { Level = 5 * claim.Region.Level } }, 20_000_000));
    }

    [Fact]
    public void A_set_that_sticks_out_of_the_region_is_a_contradiction()
    {
        Claim claim = ProofReader.Read(Loops.ValidProof("van-der-pol")).Cells[0].Claim;

        Assert.Contains("stay in the region", Contradiction.Find(claim with { Contains = [new ContainedSet.Point("far", [2, 0])] }, 1_000_000), StringComparison.Ordinal);
    }
}
