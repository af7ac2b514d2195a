using CsCheck;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;

namespace RoaCertify.Tests.Numerics;

public class CompiledExpressionTests
{
    private static readonly Expression Everything = ExpressionParser.Parse(
        "sin(x)*cos(y) - tan(x/4) + atan(x*y) + tanh(y)/exp(x) + log(2 + x)*sqrt(2 + y) + abs(x)^3 + min(x, y) - max(x, 2*y) + sat(3*x, 1) - pi", ["x", "y"]);

    [Fact]
    public void Every_operation_has_its_value_and_its_slope()
    {
        CompiledExpression compiled = CompiledExpression.From(Everything);
        Random random = new(1);
        double[] gradient = new double[2];
        for (int trial = 0; trial < 200; trial++)
        {
            (double x, double y) = ((2 * random.NextDouble()) - 1, (2 * random.NextDouble()) - 1);
            Assert.Equal(Direct(x, y), compiled.Gradient([x, y], gradient), 1e-13);
            Assert.Equal((Direct(x + 1e-7, y) - Direct(x - 1e-7, y)) / 2e-7, gradient[0], 1e-6);
            Assert.Equal((Direct(x, y + 1e-7) - Direct(x, y - 1e-7)) / 2e-7, gradient[1], 1e-6);
        }

        static double Direct(double x, double y) => (Math.Sin(x) * Math.Cos(y)) - Math.Tan(x / 4) + Math.Atan(x * y) + (Math.Tanh(y) / Math.Exp(x))
            + (Math.Log(2 + x) * Math.Sqrt(2 + y)) + Math.Pow(Math.Abs(x), 3) + Math.Min(x, y) - Math.Max(x, 2 * y) + Math.Clamp(3 * x, -1, 1) - Math.PI;
    }

    [Fact]
    public void A_polynomial_is_within_its_error_bound_of_the_exact_value()
    {
        Polynomial polynomial = ExpressionParser.Parse("(x - 0.1*y - 1)^9", ["x", "y"]).ToPolynomial()!;
        CompiledExpression compiled = CompiledExpression.From(polynomial);
        Gen.Double[-2, 2].Array[2].Sample(
            point =>
            {
                (double[] value, double[] error) = (new double[1], new double[1]);
                compiled.EvaluateWithError(point, value, error);
                Assert.Equal(polynomial.Evaluate([.. point.Select(x => Conversions.RoundToBits(x, 53))]).ToDouble(), value[0], error[0]);
                Assert.InRange(error[0], 0, 1e-8);
            },
            seed: "0000000000a1",
            threads: 1);
    }

    [Fact]
    public void A_shared_part_is_computed_once()
    {
        Expression doubled = Enumerable.Range(0, 100).Aggregate((Expression)new Expression.Variable(0), (part, _) => new Expression.Binary(BinaryOperator.Add, part, part));

        Assert.Equal(Math.Pow(2, 100), CompiledExpression.From(doubled).Evaluate([1]));
    }
}
