using System.Globalization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Sections;

namespace RoaCertify.Tests.Specs;

public sealed class ExactReadingTests
{
    [Theory]
    [InlineData(2, false, true)]
    [InlineData(3, false, false)]
    [InlineData(2, true, true)]
    [InlineData(3, true, false)]
    public void A_proposed_equilibrium_is_taken_only_if_it_is_one(int anchor, bool isBox, bool isTaken)
    {
        const string Text = "states: [x]\ndynamics: {x: 2 - x}\nequilibrium: {near: {x: 1}}";
        Equilibrium proposal = new([anchor], Radius: isBox ? [Rational.Dyadic(1, -80)] : null);
        SpecResult result = SpecReader.Parse(Text, "loop.yaml", SpecOverrides.None, new Proposer(proposal));
        Assert.Equal(isTaken ? [] : [Codes.NoEquilibriumNear], result.Diagnostics.Select(fault => fault.Code));
    }

    [Theory]
    [InlineData("3.141592653589793")]
    [InlineData("3.14159265358979323846")]
    [InlineData("3.1415926535897933")]
    [InlineData("3.1415926535897934")]
    [InlineData("3.1415926535897928")]
    [InlineData("+.5")]
    [InlineData("-.25E+2")]
    [InlineData(" 7. ")]
    [InlineData("17976931348623158e292")]
    [InlineData("17976931348623159e292")]
    [InlineData(".")]
    [InlineData("1e")]
    [InlineData("1,5")]
    [InlineData("NaN")]
    public void A_setting_is_the_number_that_the_platform_reads(string text)
    {
        Scalar scalar = new(new SourceText(text, "settings.json"), 0, text, isPlain: true);
        Setting setting = new(new Entry(scalar, scalar), []);
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
        Assert.Equal(isNumber && double.IsFinite(expected) ? expected : null, setting.Number?.ToDouble());
        Assert.Equal(expected == Math.PI, setting.RoundsToPi);
    }

    private sealed class Proposer(Equilibrium proposal) : IEquilibriumFinder
    {
        public Equilibrium? Refine(
            DynamicalSystem system, IReadOnlyList<Expression> shapes, IReadOnlyDictionary<string, SourcePosition> places) => proposal;

        public Func<Rational[], Equilibrium?> Follow(
            DynamicalSystem system, Rational[] central, IReadOnlyList<Expression>? formulas, IReadOnlyDictionary<string, SourcePosition> places) =>
            _ => proposal;

        public string ExplainFormula(DynamicalSystem system, Equilibrium point, Rational[] parameters) => "";
    }
}
