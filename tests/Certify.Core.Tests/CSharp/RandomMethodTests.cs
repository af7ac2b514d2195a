using System.Reflection;

namespace RoaCertify.Tests.CSharp;

public class RandomMethodTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Random_methods_have_the_values_of_their_formulas(int seed)
    {
        CodeWriter writer = new(new(seed));
        string[] methods = [.. Enumerable.Range(0, 40).Select(writer.Method)];
        Type compiled = Code.Compile(Code.Class(CodeWriter.Helpers + string.Concat(methods)));
        foreach ((int k, string method) in methods.Index())
        {
            Code.AssertSameValues(Code.Class(CodeWriter.Helpers + method), compiled, $"F{k}", atTies: false);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Random_classes_return_and_remember_what_their_formulas_say(int seed)
    {
        CodeWriter writer = new(new(seed), hasFields: true);
        string[] classes = [.. Enumerable.Range(0, 30).Select(writer.Class)];
        Assembly compiled = Code.CompileAll(string.Concat(classes));
        foreach ((int k, string source) in classes.Index())
        {
            string renamed = source.Replace($"class C{k}", "class C", StringComparison.Ordinal);
            Controller.AssertSameRun(renamed, compiled.GetType($"C{k}")!, "_p", "s_q", "R", "_h");
        }
    }
}
