using System.Text;
using RoaCertify.Reports.Plots;

namespace RoaCertify.Reports;

/// <summary>One HTML page about some specs and proofs. It has no script, and its policy forbids every request.</summary>
internal static class Page
{
    private const string Styles = """
        :root { color-scheme: light dark; --ink: #1c2128; --faint: #57606a; --ground: #fff; --panel: #f4f6f8; --rule: #d5dae0; }
        @media screen and (prefers-color-scheme: dark) { :root { --ink: #e6e9ed; --faint: #a3adb8; --ground: #14181d; --panel: #1f252c; --rule: #39424c; } }
        * { box-sizing: border-box; }
        body { margin: 0 auto; padding: 1.5rem 1rem 3rem; max-width: 62rem; font: 1rem/1.5 system-ui, sans-serif; color: var(--ink); background: var(--ground); overflow-wrap: anywhere; }
        h1 { margin: 0; font-size: .9rem; font-weight: 400; color: var(--faint); }
        h2 { margin: .3rem 0 .6rem; font-size: 1.6rem; line-height: 1.3; }
        h3 { margin: 1.8rem 0 .4rem; font-size: 1.15rem; break-after: avoid; }
        p, ul { margin: .5rem 0; }
        ul { padding-left: 1.3rem; }
        a { color: inherit; }
        article + article, nav + article { margin-top: 2.5rem; padding-top: 1.5rem; border-top: 2px solid var(--rule); }
        .verdict { display: inline-block; padding: .05em .6em; border-radius: .3em; font-size: .9rem; font-weight: 600; vertical-align: .2em; color: #fff; background: #b3261e; }
        .good { background: #17693f; }
        .open { background: #8a5a00; }
        nav .verdict { vertical-align: 0; }
        nav li { margin: .3rem 0; }
        .fault { padding: .6rem .9rem; border-left: 4px solid #b3261e; background: var(--panel); }
        .fault small { display: block; color: var(--faint); }
        .note, footer { color: var(--faint); font-size: .9rem; }
        footer { margin-top: 2.5rem; }
        .formulas { margin: .5rem 0; padding: .4rem .9rem; background: var(--panel); border-radius: .3rem; font-family: Cambria, "Times New Roman", serif; font-size: 1.08rem; }
        .formulas p { margin: .25rem 0; padding-left: 1.5rem; text-indent: -1.5rem; }
        .formulas span { display: inline-block; text-indent: 0; }
        sup { line-height: 0; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; font-size: .92rem; overflow-wrap: normal; }
        th, td { padding: .3rem 1.2rem .3rem 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 19rem), 1fr)); gap: 1rem; margin: .8rem 0; }
        .figures.pairs { grid-template-columns: repeat(auto-fit, minmax(min(100%, 22rem), 1fr)); }
        .figures.one { display: block; }
        figure { margin: 0; padding: .3rem; border: 1px solid var(--rule); border-radius: .5rem; color: #1c2128; background: #fff; break-inside: avoid; }
        figure > svg { display: block; width: 100%; height: auto; }
        figcaption { padding: .2rem .6rem .4rem; font-size: .87rem; line-height: 1.4; }
        .legend { display: flex; flex-wrap: wrap; gap: .1rem .9rem; margin: .4rem 0 0; padding: 0; list-style: none; }
        .legend svg { margin-right: .35rem; vertical-align: -.08rem; }
        @media print, (min-width: 42rem) {
          .one figure { display: grid; grid-template-columns: 3fr 2fr; align-items: center; }
          .one .legend { flex-direction: column; gap: .3rem; }
        }
        @media (max-width: 30rem) { table { font-size: .8rem; } th, td { padding-right: .5rem; } h2 { font-size: 1.3rem; } }
        @media print {
          html { font-size: 10pt; print-color-adjust: exact; }
          body { max-width: none; padding: 0; }
          article + article { margin: 0; padding: 0; border: 0; break-before: page; }
          .figures.pairs { grid-template-columns: 1fr 1fr; }
          .figures.triples { grid-template-columns: 1fr 1fr 1fr; gap: .5rem; }
          p:has(+ .formulas), p:has(+ .figures) { break-after: avoid; }
          table, tr, .formulas, .fault { break-inside: avoid; }
        }
        """;

    public static string Write(IReadOnlyList<Subject> subjects, CancellationToken cancellation)
    {
        StringBuilder page = new($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            {Html.Element("title", subjects is [Subject only] ? $"{Path.GetFileName(only.Path)}: {only.Verdict}" : "Regions of attraction")}
            <style>
            {Styles}
            </style>
            </head>
            <body>
            <h1>Region of attraction report</h1>

            """);
        if (subjects.Count > 1)
        {
            page.Append("<nav><ul>").AppendJoin('\n', subjects.Select((subject, k) => $"<li><a href=\"#s{k}\">{Html.Escape(subject.Path)}</a> {Badge(subject)}</li>")).Append("</ul></nav>\n");
        }

        return page.AppendJoin("", subjects.Select((subject, k) => Article(subject, $"s{k}", cancellation)))
            .Append("<footer>Written by RoaCertify. This page is not evidence: to check a proof, run <code>roa-certify verify</code> on its file.</footer>\n</body>\n</html>\n")
            .ToString();
    }

    private static string Badge(Subject subject) =>
        Html.Element("span", subject.Verdict, subject.Passed ? "verdict good" : subject.Verdict == "unproved" ? "verdict open" : "verdict");

    private static string Article(Subject subject, string id, CancellationToken cancellation)
    {
        Gallery? gallery = subject.Scene is null ? null : new(subject.Scene, cancellation);
        string[] parts =
        [
            $"<article id=\"{id}\">\n<h2>{Html.Escape(Path.GetFileName(subject.Path))} {Badge(subject)}</h2>\n",
            Html.Element("p", subject.Summary),
            .. subject.Diagnostics.Select(fault => $"<p class=\"fault\">{Html.Element("small", Place(fault))}{Html.Escape(fault.Message)}</p>\n"),
            Figures(
                "The state space",
                "Pictures are drawn in floating point, and prove nothing. Solutions and shading come from simulation.",
                gallery?.Portraits(),
                $"{id}p"),
            Figures("Responses", "Simulated solutions of the loop as it is written, against time.", gallery?.Responses(), $"{id}r"),
            .. subject.Sections(exact: false).Select(Html.Of),
            Figures("The functions of the proof", "R gives the region, and V is the Lyapunov function.", gallery?.Functions(), $"{id}f"),
            "</article>\n",
        ];
        return string.Concat(parts);
    }

    private static string Place(Diagnostic fault) =>
        $"{fault.Severity} {fault.Code} in {Path.GetFileName(fault.Path)}{(fault.Line > 0 ? $", line {fault.Line}, column {fault.Column}" : "")}";

    private static string Figures(string title, string note, IEnumerable<Figure>? figures, string id)
    {
        Figure[] all = [.. figures ?? []];
        string layout = all.Length switch { 1 => "one", 2 or 4 => "pairs", _ => "triples" };
        string drawn = string.Concat(all.Select((figure, k) => Html.Of(figure, $"{id}{k}", layout == "triples")));
        return all.Length == 0
            ? ""
            : $"<section>{Html.Element("h3", title)}{Html.Element("p", note, "note")}\n<div class=\"figures {layout}\">\n{drawn}</div></section>\n";
    }
}
