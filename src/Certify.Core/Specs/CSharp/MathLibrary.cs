using System.Numerics;
using Microsoft.CodeAnalysis;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;
using static RoaCertify.Specs.Formulas.Arithmetic;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The members of Math and MathF, and their twins on double, float and the integer types, as exact functions.
/// </summary>
internal sealed class MathLibrary(Machine machine)
{
    private static readonly string[] AsInSpecs =
        ["Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Tanh", "Exp", "Log", "Sqrt", "Abs"];

    private readonly Functions _functions = new(machine.Signals);

    public static Real Constant(IFieldSymbol field) => (IsMath(field) ? field.Name : "") switch
    {
        "PI" or "Pi" => new(Formula.Pi),
        "Tau" => new(Multiply(Formula.Of(2), Formula.Pi)),
        "E" => new(Call(Function.Exp, Formula.Of(1))),
        _ => throw Machine.Unsupported(
            $"{Label(field)} belongs to floating point, and a proof is in real arithmetic. Write a finite number."),
    };

    /// <exception cref="InputException">The method has no formula.</exception>
    public CodeValue Apply(IMethodSymbol method, CodeValue[] arguments) =>
        !IsMath(method) || !method.IsStatic ? throw NoFormula(method)
        : method.Parameters.All(parameter => parameter.Type.IsReal()) ? OnReals(method, [.. arguments.Select(machine.AsReal)])
        : method.Parameters.All(parameter => parameter.Type.Range() is not null) ? OnIntegers(method, arguments, [])
        : throw NoFormula(method);

    private static bool IsMath(ISymbol member) => member.ContainingType is { } type
        && (type.IsReal() || type.Range() is not null || type.ToDisplayString() is "System.Math" or "System.MathF");

    private static string Label(ISymbol member) => $"{member.ContainingType.Name}.{member.Name}";

    private static InputException NoFormula(IMethodSymbol method) => Machine.Unsupported(
        IsMath(method) && method.Name is "Floor" or "Ceiling" or "Round" or "Truncate" or "IEEERemainder"
            ? $"{Label(method)} has a jump at every step, and a proof cannot follow that. Prove a method without the rounding."
            : $"{Label(method)} has no formula. Use arithmetic, the usual functions of Math, and methods of the listed files.");

    private CodeValue OnIntegers(IMethodSymbol method, CodeValue[] open, BigInteger[] known) => open.Length > 0
        ? machine.Each(open[0], each => OnIntegers(method, open[1..], [.. known, Operators.NumberOf(each)]))
        : Operators.InRange(
            (method.Name, known) switch
            {
                ("Abs", [BigInteger n]) => BigInteger.Abs(n),
                ("Sign", [BigInteger n]) => n.Sign,
                ("Min", [_, _]) => known.Min(),
                ("Max", [_, _]) => known.Max(),
                ("Clamp", [BigInteger n, BigInteger low, BigInteger high]) when low <= high => BigInteger.Clamp(n, low, high),
                _ => throw NoFormula(method),
            },
            method.ReturnType);

    private CodeValue OnReals(IMethodSymbol method, Formula[] arguments)
    {
        Formula zero = Formula.Of(0);
        return (method.Name, arguments) switch
        {
            ("IsNaN" or "IsInfinity" or "IsPositiveInfinity" or "IsNegativeInfinity", [Formula x]) => IfDefined(x, False),
            ("IsFinite", [Formula x]) => IfDefined(x, True),
            ("Sign", [Formula x]) => machine.If(
                machine.IsBelow(zero, x),
                () => new Whole(1),
                () => machine.If(machine.IsBelow(x, zero), () => new Whole(-1), () => new Whole(0))),
            ("SinCos", [Formula x]) => Row([new Real(Call(Function.Sin, x)), new Real(Call(Function.Cos, x))]),
            _ => new Real(ToFormula(method, arguments)),
        };
    }

    private Truth IfDefined(Formula number, Truth answer)
    {
        machine.AssumeDefined(number);
        return answer;
    }

    private Formula ToFormula(IMethodSymbol method, Formula[] arguments) => (method.Name, arguments) switch
    {
        (string name, [_]) when AsInSpecs.Contains(name) => _functions.OfNumbers(name.ToLowerInvariant(), arguments),
        ("Min" or "Max" or "Atan2" or "Hypot", [_, _]) => _functions.OfNumbers(method.Name.ToLowerInvariant(), arguments),
        ("Clamp", [Formula x, Formula low, Formula high]) => Saturate(x, low, high),
        ("Pow", [Formula x, Formula y]) => Power(x, y),
        ("Log", [Formula x, Formula radix]) => Logarithm(x, radix),
        ("Log10", [Formula x]) => Logarithm(x, Formula.Of(10)),
        ("Log2", [Formula x]) => Logarithm(x, Formula.Of(2)),
        ("FusedMultiplyAdd", [Formula x, Formula y, Formula z]) => Add(Multiply(x, y), z),
        ("Lerp", [Formula from, Formula to, Formula share]) => Add(from, Multiply(Subtract(to, from), share)),
        ("DegreesToRadians", [Formula x]) => Multiply(x, Divide(Formula.Pi, Formula.Of(180))),
        ("RadiansToDegrees", [Formula x]) => Multiply(x, Divide(Formula.Of(180), Formula.Pi)),

        // Real numbers have no −0.
        ("CopySign", [Formula x, Formula y]) when Call(Function.Abs, x) is Formula size =>
            new Conditionals(machine.Signals).If(y, Formula.Of(0), Negate(size), size),
        _ => throw NoFormula(method),
    };

    private static Formula Logarithm(Formula x, Formula radix) => Divide(Call(Function.Log, x), Call(Function.Log, radix));
}
