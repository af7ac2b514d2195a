using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>Chooses the signals of a spec that its claim names.</summary>
internal static class ClaimSignals
{
    // Written out, a deeper polynomial may nest more brackets than a checker reads.
    private const int DeepestCore = 150;

    /// <summary>
    /// The system with the signals that its dynamics or the limits use. A polynomial system gets none, so that its
    /// proof needs no extension, unless it is too large to write out.
    /// </summary>
    /// <param name="system">The system.</param>
    /// <param name="signals">The spec's signals that vary, each after those that it names.</param>
    /// <param name="limits">The limits.</param>
    public static DynamicalSystem WithSignals(
        this DynamicalSystem system, IEnumerable<Signal> signals, params IEnumerable<Limit> limits)
    {
        Expression[] formulas = [.. system.Dynamics, .. limits.Select(limit => limit.Holds)];
        Dictionary<Expression, long> sizes = Parts.WrittenSizes(formulas);
        bool isCore = formulas.All(formula => formula.HasPolynomialForm && formula.Depth < DeepestCore)
            && formulas.Sum(formula => sizes[formula]) <= SpecLimits.FormulaSize;
        IEnumerable<Signal> used = signals.Where(signal => signal.Value.Depth > 0 && sizes.ContainsKey(signal.Value));
        return system with { Signals = isCore ? [] : [.. used.DistinctBy(signal => signal.Value)] };
    }

    /// <summary>The steps to allow, beyond a fixed budget, for a few passes over the signals.</summary>
    public static long StepsForSignals(this DynamicalSystem system) =>
        SpecLimits.StepsPerOperation * system.Signals.Select(signal => signal.Value).Nodes().Count;
}
