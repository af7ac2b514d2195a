using RoaCertify.Checker.Expressions;
using static RoaCertify.Specs.Formulas.Arithmetic;

namespace RoaCertify.Specs.Formulas;

/// <summary>The built-in functions. Those that a proof does not have are formulas in those that it has.</summary>
internal sealed class Functions(SignalTable signals)
{
    /// <summary>Those of a proof. A spec may define any other name for itself.</summary>
    public static readonly string[] Reserved =
        ["sin", "cos", "tan", "atan", "tanh", "exp", "log", "sqrt", "abs", "min", "max", "sat"];

    public static readonly string[] All =
        [.. Reserved, "asin", "acos", "atan2", "sinh", "cosh", "hypot", "sign", "relu", "deadzone", "if", "transpose", "solve"];

    private static Formula One => Formula.Of(1);

    private static Formula Two => Formula.Of(2);

    public static bool Exists(string name) => All.Contains(name);

    /// <summary>What to write for a function that does not exist.</summary>
    public static string Advice(string name, IEnumerable<string> own) => name switch
    {
        "ln" => " The natural logarithm is log.",
        "log10" => " Write log(x)/log(10).",
        "arctan" or "arcsin" or "arccos" or "arctan2" => $" Write a{name[3..]}.",
        "pow" or "power" => " Write x^k.",
        "clip" or "clamp" or "saturate" => " Write sat(u, low, high).",
        "sgn" => " Write sign.",
        "inv" => " Write solve(M, b) for the inverse of M times b.",
        "dot" => " The dot product of two vectors is a*b.",
        "interp" or "interp1" => " Define a table under 'functions'.",
        _ => Spelling.Suggest(name, own.Concat(All)) is { Length: > 0 } suggestion
            ? suggestion
            : $" The functions are {string.Join(", ", All)}.",
    };

    /// <exception cref="InputException">The arguments do not suit the function.</exception>
    public FormulaArray Apply(string name, IReadOnlyList<FormulaArray> arguments) => (name, arguments) switch
    {
        ("transpose", [FormulaArray matrix]) => LinearAlgebra.Transpose(matrix),
        ("solve", [FormulaArray matrix, FormulaArray right]) => new LinearAlgebra(signals).Solve(matrix, right),
        _ when Takes(name, arguments.Count) => FormulaArray.Map(entries => OfNumbers(name, entries), arguments),
        ("min" or "max", _) => throw new InputException(Codes.Formula, $"{name} takes two or more arguments."),
        ("sat", _) => throw new InputException(Codes.Formula, "Write sat(u, limit) or sat(u, low, high)."),
        ("solve", _) => throw new InputException(Codes.Formula, "Write solve(M, b)."),
        ("atan2" or "hypot" or "deadzone", _) => throw new InputException(Codes.Formula, $"{name} takes two arguments."),
        _ => throw new InputException(Codes.Formula, $"{name} takes one argument. Decimals are written with a point."),
    };

    /// <summary>A function of as many numbers as it takes.</summary>
    /// <exception cref="InputException">It has no value.</exception>
    public Formula OfNumbers(string name, params Formula[] arguments) => (name, arguments) switch
    {
        ("min", _) => arguments.Aggregate(Min),
        ("max", _) => arguments.Aggregate(Max),
        ("sat", [Formula value, Formula limit]) => Saturate(value, Negate(limit), limit),
        ("sat", [Formula value, Formula low, Formula high]) => Saturate(value, low, high),
        ("relu", [Formula value]) => Max(value, Formula.Of(0)),
        ("sign", [Formula value]) => new Conditionals(signals).Sign(value),
        ("deadzone", [Formula value, Formula width]) => DeadZone(Shared(value), width),
        ("sinh", [Formula value]) => Hyperbolic(Subtract, Shared(value)),
        ("cosh", [Formula value]) => Hyperbolic(Add, Shared(value)),
        ("hypot", [Formula x, Formula y]) => Hypot(x, y),
        ("asin", [Formula value]) => Arcsine(Shared(value)),
        ("acos", [Formula value]) => Subtract(Divide(Formula.Pi, Two), Arcsine(Shared(value))),
        ("atan2", [Formula y, Formula x]) => Angle(Shared(y), Shared(x)),
        _ => Call(Enum.Parse<Function>(name, ignoreCase: true), arguments.Single()),
    };

    private static bool Takes(string name, int count) => name switch
    {
        "min" or "max" => count >= 2,
        "sat" => count is 2 or 3,
        "atan2" or "hypot" or "deadzone" or "solve" => count == 2,
        _ => count == 1,
    };

    private static Formula DeadZone(Formula value, Formula width) => IsBelow(width, Formula.Of(0)) == true
        ? throw new InputException(Codes.Undefined, "The width of a dead zone cannot be negative.")
        : Subtract(value, Saturate(value, Negate(width), width));

    private static Formula Hyperbolic(Func<Formula, Formula, Formula> join, Formula value) =>
        Divide(join(Call(Function.Exp, value), Call(Function.Exp, Negate(value))), Two);

    private static Formula Hypot(Formula x, Formula y) => Call(Function.Sqrt, Add(Power(x, Two), Power(y, Two)));

    // By the tangent of the half angle, which unlike that of the whole angle is finite at ±1.
    private static Formula Arcsine(Formula sine)
    {
        if (sine.Value?.Abs() > 1)
        {
            throw new InputException(Codes.Undefined, "The argument of asin and acos must lie in [-1, 1].");
        }

        Formula cosine = Call(Function.Sqrt, Subtract(One, Power(sine, Two)));
        return Multiply(Two, Call(Function.Atan, Divide(sine, Add(One, cosine))));
    }

    // The half angle serves all but the negative x axis, where the angle jumps by 2π.
    private static Formula Angle(Formula y, Formula x) => (y.Value?.Sign, x.Value?.Sign) switch
    {
        (_, > 0) => Call(Function.Atan, Divide(y, x)),
        (0, < 0) => Formula.Pi,
        _ => Multiply(Two, Call(Function.Atan, Divide(y, Add(Hypot(x, y), x)))),
    };

    private Formula Shared(Formula argument) => signals.Share(argument, "part");
}
