using RoaCertify.Bench.Sdp;
using RoaCertify.Sdp;

namespace RoaCertify.Tests.Sdp;

public sealed class SdpaFormatTests
{
    // Maximise 2·Y₁₂ subject to Y₁₁ = 4 and Y₂₂ + s = 1: the optimum is 4.
    private const string Plain = "2\n2\n2 -1\n4 1\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n2 2 1 1 1\n";

    [Fact]
    public void The_optimum_changes_sign() => Assert.Equal(-4, Optimum(Read(Plain)), 1e-5);

    [Theory]
    [InlineData(Plain)]
    [InlineData("\uFEFF\"a comment\r\n* another\r\n 2 = mDIM\r\n2=nBLOCK\r\n(2, -1) = bLOCKsTRUCT\r\n{+4.0e0,\r\n1}\r\n\r\n0 1 2 1 1\r\n1\t1 1 1 1\r\n2 1 2 2 1\r\n2 1 1 1 0\r\n2 2 1 1 1")]
    public void Every_spelling_is_written_the_same(string text) => Assert.Equal(Plain, Write(Read(text)));

    [Fact]
    public void Free_variables_survive_a_round_trip()
    {
        SdpProblem problem = SampleProblems.SumOfSquares(1, 2, 2, 2, 4);
        SdpProblem copy = Read(Write(problem));
        Assert.Equal(problem.FreeCount, copy.FreeCount);
        Assert.Equal(problem.BlockSizes.Order(), copy.BlockSizes.Order());
        Assert.Equal(Write(problem), Write(copy));
        Assert.Equal(Optimum(problem), Optimum(copy), 1e-6);
    }

    [Theory]
    [InlineData("-1", 1)]
    [InlineData("-1.0000000001", 0)]
    [InlineData("1", 0)]
    public void Only_exactly_opposite_scalars_are_joined(string cost, int free) =>
        Assert.Equal(free, Read($"1\n1\n-2\n1\n0 1 1 1 1\n0 1 2 2 {cost}\n1 1 1 1 3\n1 1 2 2 -3\n").FreeCount);

    [Theory]
    [InlineData("", "Line 1, column 1: expected the number of constraints, found the end of the file.")]
    [InlineData("1\n1\n2\n1,5x\n", "Line 4, column 3: expected a matrix number from 0 to 1, found '5x'.")]
    [InlineData("1\n1\n2\nNaN\n", "Line 4, column 1: expected a right side, found 'NaN'.")]
    [InlineData("1\n1\n2\n1\n1 1 1 3 1\n", "Line 5, column 7: expected a column from 1 to 2, found '3'.")]
    [InlineData("1\n1\n-2\n1\n1 1 1 2 1\n", "Line 5, column 7: expected a column on the diagonal from 1 to 1, found '2'.")]
    [InlineData("1\n1\n2\n1\n1 1 1 2", "Line 5, column 8: expected a value, found the end of the file.")]
    [InlineData("1\n1\n999999\n", "Line 3, column 1: expected a block size from -10000000 to 20000, found '999999'.")]
    public void A_fault_is_reported_where_it_is(string text, string message) => Assert.Equal(message, Assert.Throws<FormatException>(() => Read(text)).Message);

    private static SdpProblem Read(string text) => SdpaFormat.Read(new StringReader(text));

    private static double Optimum(SdpProblem problem) => SdpSolver.Solve(problem, new SdpOptions(), CancellationToken.None).Last.PrimalObjective;

    private static string Write(SdpProblem problem)
    {
        using StringWriter writer = new();
        SdpaFormat.Write(problem, writer);
        return writer.ToString();
    }
}
