using System.Globalization;
using RoaCertify.Numerics;
using RoaCertify.Tests.Specs;

namespace RoaCertify.Tests.Numerics;

public class ConversionsTests
{
    [Fact]
    public void A_decimal_becomes_the_double_that_the_base_library_reads()
    {
        Random random = new(1);
        string[] ties = ["9007199254740993", "9007199254740995", "9007199254740993.000000000000000000000001"];
        IEnumerable<string> drawn = Enumerable.Range(0, 2000)
            .Select(_ => FormattableString.Invariant($"{random.NextInt64(-99_999_999_999_999_999, 99_999_999_999_999_999) | 1}e{random.Next(-280, 280)}"));

        Assert.All(
            ["0.2", "1.0213", "-1.1108", .. ties, .. drawn],
            (string text) => Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Spec.Number(text).ToDouble()));
    }

    [Fact]
    public void A_time_limit_is_the_one_that_was_written() => Assert.All(Enumerable.Range(1, 99), hundredths =>
        Assert.Equal(TimeSpan.FromMilliseconds(10 * hundredths), Spec.Valid($"{Spec.Plane}search: {{time_limit: {hundredths}/100}}").Search.TimeLimit));
}
