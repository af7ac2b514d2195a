using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RoaCertify.Specs.CSharp;

/// <summary>One proof must serve every configuration, so no #if may bear on the code that it was read from.</summary>
internal static partial class ConditionalCode
{
    /// <exception cref="InputException">One may.</exception>
    public static void RequireNone(SourceSet sources, IReadOnlySet<string> fieldNames)
    {
        IEnumerable<SyntaxNode> types = sources.Read.SelectMany(member => member.Ancestors());
        HashSet<string> used =
        [
            .. sources.Read.SelectMany(member => member.DescendantTokens()).Where(IsName).Select(token => token.ValueText),
            .. types.OfType<BaseTypeDeclarationSyntax>().Select(type => type.Identifier.ValueText),
        ];
        foreach (SyntaxNode root in sources.Trees.Select(tree => tree.GetRoot()))
        {
            SyntaxNode[] readHere = [.. sources.Read.Where(member => member.SyntaxTree == root.SyntaxTree)];
            IEnumerable<SyntaxNode> nodes = root.DescendantNodes(descendIntoTrivia: true);
            foreach (IfDirectiveTriviaSyntax start in nodes.OfType<IfDirectiveTriviaSyntax>())
            {
                TextSpan span = TextSpan.FromBounds(start.SpanStart, start.GetRelatedDirectives()[^1].Span.End);
                string code = root.SyntaxTree.GetText().ToString(span);
                SyntaxNode? block = start.ParentTrivia.Token.Parent?.AncestorsAndSelf().OfType<BlockSyntax>().LastOrDefault();

                // In another member's body it can only change a field. Elsewhere it can change what a name means.
                bool isInBody = block?.Span.Contains(span) == true;
                IReadOnlySet<string> atStake = isInBody ? fieldNames : used;
                bool namesOne = Word().Matches(code).Any(word => atStake.Contains(word.Value) || word.Value.Contains('\\'));
                bool overlaps = readHere.Any(member => member.Span.OverlapsWith(span));
                if (overlaps || namesOne || (!isInBody && Rebinding().IsMatch(code)))
                {
                    throw new InputException(
                        Codes.UnsupportedCode,
                        "This #if may change what the method computes, and one proof must hold for every build. "
                            + "Move it away from the method and the names that it uses.",
                        sources.PositionOf(root.SyntaxTree, start.SpanStart));
                }
            }
        }
    }

    private static bool IsName(SyntaxToken token) => token.IsKind(SyntaxKind.IdentifierToken) && token.ValueText != "var";

    // A name that is spelt with an escape could be any.
    [GeneratedRegex(@"\\[uU]|\w+")]
    private static partial Regex Word();

    // A namespace, a base class, or an import of anything but a namespace of System.
    [GeneratedRegex(@"\busing\s+(static\b|(?!System\b)[\w.:@]+\s*;)|\bnamespace\b|^\s*:", RegexOptions.Multiline)]
    private static partial Regex Rebinding();
}
