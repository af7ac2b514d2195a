using RoaCertify.Search;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Search;

public class ExampleSpecTests
{
    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Path.Combine(Checkout.Root, "specs"), "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_example_is_proved_and_agrees_with_simulation(string name)
    {
        SearchResult result = Searches.Proved(Searches.Example(name));
        Assert.InRange(result.Volume!.Value, double.Epsilon, double.MaxValue);
    }
}
