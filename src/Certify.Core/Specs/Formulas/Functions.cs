using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>The functions that a formula may call.</summary>
internal static class Functions
{
    public static readonly string[] All = ["sin", "cos", "tan", "atan", "tanh", "exp", "log", "sqrt", "abs", "min", "max", "sat"];

    public static bool Exists(string name) => Array.IndexOf(All, name) >= 0;

    /// <exception cref="InputException">The arguments do not suit the function.</exception>
    public static Formula Apply(string name, List<Formula> arguments) => (name, arguments) switch
    {
        ("min", [_, _, ..]) => arguments.Aggregate(Arithmetic.Min),
        ("max", [_, _, ..]) => arguments.Aggregate(Arithmetic.Max),
        ("min" or "max", _) => throw new InputException(Codes.Formula, $"{name} takes two or more arguments."),
        ("sat", [Formula value, Formula limit]) => Arithmetic.Saturate(value, Arithmetic.Negate(limit), limit),
        ("sat", [Formula value, Formula low, Formula high]) => Arithmetic.Saturate(value, low, high),
        ("sat", _) => throw new InputException(Codes.Formula, "Write sat(u, limit) or sat(u, low, high)."),
        (_, [Formula argument]) => Arithmetic.Call(OfOneArgument(name), argument),
        _ => throw new InputException(Codes.Formula, $"{name} takes one argument. Decimals are written with a point."),
    };

    /// <summary>What to write for a function that does not exist.</summary>
    public static string Advice(string name) => name switch
    {
        "ln" => " The natural logarithm is log.",
        "log10" => " Write log(x)/log(10).",
        "arctan" => " Write atan.",
        "sinh" or "cosh" => " Write it with exp.",
        "pow" or "power" => " Write x^k.",
        "clip" or "clamp" or "saturate" => " Write sat(u, low, high).",
        "sign" or "sgn" => " The dynamics must be continuous: sat(k*x, 1) is a steep ramp.",
        _ => Spelling.Suggest(name, All) is { Length: > 0 } suggestion ? suggestion : $" The functions are {string.Join(", ", All)}.",
    };

    private static Function OfOneArgument(string name) => name switch
    {
        "sin" => Function.Sin,
        "cos" => Function.Cos,
        "tan" => Function.Tan,
        "atan" => Function.Atan,
        "tanh" => Function.Tanh,
        "exp" => Function.Exp,
        "log" => Function.Log,
        "sqrt" => Function.Sqrt,
        "abs" => Function.Abs,
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };
}
