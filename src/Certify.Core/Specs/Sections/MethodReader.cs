using RoaCertify.Specs.CSharp;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the keys csharp and method, of a function or of the controller.</summary>
internal sealed class MethodReader(Scope scope, DiagnosticList diagnostics, GeneratedConstants constants)
{
    private readonly List<MethodName> _called = [];

    /// <summary>The methods that formulas have been read from.</summary>
    public IReadOnlyList<MethodName> Called => _called;

    /// <summary>Loads the files now, and compiles them when the method is needed. It is null after a fault.</summary>
    public Lazy<SourceMethod?> Read(Mapping map)
    {
        Entry? files = diagnostics.Required(map, map, "csharp", "../Controller.cs");
        Entry? name = diagnostics.Required(map, map, "method", "Controller.Update");
        IEnumerable<Entry> paths = diagnostics.Items(files).Select(item => new Entry(files!.Key, item));
        SourceText?[] sources = [.. paths.Select(path => scope.Load(path, "the path of a .cs file"))];
        string? method = diagnostics.Text(name, "a method's name with its type, such as Controller.Update");
        if (files is not null && sources.Length == 0)
        {
            diagnostics.Expected(files, "the path of a .cs file, or a list of them");
        }

        bool hasSources = sources.Length > 0 && !sources.Contains(null);
        return new(() => method is null || !hasSources ? null : diagnostics.Attempt(
            name!.Value, () => SourceMethod.Find([.. sources.OfType<SourceText>()], method, constants)));
    }

    public void NoteCall(MethodName method)
    {
        if (!_called.Contains(method))
        {
            _called.Add(method);
        }
    }
}
