using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace RoaCertify.Cli.Output;

/// <summary>
/// The output of --junit: a test case for each input. A failed verdict is a failure, and bad input is an error.
/// </summary>
internal static class JUnitReport
{
    /// <summary>Whether nothing would be lost: the file is missing, empty or an earlier report.</summary>
    public static bool MayReplace(string path)
    {
        try
        {
            if (!File.Exists(path)
                || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
                    is not FileInfo { Exists: true, Length: > 0 })
            {
                return true;
            }

            using XmlReader reader = XmlReader.Create(File.OpenRead(path), new() { CloseInput = true });
            return reader.IsStartElement("testsuites") || reader.IsStartElement("testsuite");
        }
        catch (Exception fault) when (fault is XmlException || fault.IsFileError())
        {
            return false;
        }
    }

    public static byte[] Write(string command, IReadOnlyList<Outcome> outcomes)
    {
        string suite = $"{Terminal.ToolName}.{command}";

        // Some readers fail on a report with no test case.
        XElement[] cases = outcomes.Count > 0 ? [.. outcomes.Select(outcome => Case(suite, outcome))] : [EmptyShard(suite)];
        XAttribute[] totals =
        [
            new("name", suite),
            new("tests", cases.Length),
            new("failures", outcomes.Count(outcome => outcome.Code == ExitCode.Failed)),
            new("errors", outcomes.Count(outcome => outcome.Code == ExitCode.BadInput)),
            new("time", Math.Round(outcomes.Sum(outcome => outcome.Elapsed.TotalSeconds), 3)),
        ];
        XElement testSuite = new("testsuite", totals, new XAttribute("skipped", cases.Length - outcomes.Count), cases);
        XElement root = new("testsuites", totals, testSuite);
        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n");
    }

    private static XElement EmptyShard(string suite) => new(
        "testcase",
        new XAttribute("classname", suite),
        new XAttribute("name", "empty shard"),
        new XAttribute("time", 0),
        new XElement("skipped", new XAttribute("message", "There are more shards than inputs.")));

    private static XElement Case(string suite, Outcome outcome) => new(
        "testcase",
        new XAttribute("classname", suite),
        new XAttribute("name", Text(outcome.Name)),
        new XAttribute("time", Math.Round(outcome.Elapsed.TotalSeconds, 3)),
        outcome.Code == ExitCode.Passed ? null : new XElement(
            outcome.Code == ExitCode.Failed ? "failure" : "error",
            new XAttribute("type", outcome.Verdict),
            new XAttribute(
                "message",
                Text(outcome.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Message)),
            Text(outcome.Diagnostics.Select(diagnostic => diagnostic.ToString()))),
        new XElement("system-out", Text(outcome.Lines)));

    // XML cannot hold control characters, U+FFFE or U+FFFF.
    private static string Text(params IEnumerable<string> lines) =>
        string.Join('\n', lines.Select(SafeText.OneLine)).Replace('\uFFFE', '\uFFFD').Replace('\uFFFF', '\uFFFD');
}
