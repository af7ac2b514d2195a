using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.CSharp;

/// <summary>The class Constants that a build generates from a spec, as a method that reads it sees it.</summary>
/// <param name="scope">The spec's names.</param>
/// <param name="names">Those of its constants.</param>
/// <param name="classes">The full names of the classes around it, or null outside a build, which knows none.</param>
internal sealed class GeneratedConstants(Scope scope, IReadOnlyList<string> names, IReadOnlyList<string>? classes)
{
    // Far more than a double has, so that the compiler folds constants as it will in the build.
    private const int Digits = 40;

    // A constant cannot have the name of the class around it, and one named like a member of object would hide it.
    private static readonly string[] Taken =
        ["Constants", "Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "ReferenceEquals", "ToString"];

    public IReadOnlyList<string>? Classes => classes;

    public static bool IsIdentifier(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(character => char.IsLetterOrDigit(character) || character == '_');

    /// <summary>A run of underscores that no name holds.</summary>
    public static string Unused(IReadOnlyList<string> names, string run = "_") =>
        names.Any(name => name.Contains(run, StringComparison.Ordinal)) ? Unused(names, run + "_") : run;

    public static string MemberName(string name, IReadOnlyList<string> all) => Taken.Contains(name) ? name + Unused(all) : name;

    /// <summary>A number is a const. A vector, or a matrix by its rows, is a list that cannot be changed.</summary>
    public static string Declaration(string member, FormulaArray value, Func<Formula, string> literal)
    {
        const string Vector = "global::System.Collections.Generic.IReadOnlyList<double>";
        const string Matrix = $"global::System.Collections.Generic.IReadOnlyList<{Vector}>";
        return value.IsNumber ? $"public const double @{member} = {literal(value.Entries[0])};"
            : value.IsVector ? $"public static readonly {Vector} @{member} = {Row(value.Entries)};"
            : $"public static readonly {Matrix} @{member} = {List(Vector, value.Entries.Chunk(value.Columns).Select(Row))};";

        string Row(IEnumerable<Formula> entries) => List("double", entries.Select(literal));

        static string List(string type, IEnumerable<string> items) =>
            $"global::System.Array.AsReadOnly(new {type}[] {{ {string.Join(", ", items)} }})";
    }

    /// <summary>The value of each member. An idle entry of a constants file is one only if the code names it.</summary>
    public Dictionary<string, FormulaArray> Members(IReadOnlySet<string> named)
    {
        IEnumerable<string> identifiers = names.Where(IsIdentifier);
        string[] known = [.. identifiers.Where(name => named.Contains(name) || scope.KnownValueOf(name) is not null)];
        return known.Where(name => scope.ValueOf(name).IsValid).ToDictionary(name => MemberName(name, known), scope.ValueOf);
    }

    /// <summary>The source of one such class.</summary>
    public static string Source(string fullName, Dictionary<string, FormulaArray> members)
    {
        string[] parts = [.. fullName.Split('.').Select(part => "@" + part)];
        string constants = string.Join('\n', members.Select(member => Declaration(member.Key, member.Value, Literal)));
        string type = $"internal static partial class {parts[^1]} {{ public static class Constants {{\n{constants}\n}} }}";
        return parts.Length == 1 ? type : $"namespace {string.Join('.', parts[..^1])} {{ {type} }}";
    }

    private static string Literal(Formula constant)
    {
        Rational value = constant.Enclose().Midpoint;
        int places = Digits + (int)(value.Denominator.GetBitLength() / 3);
        return FormattableString.Invariant($"{value.Numerator * BigInteger.Pow(10, places) / value.Denominator}e-{places}");
    }
}
