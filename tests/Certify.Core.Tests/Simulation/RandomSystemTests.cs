using RoaCertify.Search;
using RoaCertify.Simulation;

namespace RoaCertify.Tests.Simulation;

public class RandomSystemTests
{
    // The first systems of the random benchmark, at 80% of their simulated r².
    [Theory]
    [InlineData("x: -0.26*x + 1.90*y + 1.31*y^2 + 0.10*x^2 + 0.46*x*y^2, y: -0.19*x - 0.12*y + 1.07*y^2 + 1.67*y^2 - 2.00*x^2*y", "set: x^2 + y^2 <= 0.5274")]
    [InlineData("x: -1.11*x - 0.25*y + 0.24*z + 0.21*z^2 - 0.30*z^3 - 0.90*y*z, y: -0.66*x - 3.29*y - 0.62*z - 0.16*y^2 + 1.97*x*y, z: 1.37*x + 0.77*y - 3.39*z + 0.35*x*y + 0.85*x*y^2", "set: x^2 + y^2 + z^2 <= 2.741")]
    public void A_random_system_is_proved_and_simulation_agrees(string dynamics, string set)
    {
        SearchResult result = RegionSearch.Run(Loops.Read(dynamics, set), new(), CancellationToken.None);

        Assert.True(result.Succeeded, result.Explanation);
        Assert.Null(Contradiction.Find(result.Proof!.Claim, 40_000_000));
    }
}
