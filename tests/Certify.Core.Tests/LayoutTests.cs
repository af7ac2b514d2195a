using Mono.Cecil;
using Mono.Cecil.Cil;

namespace RoaCertify.Tests;

/// <summary>What each folder of the library may use, read from the compiled code.</summary>
public sealed class LayoutTests
{
    private const string Root = "RoaCertify";

    private static readonly string[] Order =
    [
        "Exact", "Specs", "Numerics", "Diagnosis", "Storage", "Sdp", "Sos", "Simulation", "Rounding", "Search",
        "Guards", "Pipeline", "Reports",
    ];

    private static readonly string[] TrustedFolders = ["Exact", "Specs"];

    // The types outside any folder that the trusted ones may use. The same rules hold for them.
    private static readonly string[] TrustedRootTypes =
        ["Codes", "Diagnostic", "DiagnosticSeverity", "FileErrors", "Goal", "SafeText", "SourcePosition"];

    private static readonly string[] FloatingPoint =
        ["System.Double", "System.Single", "System.Half", "System.Numerics.Complex"];

    private static readonly ModuleDefinition Core = ModuleDefinition.ReadModule(typeof(Prover).Assembly.Location);

    private static readonly (TypeReference User, TypeReference Used)[] Uses =
    [
        .. Core.GetTypes()
            .SelectMany(type => Mentions(type).SelectMany(Parts).Select(used => (Outermost(type), Outermost(used))))
            .Where(use => FolderOf(use.Item1) is not null)
            .DistinctBy(use => (use.Item1.FullName, use.Item2.FullName)),
    ];

    [Fact]
    public void Each_folder_has_a_place_in_the_order() => Assert.Equal(
        Order.Order(),
        Core.Types.Select(FolderOf).OfType<string>().Where(folder => folder != "").Distinct().Order());

    [Fact]
    public void A_folder_uses_only_earlier_ones() => AssertNoUse((user, used) =>
        FolderOf(user) != "" && Array.IndexOf(Order, FolderOf(used)) > Array.IndexOf(Order, FolderOf(user)));

    [Fact]
    public void Trusted_code_uses_only_trusted_code_the_base_library_and_the_parsers() =>
        AssertNoUse((user, used) => IsTrusted(user) && !IsTrusted(used) && !IsPlatform(used));

    [Fact]
    public void Trusted_code_has_no_floating_point() =>
        AssertNoUse((user, used) => IsTrusted(user) && FloatingPoint.Contains(used.FullName));

    [Theory]
    [InlineData("Spectrum", "MathNet.Numerics.LinearAlgebra.Double.DenseMatrix")]
    [InlineData("ProblemDiagnosis", "MathNet.Numerics.NonConvergenceException")]
    [InlineData("DomainFaults", "System.Double")]
    [InlineData("SpecLoader", "RoaCertify.Diagnosis.NearEquilibrium")]
    public void Uses_are_seen_in_bodies_filters_signatures_and_lambdas(string user, string used) =>
        Assert.Contains(Uses, use => use.User.Name == user && use.Used.FullName == used);

    private static void AssertNoUse(Func<TypeReference, TypeReference, bool> isForbidden)
    {
        string[] found = [.. Uses.Where(use => isForbidden(use.User, use.Used)).Select(use => $"{use}")];
        Assert.True(found.Length == 0, $"Forbidden uses:\n{string.Join('\n', found)}");
    }

    // Empty at the library's root, and null for other assemblies' types and the compiler's own.
    private static string? FolderOf(TypeReference type) =>
        type.Scope == Core && type.Namespace.Split('.') is [Root, .. string[] path] ? path.FirstOrDefault("") : null;

    private static bool IsTrusted(TypeReference type) =>
        FolderOf(type) == "" ? TrustedRootTypes.Contains(type.Name) : TrustedFolders.Contains(FolderOf(type));

    private static bool IsPlatform(TypeReference type) => type.Scope == Core
        ? FolderOf(type) is null
        : type.Namespace.Split('.') is ["System" or "YamlDotNet" or "nietras", ..] or ["Microsoft", "CodeAnalysis", ..] or [Root, "Checker", ..];

    private static TypeReference Outermost(TypeReference type) => type.IsNested ? Outermost(type.DeclaringType) : type;

    // The named types in an array, a reference or a generic instance.
    private static IEnumerable<TypeReference> Parts(TypeReference? type) => type switch
    {
        null or GenericParameter or FunctionPointerType => [],
        GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
        TypeSpecification wrapper => Parts(wrapper.ElementType),
        _ => [type],
    };

    private static IEnumerable<TypeReference?> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Signature),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => Mentions(method.Body)),
    ];

    private static IEnumerable<TypeReference?> Mentions(MethodBody body) =>
    [
        .. body.Variables.Select(variable => variable.VariableType),
        .. body.ExceptionHandlers.Select(handler => handler.CatchType),
        .. body.Instructions.SelectMany(Mentions),
    ];

    private static IEnumerable<TypeReference?> Mentions(Instruction instruction) => instruction switch
    {
        { Operand: TypeReference type } => [type],
        { Operand: FieldReference field } => [field.DeclaringType, field.FieldType],
        { Operand: MethodReference method } => Signature(method),
        { OpCode.Code: Code.Ldc_R4 or Code.Ldc_R8 or Code.Conv_R4 or Code.Conv_R8 or Code.Conv_R_Un } =>
            [Core.TypeSystem.Double],
        _ => [],
    };

    private static IEnumerable<TypeReference?> Signature(MethodReference method) =>
    [
        method.DeclaringType,
        method.ReturnType,
        .. method.Parameters.Select(parameter => parameter.ParameterType),
        .. (method as GenericInstanceMethod)?.GenericArguments ?? [],
    ];
}
