using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using RoaCertify.Specs.Formulas;
using SpecText = RoaCertify.Specs.Documents.SourceText;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The files that a spec lists, compiled with the core library and the generated constants. Nothing is emitted or
/// run.
/// </summary>
internal sealed class SourceSet
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.Latest, DocumentationMode.None);

    private static readonly MetadataReference CoreLibrary = MetadataReference.CreateFromFile(typeof(object).Assembly.Location);

    private readonly Dictionary<SyntaxTree, SpecText> _files;
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private readonly Dictionary<string, FormulaArray> _constants = [];
    private readonly HashSet<SyntaxNode> _read = [];
    private readonly HashSet<ISymbol> _folded = new(SymbolEqualityComparer.Default);
    private readonly ILookup<string, SimpleNameSyntax> _names;
    private readonly bool _classesAreKnown;
    private SyntaxTree? _generatedInUse;

    /// <exception cref="InputException">A file has a syntax error.</exception>
    public SourceSet(IEnumerable<SpecText> files, GeneratedConstants generated)
    {
        _files = files.DistinctBy(file => Path.GetFullPath(file.Path)).ToDictionary(ParseWithinLimits);
        _classesAreKnown = generated.Classes is not null;
        RequireNoErrors(Trees.SelectMany(tree => tree.GetDiagnostics()));
        _names = Trees.SelectMany(tree => tree.GetRoot().DescendantNodes())
            .OfType<SimpleNameSyntax>()
            .ToLookup(name => name.Identifier.ValueText);
        Compilation = CSharpCompilation.Create(
            "controller",
            [.. Trees, Parse("global using System; global using System.Collections.Generic;")],
            [CoreLibrary],
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, concurrentBuild: false));

        SimpleNameSyntax[] mentions = [.. Names("Constants")];
        if (mentions.Length > 0)
        {
            IEnumerable<SyntaxNode?> accesses = mentions.Select(name => Qualified(name).Parent);
            IEnumerable<SimpleNameSyntax> members = accesses.OfType<MemberAccessExpressionSyntax>().Select(each => each.Name);
            _constants = generated.Members(members.Select(member => member.Identifier.ValueText).ToHashSet());
            string[] classes = [.. generated.Classes ?? mentions.Select(ClassAround).OfType<string>().Distinct()];
            Compilation = Compilation.AddSyntaxTrees(classes.Select(name => Parse(GeneratedConstants.Source(name, _constants))));
            _models.Clear();
        }
    }

    public CSharpCompilation Compilation { get; }

    public IEnumerable<SyntaxTree> Trees => _files.Keys;

    /// <summary>The declarations that a formula has been taken from.</summary>
    public IReadOnlySet<SyntaxNode> Read => _read;

    /// <summary>Every place where a name is used.</summary>
    public IEnumerable<SimpleNameSyntax> Names(string name) => _names[name];

    /// <summary>A name with what qualifies it.</summary>
    public static SyntaxNode Qualified(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access,
        MemberBindingExpressionSyntax binding => binding,
        QualifiedNameSyntax qualified when qualified.Right == name => qualified,
        _ => name,
    };

    public SemanticModel ModelOf(SyntaxNode node) =>
        _models.GetValueOrDefault(node.SyntaxTree) ?? (_models[node.SyntaxTree] = Compilation.GetSemanticModel(node.SyntaxTree));

    public SourcePosition PositionOf(SyntaxTree tree, int offset) => _files[tree].PositionOf(offset);

    public SourcePosition PositionOf(SyntaxNode node) => PositionOf(node.SyntaxTree, node.SpanStart);

    public InputException Unsupported(SyntaxNode node, string message) => new(Codes.UnsupportedCode, message, PositionOf(node));

    /// <summary>The declaration of a symbol in the listed files, if it has one. It must compile.</summary>
    /// <exception cref="InputException">It does not.</exception>
    public SyntaxNode? Declaration(ISymbol symbol)
    {
        IEnumerable<SyntaxReference> places = symbol.DeclaringSyntaxReferences;
        SyntaxNode? node = places.FirstOrDefault(place => _files.ContainsKey(place.SyntaxTree))?.GetSyntax();

        // A parameter of a primary constructor does not bring its whole class with it.
        bool isOfType = node is ParameterSyntax { Parent.Parent: TypeDeclarationSyntax };
        SyntaxNode? member = isOfType ? node : node?.FirstAncestorOrSelf<MemberDeclarationSyntax>();
        if (member is not null && _read.Add(member))
        {
            RequireNoErrors(ModelOf(member).GetDiagnostics(member.Span));
        }

        return node;
    }

    /// <summary>Counts as read the declarations of all constants that the compiler has folded into a value.</summary>
    /// <exception cref="InputException">One does not compile.</exception>
    public void ReadConstantsOf(IOperation folded)
    {
        Stack<IOperation> pending = new([folded]);
        while (pending.TryPop(out IOperation? value))
        {
            IEnumerable<IFieldReferenceOperation> uses = value.DescendantsAndSelf().OfType<IFieldReferenceOperation>();
            foreach (IFieldSymbol field in uses.Select(use => use.Field).Where(_folded.Add))
            {
                // A member of an enum is counted on from those before it.
                ISymbol source = field.ContainingType.TypeKind == TypeKind.Enum ? field.ContainingType : field;
                foreach (SyntaxNode clause in Declaration(source)?.DescendantNodes().OfType<EqualsValueClauseSyntax>() ?? [])
                {
                    pending.Push(ModelOf(clause).GetOperation(clause)!);
                }
            }
        }
    }

    /// <summary>The exact value of a generated constant, or null for any other field.</summary>
    /// <exception cref="InputException">Two classes would both have to be the generated one.</exception>
    public FormulaArray? Generated(IFieldSymbol field, SyntaxNode use)
    {
        if (field.DeclaringSyntaxReferences is not [{ SyntaxTree: SyntaxTree tree }] || _files.ContainsKey(tree))
        {
            return null;
        }

        return _classesAreKnown || (_generatedInUse ??= tree) == tree
            ? _constants[field.Name]
            : throw Unsupported(
                use, "This reads the Constants of a second class. Only those that are generated from this spec are known.");
    }

    private static SyntaxTree Parse(string text) => CSharpSyntaxTree.ParseText(text, Language);

    // The compiler's parser can overflow its stack. Each open bracket counts, and each < of the present statement.
    private static SyntaxTree ParseWithinLimits(SpecText file)
    {
        (int brackets, int angles) = (0, 0);
        foreach (SyntaxToken token in SyntaxFactory.ParseTokens(file.Text, options: Language))
        {
            brackets += token.Text switch { "(" or "[" or "{" => 1, ")" or "]" or "}" when brackets > 0 => -1, _ => 0 };
            angles = token.Text switch { "<" => angles + 1, ";" or "}" => 0, _ => angles };
            if (brackets + angles > SpecLimits.FormulaDepth)
            {
                string message = $"This is nested deeper than the limit of {SpecLimits.FormulaDepth} levels.";
                throw new InputException(Codes.TooLarge, message, file.PositionOf(token.SpanStart));
            }
        }

        return Parse(file.Text);
    }

    // Outside a build, a class whose Constants no listed file declares is taken for the generated one.
    private string? ClassAround(SimpleNameSyntax constants)
    {
        SyntaxNode whole = Qualified(constants);
        SemanticModel model = ModelOf(whole);
        SyntaxNode? owner = whole == constants ? null : whole.ChildNodes().First();
        ISymbol? type = owner is null
            ? model.GetEnclosingSymbol(whole.SpanStart)?.ContainingType
            : model.GetSymbolInfo(owner).Symbol;
        string? written = owner?.ToString().Replace("global::", "", StringComparison.Ordinal);
        string? name = type is null ? written : (type as INamedTypeSymbol)?.ToDisplayString();
        bool isOpen = model.GetSymbolInfo(whole).Symbol is null && (type is null || type.IsStatic);
        return isOpen && name?.Split('.').All(GeneratedConstants.IsIdentifier) == true ? name : null;
    }

    private void RequireNoErrors(IEnumerable<Microsoft.CodeAnalysis.Diagnostic> found)
    {
        if (found.FirstOrDefault(each => each.Severity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error) is not { } error)
        {
            return;
        }

        bool isUnknownName = error.Id is "CS0103" or "CS0117" or "CS0234" or "CS0246" or "CS1061";
        string advice = isUnknownName
            ? " Only the files under 'csharp', the core of System, and this spec's own generated Constants are seen. "
                + "List the file that declares it."
            : "";
        string text = SafeText.OneLine(error.GetMessage(System.Globalization.CultureInfo.InvariantCulture)).TrimEnd('.');
        SourcePosition position = PositionOf(error.Location.SourceTree!, error.Location.SourceSpan.Start);
        throw new InputException(Codes.DoesNotCompile, $"This does not compile: {text} ({error.Id}).{advice}", position);
    }
}
