using System.Text.RegularExpressions;

namespace RoaCertify.Tests.Support;

/// <summary>The repository that the tests were built in.</summary>
internal static class Checkout
{
    public static string Root { get; } = Find(AppContext.BaseDirectory);

    /// <summary>The fenced blocks of one language in a Markdown file.</summary>
    public static string[] Examples(string page, string language) =>
        [.. Regex.Matches(File.ReadAllText(Path.Combine(Root, page)), $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline).Select(match => match.Groups[1].Value)];

    private static string Find(string folder) => File.Exists(Path.Combine(folder, "RoaCertify.sln")) ? folder : Find(Directory.GetParent(folder)!.FullName);
}
