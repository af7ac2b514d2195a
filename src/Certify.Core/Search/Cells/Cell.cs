using RoaCertify.Checker.Claims;
using RoaCertify.Specs;

namespace RoaCertify.Search.Cells;

/// <summary>A box of the parameters, and how far its search has come.</summary>
/// <param name="Problem">The spec on the box.</param>
/// <param name="Start">A claim whose region to start from.</param>
internal sealed record Cell(Problem Problem, Claim? Start)
{
    /// <summary>Null before the search, and if the box is too wide for one.</summary>
    public SearchResult? Result { get; init; }

    /// <summary>Which of the allowances of work the search has.</summary>
    public int Effort { get; init; }

    /// <summary>How often the box has been halved with no region proved.</summary>
    public int BlindSplits { get; init; }

    /// <summary>Whether halving is the next thing to try.</summary>
    public bool SplitsNext { get; init; } = true;

    public bool IsProved => Result?.Succeeded == true;

    /// <summary>How much of the worst requirement is proved, up to 1.</summary>
    public double Scale => Result?.Share ?? 0;

    public IReadOnlyList<Parameter> Ranges => Problem.System.Parameters;
}
