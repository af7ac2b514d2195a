using System.Globalization;
using System.Text;

namespace RoaCertify.Specs.Formulas;

/// <summary>What may be a name: a letter of any alphabet or '_', then also digits, subscripts and accents.</summary>
internal static class Names
{
    public static bool CanStart(char c) => char.IsLetter(c) || c == '_';

    public static bool CanContinue(char c) =>
        CanStart(c) || c is (>= '0' and <= '9') or (>= '₀' and <= '₉') || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;

    public static bool IsValid(string name) => name.Length is > 0 and <= SpecLimits.NameLength && CanStart(name[0]) && name.All(CanContinue)
        && Checker.Expressions.ExpressionParser.IsName(name);

    /// <summary>One spelling for names that look the same, such as é in one character or in two.</summary>
    public static string Normalize(string name) => Ascii.IsValid(name) || !IsValid(name) ? name : name.Normalize(NormalizationForm.FormC);
}
