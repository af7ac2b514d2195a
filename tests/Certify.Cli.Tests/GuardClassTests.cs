using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Guards;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Cli.Tests;

public sealed class GuardClassTests
{
    [Theory]
    [InlineData("van-der-pol")]
    [InlineData("paper-example-1")]
    [InlineData("paper-example-3")]
    [InlineData("uncertain-shifted")]
    public void The_guard_is_tight_and_never_true_outside_the_exact_region(string name) => HoldAgainstExactArithmetic(Stored(name));

    [Fact]
    public void The_same_holds_far_from_the_origin_in_badly_matched_units()
    {
        Claim claim = Stored("van-der-pol");
        Polynomial[] old = [Formula("1000*(x1 - 1000/3)"), Formula("(x2 + 0.1)/1e6")];
        Claim moved = claim with
        {
            System = claim.System with { Equilibrium = new([new Rational(1000, 3), new Rational(-1, 10)]) },
            Region = new([claim.Region.Pieces[0].Substitute(old)], 1, 11_000_000_000_000),
        };

        HoldAgainstExactArithmetic(moved, [1e-3, 1e6]);

        static Polynomial Formula(string text) => ExpressionParser.Parse(text, ["x1", "x2"]).ToPolynomial()!;
    }

    [Fact]
    public void Values_that_are_not_ordinary_numbers_are_safe_and_nothing_is_allocated()
    {
        Func<double[], bool> contains = Contains(Stored("van-der-pol"));
        double[] inside = [double.Epsilon, -1e-200];

        Assert.All([double.NaN, double.PositiveInfinity, double.MinValue, 1e60], value => Assert.False(contains([value, 0]) || contains([0, value])));
        Assert.Throws<ArgumentException>(() => contains([0]));
        Assert.True(contains(inside));
        long before = GC.GetAllocatedBytesForCurrentThread();
        contains(inside);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Awkward_names_compile_and_constants_are_the_nearest_doubles()
    {
        const string Spec = "states: [class, _z0, θ]\nconstants: {int: 0.1, Constants: -1/3, tiny: 7e-300}\ndynamics: {class: -class, _z0: -_z0, θ: -θ}";
        Problem problem = SpecLoader.Parse(Spec, "a.yaml", SpecOverrides.None).Problem!;
        Claim claim = new(problem.System, new([Polynomial.Sum([.. Enumerable.Range(0, 3).Select(j => Polynomial.Variable(j).Pow(2))])], 1, 2), Polynomial.Zero, false, [], []);

        Type guard = Compile(problem, claim);

        Assert.Equal(
            [("int", 0.1), ("Constants_", -1.0 / 3), ("tiny", 7e-300)],
            guard.GetNestedType("Constants")!.GetFields().Select(field => (field.Name, (double)field.GetRawConstantValue()!)));
    }

    // The true region is |x − r| < 1.
    [Fact]
    public void With_a_moving_equilibrium_the_plain_test_holds_for_all_values_and_another_takes_them()
    {
        using Scratch folder = new();
        ProveResult result = Prover.Prove(
            folder.Write("loop.yaml", """
                states: [x]
                parameters: {r: [-0.3, 0.3]}
                equilibrium: {x: r}
                dynamics: {x: -(x - r) + (x - r)^3}
                require: {contains: [offsets: {x: [-0.95, 0.95]}]}
                """),
            new() { ProofDirectory = folder["proofs"] });
        Type guard = Compile(result.Problem!, result.Cover!);
        Func<double, bool> forAll = guard.GetMethod("Contains", [typeof(double)])!.CreateDelegate<Func<double, bool>>();
        Func<double, double, bool> forOne = guard.GetMethod("Contains", [typeof(double), typeof(double)])!.CreateDelegate<Func<double, double, bool>>();

        Assert.Equal([true, true, false, false], new[] { 0, -0.6, 0.7, -0.7 }.Select(forAll));
        Assert.Equal([true, false, true, false], new[] { (1.2, 0.3), (1.3, 0.3), (-1.2, -0.3), (-0.7, 0.3) }.Select(at => forOne(at.Item1, at.Item2)));
        Assert.False(forOne(0.31, 0.31) || forOne(0, double.NaN));
    }

    // Along each ray, bisect down to neighbouring doubles for the last state that the guard accepts.
    private static void HoldAgainstExactArithmetic(Claim claim, double[]? units = null)
    {
        Func<double[], bool> contains = Contains(claim);
        Random random = new(5);
        for (int ray = 0; ray < 300; ray++)
        {
            double[] direction = [.. claim.System.States.Select((_, j) => (units?[j] ?? 1) * (random.NextDouble() - 0.5))];
            (double low, double high) = (0, 1e6);
            for (int step = 0; step < 90; step++)
            {
                double middle = (low + high) / 2;
                (low, high) = contains(At(middle)) ? (middle, high) : (low, middle);
            }

            Assert.True(contains(At(low)) && IsInside(At(low)));
            Assert.False(IsInside(At(low * (1 + 1e-7))));

            double[] At(double t) => [.. direction.Select((d, j) => claim.System.Equilibrium.Anchor[j].ToDouble() + (t * d))];
        }

        bool IsInside(double[] state) => claim.Region.Pieces.All(piece => piece.Evaluate([.. state.Select(x => Conversions.RoundToBits(x, 53))]) <= claim.Region.Level);
    }

    private static Claim Stored(string name) => ProofChecker.CheckFile(Path.Combine(Checkout.Root, "tests", "proofs", "valid", name + ".json")).Cover!.Cells[0].Claim;

    private static Func<double[], bool> Contains(Claim claim) =>
        Compile(new("", new("", 1, 1), claim.System, [], [], new()), claim).GetMethod("Contains", [typeof(double[])])!.CreateDelegate<Func<double[], bool>>();

    private static Type Compile(Problem problem, Claim claim) => Compile(problem, new Proof(claim, new([], [], [])));

    private static Type Compile(Problem problem, Cover cover)
    {
        SyntaxTree source = CSharpSyntaxTree.ParseText(GuardClass.Write("Flight.Loop", problem, cover), new CSharpParseOptions(LanguageVersion.CSharp7_3, DocumentationMode.Diagnose));
        using MemoryStream image = new();
        EmitResult result = CSharpCompilation
            .Create("Guard", [source], [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)], new(OutputKind.DynamicallyLinkedLibrary))
            .Emit(image);
        Assert.Empty(result.Diagnostics);
        return Assembly.Load(image.ToArray()).GetType("Flight.Loop")!;
    }
}
