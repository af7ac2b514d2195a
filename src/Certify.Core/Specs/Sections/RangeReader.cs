using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads a range: [min, max], or a value with a tolerance, as in 0.57 +- 10% and 0.57 ± 0.02.</summary>
internal static class RangeReader
{
    private static readonly string[] Signs = ["+/-", "+/−", "+-", "+−", "±"];

    /// <summary>The ends of a range, or one value twice.</summary>
    public static (Formula Low, Formula High) ReadOrOne(Entry range, Scope scope, DiagnosticList diagnostics) =>
        range.Value is Scalar text
        && !Signs.Any(sign => text.Text.Contains(sign, StringComparison.Ordinal))
        && scope.Read(text, Dependence.None) is Formula value
            ? (value, value)
            : Read(range, scope, diagnostics, "One value will do too");

    /// <summary>Its ends, which are invalid once a fault is reported.</summary>
    public static (Formula Low, Formula High) Read(Entry range, Scope scope, DiagnosticList diagnostics, string otherwise)
    {
        if (range.Value is Sequence { Items: [Node first, Node second] })
        {
            return (scope.Read(first, Dependence.None), scope.Read(second, Dependence.None));
        }

        Scalar? text = range.Value as Scalar;
        string? sign = Signs.FirstOrDefault(each => text?.Text.Contains(each, StringComparison.Ordinal) == true);
        if (text is null || sign is null)
        {
            diagnostics.Expected(
                range,
                "a range [min, max] of two numbers with decimal points, "
                    + $"or a tolerance such as 0.5 +- 10%. {otherwise}");
            return (Formula.Invalid, Formula.Invalid);
        }

        int split = text.Text.IndexOf(sign, StringComparison.Ordinal);
        string written = text.Text.TrimEnd();
        bool isShare = written.EndsWith('%');
        Formula value = split == 0 ? Formula.Of(0) : scope.Read(text.Part(0, split), Dependence.None);
        Formula size = scope.Read(text.Part(split + sign.Length, written.Length - (isShare ? 1 : 0)), Dependence.None);
        Formula[]? ends = diagnostics.Attempt(text, () =>
        {
            if (Arithmetic.IsBelow(size, Formula.Of(0)) == true || (isShare && value.Value is { IsZero: true }))
            {
                throw new InputException(Codes.BadValue, "A tolerance cannot be negative, or a share of 0.");
            }

            Formula unit = Arithmetic.IsBelow(value, Formula.Of(0)) == true ? Arithmetic.Negate(value) : value;
            Formula half = isShare ? Arithmetic.Multiply(unit, Arithmetic.Divide(size, Formula.Of(100))) : size;
            return new[] { Arithmetic.Subtract(value, half), Arithmetic.Add(value, half) };
        });
        return ends is null ? (Formula.Invalid, Formula.Invalid) : (ends[0], ends[1]);
    }
}
