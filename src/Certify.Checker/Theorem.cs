using System.Text;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker;

/// <summary>Says what a valid claim proves, and no more. Nothing here decides whether a proof is valid.</summary>
internal static class Theorem
{
    private const int LongestFormula = 120;
    private const int MostSets = 8;

    // The whole grid of up to five parameters.
    private const int MostTrials = 243;

    public static IEnumerable<string> Lines(Cover cover, int obligations)
    {
        Claim claim = cover.Cells[0].Claim with { Contains = cover.SharedSets };
        DynamicalSystem system = claim.System with { Parameters = cover.Parameters };
        string[] names = system.VariableNames();
        string origin = claim.Target is null ? "the equilibrium" : Describe(cover, "a centre");
        string fate = claim.Target is not { } target ? $"converges to {Describe(cover, "an equilibrium")}"
            : $"settles for good into {PlainText.Quote(target.Name)}, "
                + $"where {All(target.Inequalities, names)}{Relative(target, names, origin)}";
        string start = system.Sampling is null
            ? "starts in the region stays in it and"
            : "is in the region just before a sample";
        string kind = system.Discrete ? "discrete-time " : "";
        yield return $"Every {kind}solution ({string.Join(", ", system.States)}) that {start} {fate}.";
        if (system.Sampling?.Period is Interval period)
        {
            yield return Short(() => period.Low == period.High
                ? $"The samples are {ExpressionText.Format(period.Low)} apart."
                : "The time between two samples is anywhere in "
                    + $"[{ExpressionText.Format(period.Low)}, {ExpressionText.Format(period.High)}].");
        }

        if (system.Sampling?.Updated is [_, ..] updated)
        {
            yield return $"These states change only at a sample: {string.Join(", ", updated.Select(j => names[j]))}.";
        }

        if (system.MayJump() && !system.Discrete)
        {
            yield return "Where a conditional jumps, this holds for every solution in Filippov's sense, "
                + "sliding ones included.";
        }

        if (system.Parameters.Count > 0)
        {
            string ranges = string.Join(", ", system.Parameters.Select(p =>
                Short(() => $"{p.Name} in [{ExpressionText.Format(p.Min)}, {ExpressionText.Format(p.Max)}]")
                + (p.Varies ? " (varying in time)" : "")));
            string constraints = system.ParameterConstraints.Count > 0
                ? " with " + All(system.ParameterConstraints, names)
                : "";
            yield return $"This holds for all {ranges}{constraints}.";
        }

        if (!cover.IsWhole)
        {
            yield return "The region depends on these values: "
                + $"each of {cover.Cells.Count} cells, which cover their ranges, has its own.";
        }

        if (!FindsAllowedParameters(system))
        {
            yield return "The proof does not show that any values meet these constraints. "
                + "If none do, it says nothing about the solutions.";
        }

        IEnumerable<string> facts = claim.Contains
            .Select(set => set is ContainedSet.Where region
                ? $"The region contains {PlainText.Quote(set.Name)}, "
                    + $"where {All(region.Inequalities, names)}{Relative(set, names, origin)}.{Time(set)}"
                : $"The region contains {PlainText.Quote(set.Name)}, "
                    + $"the point {Tuple(((ContainedSet.Point)set).State)}{Relative(set, names, origin)}.{Time(set)}")
            .Concat(claim.Within.Select(limit => $"The region keeps {PlainText.Quote(limit.Name)}, "
                + $"that is {Short(() => system.Notation().Format(limit.Holds))} >= 0."));
        foreach (string fact in facts.Take(MostSets))
        {
            yield return fact;
        }

        // A Cyrillic letter can pass for a Latin one, and letters that run from right to left reorder a formula.
        string[] foreign = [.. names
            .Concat(system.Signals.Select(signal => signal.Name))
            .Where(name => !Ascii.IsValid(name))];
        if (foreign.Length > 0)
        {
            yield return $"These names are not ASCII, and may look like others: {string.Join(", ", foreign.Select(Spell))}.";
        }

        int more = claim.Contains.Count + claim.Within.Count - MostSets;
        yield return (more > 0 ? $"The claim has {more} more sets and limits. " : "")
            + $"All {obligations} obligations hold in exact arithmetic.";
    }

    private static string Time(ContainedSet set) => set.By is Rational time
        ? $" From there, solutions have settled by the time {Short(() => ExpressionText.Format(time))}."
        : "";

    private static string Relative(ContainedSet set, string[] names, string origin) => set.Relative.Count == 0
        ? ""
        : $", with {string.Join(", ", set.Relative.Select(j => names[j]))} counted from {origin}";

    private static string Describe(Cover cover, string point) =>
        cover.Cells.Select(cell => Describe(cell.Claim.System, point)).Distinct().ToArray() is [string all]
            ? all
            : $"{point} that each cell states";

    private static string Describe(DynamicalSystem system, string point)
    {
        if (system.Equilibrium.Moving is not { } moving)
        {
            return Describe(system.Equilibrium);
        }

        IEnumerable<string> coordinates = moving.Select(each =>
            ExpressionText.Format(each.Centre, system.VariableNames())
            + (each.Name is null ? "" : $" +- {ExpressionText.Format(each.Radius)}"));
        return Short(() => $"({string.Join(", ", coordinates)})") + $", {point} with which the region moves";
    }

    private static string Describe(Equilibrium equilibrium) => equilibrium switch
    {
        { Exact: { } exact } => Short(() => $"({string.Join(", ", exact.Select(x => ExpressionText.Format(x, [])))})"),
        { Radius: { } radius } => $"an equilibrium within {Short(() => ExpressionText.Format(radius.Max()))} "
            + $"of {Tuple(equilibrium.Anchor)} in each coordinate",
        _ => Tuple(equilibrium.Anchor),
    };

    // Tries the middle and the ends of each range. Digit j of the trial, in base 3, chooses for parameter j.
    private static bool FindsAllowedParameters(DynamicalSystem system)
    {
        try
        {
            using Budget budget = new(1_000_000);
            return Enumerable.Range(0, MostTrials)
                .Select(Point)
                .Any(point => system.ParameterConstraints.All(constraint => constraint.Evaluate(point).Sign >= 0));
        }
        catch (LimitException)
        {
            return false;
        }

        Rational[] Point(int trial)
        {
            List<Rational> point = [.. system.Equilibrium.Anchor];
            foreach ((_, Rational min, Rational max) in system.Parameters)
            {
                point.Add((trial % 3) switch { 0 => (min + max) / 2, 1 => min, _ => max });
                trial /= 3;
            }

            return [.. point];
        }
    }

    private static string Spell(string name)
    {
        IEnumerable<string> letters = name.EnumerateRunes()
            .Select(rune => rune.IsAscii ? rune.ToString() : $"<U+{rune.Value:X4}>");
        return $"{name} is {string.Concat(letters)}";
    }

    private static string All(IEnumerable<Polynomial> inequalities, string[] names) =>
        Short(() => string.Join(" and ", inequalities
            .Take(LongestFormula)
            .Select(g => $"{ExpressionText.Format(g, names)} >= 0")
            .DefaultIfEmpty("0 >= 0")));

    private static string Tuple(IEnumerable<Rational> point) =>
        Short(() => $"({string.Join(", ", point.Select(ExpressionText.Format))})");

    private static string Short(Func<string> write)
    {
        try
        {
            using Budget budget = new(100_000);
            string formula = write();
            return formula.Length <= LongestFormula ? formula : $"{formula[..LongestFormula]}... (cut short)";
        }
        catch (LimitException)
        {
            return "(a formula too long to show)";
        }
    }
}
