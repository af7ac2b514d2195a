using System.Globalization;

namespace RoaCertify.Tests.CSharp;

/// <summary>Writes random C#. Each test has a bound that no other number equals, so rounding decides no branch.</summary>
/// <param name="random">The source of choices.</param>
/// <param name="hasFields">Whether the code also reads and writes the members in <see cref="Fields"/>.</param>
internal sealed class CodeWriter(Random random, bool hasFields = false)
{
    public const string Helpers = """
        const double K = 3 / 2 * 0.7;
        static readonly double[] T = [0.5, -1.25, 2];
        static double Limit(double v, double most = 1.5) { if (v > most) return most; return v < -most ? -most : v; }
        static (double, double) Turn(double a, double b) => a > 0.37 ? (b, -a) : (a, b);
        """;

    public const string Fields = """
        double _p = 0.25;
        static double s_q;
        double R { get; set; } = -1;
        readonly double[] _h = new double[2];
        double Limited { get => _p; set => _p = Math.Clamp(value, -2, 2); }
        double Bump(double v) { if (v > 1.3137) return R; R += v / 2; return _p--; }
        static void Leak(ref double z, double v) => z = z / 2 + v;
        """;

    private int _loops;

    public string Method(int number) =>
        $"public static double F{number}(double x, double y) {{ double a = x, b = 1; int n = 7; {Block(2, false)} return a - b + n; }}\n";

    public string Class(int number) => $"class C{number} {{ {Helpers} {Fields} "
        + $"public double F(double x, double y) {{ double a = x, b = 1; int n = 7; {Change()} {Block(2, false)} return a - b + _p; }} }}\n";

    private string Pick(params Func<string>[] choices) => choices[random.Next(choices.Length)]();

    private string Word(params string[] words) => words[random.Next(words.Length)];

    private string Number() => (random.Next(1, 30) / 10.0).ToString("0.0", CultureInfo.InvariantCulture);

    private string Bound() => Word("", "-") + Number() + "137";

    private string Variable() => hasFields && random.Next(2) == 0 ? Word(Field(), "R", "Limited") : Word("x", "y", "a", "b");

    private string Field() => Word("_p", "this._p", "s_q", "_h[0]", "_h[1]");

    private string Change() => Pick(
        () => $"{Word(Field(), "R", "Limited")} {Word("=", "+=", "-=")} {Value(1)};",
        () => $"{Word("a", Field())} += {Variable()} - Bump({Value(0)});",
        () => $"if ({Test()} {Word("&&", "||")} Bump({Value(0)}) > {Bound()}) {Field()} = {Value(0)};",
        () => $"Leak(ref {Field()}, {Value(1)});",
        () => $"({Field()}, R) = (R, {Value(0)});");

    private string Block(int depth, bool inLoop) =>
        string.Join(' ', Enumerable.Range(0, random.Next(1, 4)).Select(_ => Line(depth, inLoop)));

    private string Line(int depth, bool inLoop) => hasFields && random.Next(3) == 0 ? Change() : Statement(depth, inLoop);

    private string Statement(int depth, bool inLoop) => depth == 0 || random.Next(3) == 0
        ? Pick(
            () => $"{Word("a", "b")} {Word("=", "+=", "-=")} {Value(2)};",
            () => $"n = (n * 5 + {random.Next(9)}) / 3 % 11;",
            () => $"(a, b) = Turn({Value(1)}, a);")
        : Pick(
            () => $"if ({Test()}) {{ {Block(depth - 1, inLoop)} }} else {{ {Block(depth - 1, inLoop)} }}",
            () => $"if ({Test()}) {(inLoop ? Word("break;", "continue;") : $"return {Value(1)};")}",
            () => Loop($"i{_loops++}", depth),
            () => $"switch (n % 3) {{ case 0: {Block(0, false)} break; case 1: case -1: b = {Value(1)}; break; }}");

    private string Loop(string index, int depth) =>
        $"for (int {index} = 0; {index} < 2; {index}++) {{ b += T[{index}]; {Statement(depth - 1, inLoop: true)} }}";

    private string Test() => Pick(
        () => $"{Value(1)} {Word("<", "<=", ">", ">=")} {Bound()}",
        () => $"Math.Abs({Variable()}) {Word("<", ">=")} {Number()}137",
        () => $"!({Variable()} > {Bound()} {Word("&&", "||", "^")} {Variable()} < {Bound()})");

    private string Value(int depth) => depth == 0
        ? Pick(Variable, Variable, Variable, Number, () => Word("K", "T[2]", "(n / 2)", "Math.PI"))
        : Pick(
            () => $"({Value(depth - 1)} {Word("+", "-")} {Value(depth - 1)})",
            () => $"({Word("x", "y", Number())} * {Value(depth - 1)})",
            () => $"({Value(depth - 1)} / (2 + Math.Cos({Value(depth - 1)})))",
            () => $"Math.{Word("Sin", "Tanh", "Atan", "Abs")}({Value(depth - 1)})",
            () => $"Math.{Word("Min", "Max")}({Value(depth - 1)}, 1.0 * {Value(depth - 1)})",
            () => $"{Word("Limit(", "Limit(most: 0.5, v: ")}{Value(depth - 1)})",
            () => $"Math.Clamp({Value(depth - 1)}, -1.0, {Number()})",
            () => $"({Variable()} > {Bound()} ? {Value(depth - 1)} : {Value(depth - 1)})",
            () => $"({Variable()} switch {{ < -0.9137 => {Value(0)}, > 1.1137 => {Value(0)}, _ => {Value(depth - 1)} }})");
}
