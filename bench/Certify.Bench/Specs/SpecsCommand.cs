using System.CommandLine;
using RoaCertify.Checker.Claims;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Bench.Specs;

/// <summary>The <c>specs</c> command: proves each spec of a folder, and compares the result with simulation.</summary>
internal static class SpecsCommand
{
    public static Command Create()
    {
        Argument<DirectoryInfo> folder = new("folder") { Description = "A folder of .yaml specs." };
        Option<Goal?> goal = new("--goal") { Description = "The goal, in place of each spec's." };
        Option<string[]> filter = new("--filter") { HelpName = "PATTERN", Description = "Only the specs whose name matches, such as van-der-pol*. May be repeated." };
        Option<bool> truth = new("--truth") { Description = "Also measure the true region by simulation, and test each proof against simulation." };
        Option<string> export = new("--export-sdps") { HelpName = "DIR", Description = "Also write an even sample of each search's programmes here, in the SDPA format." };
        Option<int> sample = new("--sdps-per-spec") { Description = "The size of that sample.", DefaultValueFactory = _ => 3 };
        Command command = Workbench.Command("specs", "Prove each spec of a folder in a process of its own.");
        command.Add(folder.AcceptExistingOnly());
        Array.ForEach<Option>([goal, filter, truth, export, sample], command.Add);
        command.SetAction(parsed =>
        {
            string[] patterns = parsed.GetValue(filter) is { Length: > 0 } given ? given : ["*"];
            string[] specs = [.. patterns.SelectMany(pattern => Directory.GetFiles(parsed.GetRequiredValue(folder).FullName, $"{pattern}.yaml"))
                .Distinct().OrderBy(Path.GetFileNameWithoutExtension, StringComparer.Ordinal)];
            if (specs.Length == 0)
            {
                Console.Error.WriteLine("No .yaml file in the folder matches.");
                return 2;
            }

            string[] truthColumns = parsed.GetValue(truth) ? ["simulated truth", "share"] : [];
            using Workbench bench = new(parsed, ["spec", "states", "verdict", "degree", "size", .. truthColumns, .. Workbench.CostColumns]);
            bench.Note("A size is the region's volume, or the square s² of the scale at which the required sets are proved (for a ball, r² over the required r²).");
            foreach (string spec in specs)
            {
                Problem? problem = Workbench.Read(spec, parsed.GetValue(goal));
                Measurement run = bench.Measure(spec, parsed.GetValue(goal));
                Claim? claim = Workbench.ClaimOf(run);
                string name = Path.GetFileNameWithoutExtension(spec);
                string size = problem?.Search.Goal == Goal.Volume && run.Volume is not null ? $"{run.Volume:G4} ± {run.VolumeError:G1}"
                    : run.Scale is null ? "" : $"s² = {run.Scale * run.Scale:G4}";
                string[] comparison = !parsed.GetValue(truth) ? [] : problem is null ? ["", ""] : Compare(problem, run, claim);
                Workbench.Row([name, $"{problem?.System.States.Count}", run.Verdict, Workbench.Degree(claim), size, .. comparison, .. Workbench.Costs(run)]);
                if (parsed.GetValue(truth) && claim is not null && Contradiction.Find(claim) is { } contradiction)
                {
                    bench.Note($"{name}: SIMULATION CONTRADICTS THE PROOF. {contradiction}");
                }

                if (parsed.GetValue(export) is { } directory && problem is not null)
                {
                    ProgrammeSample.Export(problem, Path.Combine(directory, name), parsed.GetValue(sample), bench.Seconds);
                }
            }

            return 0;
        });
        return command;
    }

    private static string[] Compare(Problem problem, Measurement run, Claim? claim)
    {
        // The measure of the true region knows only convergence to one fixed point.
        if (problem.IsDigital || problem.Branch is not null)
        {
            return ["not measured", ""];
        }

        if (problem.Search.Goal == Goal.Volume)
        {
            return claim is null ? ["", ""]
                : SimulatedTruth.Volume(problem, claim.Region.AsSet()) is (double volume, double error) ? [$"{volume:G4} ± {error:G1}", $"{run.Volume / volume:0.0%}"]
                : ["no bound found", ""];
        }

        double scale = SimulatedTruth.Scale(problem);
        return double.IsFinite(scale) ? [$"s² ≤ {scale * scale:G4}", $"{run.Scale * run.Scale / (scale * scale):0.0%}"] : ["no bound found", ""];
    }
}
