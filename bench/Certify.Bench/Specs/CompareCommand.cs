using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Bench.Build;

namespace RoaCertify.Bench.Specs;

/// <summary>The <c>compare</c> command: the whole-process times of two builds of the tool, which take turns on each spec.</summary>
internal static class CompareCommand
{
    public static Command Create()
    {
        Argument<DirectoryInfo> folder = new("folder") { Description = "A folder of .yaml specs." };
        Argument<FileInfo> before = new("before") { Description = "The roa-certify executable to compare against." };
        Argument<FileInfo> after = new("after") { Description = "The roa-certify executable to measure." };
        Option<string[]> skip = new("--skip") { HelpName = "NAME", Description = "Leave out the spec of this name. May be repeated." };
        Option<int> runs = new("--runs") { Description = "How many runs each median is of.", DefaultValueFactory = _ => 3 };
        Command command = Workbench.Command("compare", "Time two builds of the tool side by side on each spec of a folder.");
        Array.ForEach<Argument>([folder.AcceptExistingOnly(), before.AcceptExistingOnly(), after.AcceptExistingOnly()], command.Add);
        Array.ForEach<Option>([skip, runs], command.Add);
        command.SetAction(parsed =>
        {
            string[] specs = Directory.GetFiles(parsed.GetRequiredValue(folder).FullName, "*.yaml");
            using Workbench bench = new(parsed, "spec", "before (s)", "after (s)", "ratio");
            List<double> ratios = [];
            foreach (string spec in specs.ExceptBy(parsed.GetValue(skip) ?? [], Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal))
            {
                double[] times = Workspace.Medians(
                    Math.Max(1, parsed.GetValue(runs)),
                    () => TimeToProve(parsed.GetRequiredValue(before), spec, Path.Combine(bench.Folder, "before"), bench.Seconds),
                    () => TimeToProve(parsed.GetRequiredValue(after), spec, Path.Combine(bench.Folder, "after"), bench.Seconds));
                string ratio = "";
                if (times.All(double.IsFinite))
                {
                    ratios.Add(times[1] / times[0]);
                    ratio = $"{ratios[^1]:F2}";
                }

                Workbench.Row(Path.GetFileNameWithoutExtension(spec), Cell(times[0]), Cell(times[1]), ratio);
            }

            bench.Note(ratios.Count == 0
                ? "No spec was proved by both."
                : $"Over the {ratios.Count} specs that both prove, the geometric mean of the ratio is {Math.Exp(ratios.Average(Math.Log)):F2}.");
            return ratios.Count == 0 ? 1 : 0;
        });
        return command;
    }

    private static string Cell(double seconds) => double.IsFinite(seconds) ? $"{seconds:F2}" : "not proved";

    // Infinite if the tool gives no proof within the limit.
    private static double TimeToProve(FileInfo tool, string spec, string proofs, double limit)
    {
        ProcessStartInfo start = new(tool.FullName, ["prove", spec, "--force", "--out", proofs])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Stopwatch clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        if (!process.WaitForExit(TimeSpan.FromSeconds(limit)))
        {
            process.Kill();
            process.WaitForExit();
            return double.PositiveInfinity;
        }

        return process.ExitCode == 0 ? clock.Elapsed.TotalSeconds : double.PositiveInfinity;
    }
}
