using System.Globalization;

namespace RoaCertify.Tests.CSharp;

public class RandomMethodTests
{
    private const string Helpers = """
        const double K = 3 / 2 * 0.7;
        static readonly double[] T = [0.5, -1.25, 2];
        static double Limit(double v, double most = 1.5) { if (v > most) return most; return v < -most ? -most : v; }
        static (double, double) Turn(double a, double b) => a > 0.37 ? (b, -a) : (a, b);
        """;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Random_methods_have_the_values_of_their_formulas(int seed)
    {
        Writer writer = new(new(seed));
        string[] methods = [.. Enumerable.Range(0, 40).Select(writer.Method)];
        Type compiled = Code.Compile(Code.Class(Helpers + string.Concat(methods)));
        foreach ((int k, string method) in methods.Index())
        {
            Code.AssertSameValues(Code.Class(Helpers + method), compiled, $"F{k}", atTies: false);
        }
    }

    // Each test has a bound that no other number equals, so rounding decides no branch.
    private sealed class Writer(Random random)
    {
        private int _loops;

        public string Method(int number) =>
            $"public static double F{number}(double x, double y) {{ double a = x, b = 1; int n = 7; {Block(2, false)} return a - b + n; }}\n";

        private string Pick(params Func<string>[] choices) => choices[random.Next(choices.Length)]();

        private string Word(params string[] words) => words[random.Next(words.Length)];

        private string Number() => (random.Next(1, 30) / 10.0).ToString("0.0", CultureInfo.InvariantCulture);

        private string Bound() => Word("", "-") + Number() + "137";

        private string Variable() => Word("x", "y", "a", "b");

        private string Block(int depth, bool inLoop) =>
            string.Join(' ', Enumerable.Range(0, random.Next(1, 4)).Select(_ => Statement(depth, inLoop)));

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
}
