using System.Globalization;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;

namespace RoaCertify.Tests.Specs;

public class FormulaTests
{
    [Theory]
    [InlineData("0.1*x", "1/10*x")]
    [InlineData("0.12345678901234567890123*x", "12345678901234567890123/100000000000000000000000*x")]
    [InlineData("-1E0*x + .5*y + 2.e-1 + 010", "-x + 1/2*y + 51/5")]
    [InlineData("-x^2", "-(x*x)")]
    [InlineData("x**2 - -y", "x^2 + y")]
    [InlineData("2.*x.^2.*y./4", "1/2*x^2*y")]
    [InlineData("−x² + 2·x×y ÷ 4 – 1e−3", "-x^2 + 1/2*x*y - 1/1000")]
    [InlineData("x - y - 1", "x - (y + 1)")]
    [InlineData("x/2/4*3", "3/8*x")]
    [InlineData("2^-2*x + 10⁻¹", "1/4*x + 1/10")]
    [InlineData("x^(1 + 2) + 6.25^0.5 + 4^(-3/2)", "x^3 + 5/2 + 1/8")]
    [InlineData("sqrt(9/4)*x + abs(-2) + min(3, 1, 2) + max(1, 4) + sat(5, 2) + sat(-5, -1, 3)", "3/2*x + 8")]
    [InlineData("cos(0)*x + sin(0) + exp(0)*y + log(1)", "x + y")]
    [InlineData("x + 0*sin(y)", "x")]
    public void A_formula_has_its_exact_meaning(string formula, string expected) =>
        Assert.Equal(Spec.Polynomial(expected), Read(formula).ToPolynomial());

    [Theory]
    [InlineData("x^-2", 0.25)]
    [InlineData("x^1.5", 2.8284271247461903)]
    [InlineData("3^x", 9)]
    [InlineData("8^(1/3)", 2)]
    [InlineData("sin(π/6) + cos(pi) + tan(x) + atan(x) + tanh(x)", -0.6138635653916116)]
    [InlineData("sat(-3*x, 1) + sat(x, 0, 5) + min(x, y) + abs(y)", 1)]
    public void A_formula_that_is_no_polynomial_has_the_right_value(string formula, double expected) =>
        Assert.Equal(expected, CompiledExpression.From(Read(formula)).Evaluate([2, -1]), 12);

    [Fact]
    public void A_zero_factor_does_not_hide_a_pole() => Assert.Contains(Read("x + 0*(1/y)").Nodes(), node => node is Expression.Binary { Operator: BinaryOperator.Divide });

    [Fact]
    public void A_long_sum_keeps_every_sign()
    {
        string sum = string.Concat(Enumerable.Range(1, 5000).Select(k => k % 2 == 0 ? $" + {k}*x" : $" - {k}*x"));
        Assert.Equal(Spec.Polynomial("2500*x"), Read("0" + sum).ToPolynomial());
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void The_locale_changes_nothing(string culture)
    {
        CultureInfo.CurrentCulture = new(culture);
        Assert.Equal(Spec.Polynomial("-1234/1000*x"), Read("-1.234e-0*x").ToPolynomial());
        Assert.True(Spec.Valid(Spec.Plane + "time: DISCRETE").System.Discrete);
    }

    [Fact]
    public void Random_formulas_agree_with_the_checkers_parser()
    {
        Random random = new(1);
        for (int i = 0; i < 500; i++)
        {
            string formula = Random(random, 3);
            Assert.Equal(Spec.Polynomial(formula), Read(formula).ToPolynomial());
        }

        static string Random(Random random, int depth) => random.Next(depth == 0 ? 3 : 9) switch
        {
            0 => "x",
            1 => "y",
            2 => $"{random.Next(3)}.{random.Next(2) * 25}",
            3 => $"-{Random(random, depth - 1)}",
            4 => $"({Random(random, depth - 1)})^{random.Next(4)}",
            5 => $"{Random(random, depth - 1)}/{random.Next(1, 5)}",
            _ => $"({Random(random, depth - 1)} {"+-*"[random.Next(3)]} {Random(random, depth - 1)} {"+-*"[random.Next(3)]} {Random(random, depth - 1)})",
        };
    }

    [Theory]
    [InlineData("2‸x", "ROA0010", "2*x")]
    [InlineData("(x + 1)‸(y + 1)", "ROA0010", "operator is missing")]
    [InlineData("‸x(y + 1)", "ROA0011", "x*(...)")]
    [InlineData("0‸,5*x", "ROA0009", "decimal comma")]
    [InlineData("sat(x, 0‸,5)", "ROA0009", "decimal comma")]
    [InlineData("1 ‸000*x", "ROA0010", "thousands separator")]
    [InlineData("-‸X", "ROA0011", "Did you mean 'x'? Upper and lower case differ")]
    [InlineData("‸ln(x)", "ROA0011", "is log")]
    [InlineData("‸sinn(x)", "ROA0011", "Did you mean 'sin'")]
    [InlineData("‸sat(x)", "ROA0010", "sat(u, limit)")]
    [InlineData("‸sat(x, 1, -1)", "ROA0015", "lower limit")]
    [InlineData("x^2‸^3", "ROA0010", "(a^b)^c")]
    [InlineData("x‸^y", "ROA0015", "whole number")]
    [InlineData("x‸/(1 - 1)", "ROA0015", "divides by zero")]
    [InlineData("‸1/(x - x)", "ROA0015", "always zero")]
    [InlineData("x*‸sqrt(-1)", "ROA0015", "negative")]
    [InlineData("‸sqrt(3 - pi)", "ROA0015", "no value")]
    [InlineData("-‸(x + y", "ROA0010", "never closed")]
    [InlineData("x +‸", "ROA0010", "ends")]
    [InlineData("-x‸;", "ROA0010", "';'")]
    [InlineData("x ‸<= 1", "ROA0010", "not an inequality")]
    [InlineData("x‸\u200B + y", "ROA0010", "U+200B")]
    [InlineData("\"x + ‸z\"", "ROA0011", "'z'")]
    [InlineData(">- # z\n    x +\n    2*‸z", "ROA0011", "'z'")]
    [InlineData("x +\n      y*‸z", "ROA0011", "'z'")]
    [InlineData("-x + 0‸·5*x^3", "ROA0010", "decimal point or a product")]
    public void A_fault_is_named_at_its_column(string formula, string code, string words) => Spec.AssertError(With(formula), code, words);

    private static string With(string formula) => $"states: [x, y]\ndynamics:\n  y: -y\n  x: {formula}\n";

    private static Expression Read(string formula) => Spec.Valid(With(formula)).System.Dynamics[0];
}
