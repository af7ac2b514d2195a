using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Formulas;

/// <summary>Rewrites an inequality with abs, min or max as several without, where that is exact.</summary>
internal static class Kinks
{
    /// <summary>
    /// Polynomials that are all ≥ 0 exactly where the given one is: with c > 0, p − c|q| ≥ 0 means p − cq ≥ 0 and
    /// p + cq ≥ 0. A kink that stands in another way stays.
    /// </summary>
    /// <param name="slack">The polynomial.</param>
    /// <param name="form">Its normal form.</param>
    /// <param name="isNegative">True only for a polynomial that is always negative.</param>
    public static List<Polynomial> Split(Polynomial slack, NormalForm form, Func<Polynomial, bool> isNegative)
    {
        List<Polynomial> parts = [slack];
        for (int index = form.Atoms.Count - 1; index >= 0 && parts.Count <= SpecLimits.Entries; index--)
        {
            if (form.Atoms[index] is { Function: Function.Abs, Argument: Polynomial argument })
            {
                parts = [.. parts
                    .SelectMany(part => Split(part, form.VariableCount + index, argument, form, isNegative))
                    .Distinct()];
            }
            else if (form.Atoms[index] is { IsAbbreviation: true, Argument: Polynomial kink } && parts.Count == 1)
            {
                parts = [WrittenOut(parts[0], form.VariableCount + index, kink, form)];
            }
        }

        return parts;
    }

    // Only a slack that is a single kink and little else, such as a limit on a maximum, is worth splitting.
    private static Polynomial WrittenOut(Polynomial slack, int atom, Polynomial kink, NormalForm form) =>
        slack.PowerOf(atom) == 1 && slack.Count < kink.Count
            ? slack.Coefficient(atom, 0) + form.Multiply(slack.Coefficient(atom, 1), kink)
            : slack;

    private static Polynomial[] Split(
        Polynomial slack, int atom, Polynomial argument, NormalForm form, Func<Polynomial, bool> isNegative)
    {
        if (slack.PowerOf(atom) != 1 || slack.Coefficient(atom, 1) is not Polynomial weight || !isNegative(weight))
        {
            return [slack];
        }

        (Polynomial rest, Polynomial swing) = (slack.Coefficient(atom, 0), form.Multiply(weight, argument));
        return [rest - swing, rest + swing];
    }
}
