using System.CommandLine;
using System.Globalization;

namespace RoaCertify.Bench.Build;

/// <summary>The <c>build</c> command: what the packaged gate costs a build, a change of gain, and a start of the tool.</summary>
internal static class BuildCommand
{
    private const string Chain = """
        states: [x1, x2, x3, x4, x5, x6]
        dynamics:
          x1: -x2
          x2: x1 + 1.0*(x1^2 - 1)*x2 + (x1 - x3)/10
          x3: -x4
          x4: x3 + (x3^2 - 1)*x4 + (x3 - x1)/10
          x5: -x6
          x6: x5 + (x5^2 - 1)*x6 + (x5 - x3)/10
        require:
          contains:
            - set: x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2 <= 2.28
        """;

    public static Command Create()
    {
        Argument<DirectoryInfo> feed = new("feed") { Description = "The output folder of dotnet pack." };
        Option<int> runs = new("--runs") { Description = "How many runs each median is of.", DefaultValueFactory = _ => 7 };
        Option<FileInfo> spec = new("--spec") { Description = "One more spec to prove again." };
        Option<string> gain = new("--gain") { Description = "The number in that spec to raise by 1%, as it is written there." };
        Command command = new("build", "Time unchanged builds, proving again after a small change, and start-up.")
        {
            feed.AcceptExistingOnly(), runs, spec.AcceptExistingOnly(), gain,
        };
        command.SetAction(result =>
        {
            try
            {
                List<(string, string, string)> changes = [("Van der Pol, r² = 2.3", VanDerPol(1.0m, 2.3m), "1.0"), ("three coupled Van der Pol, r² = 2.28", Chain, "1.0")];
                if (result.GetValue(spec) is { } file)
                {
                    string text = File.ReadAllText(file.FullName);
                    changes.Add(result.GetValue(gain) is { Length: > 0 } number && text.Split(number).Length == 2
                        ? (file.Name, text, number)
                        : throw new InvalidOperationException("--gain must be a number that the spec holds exactly once."));
                }

                int count = Math.Max(1, result.GetValue(runs));
                using Workspace workspace = new(result.GetRequiredValue(feed).FullName);
                UnchangedBuilds(workspace, count);
                ProvingAgain(workspace, count, changes);
                StartUp(workspace, count);
                return 0;
            }
            catch (InvalidOperationException exception)
            {
                Console.Error.WriteLine(exception.Message);
                return 1;
            }
        });
        return command;
    }

    private static string VanDerPol(decimal gain, decimal squaredRadius) => string.Create(CultureInfo.InvariantCulture, $$"""
        states: [x1, x2]
        constants: {gain: {{gain}}}
        dynamics: {x1: -x2, x2: x1 + gain*(x1^2 - 1)*x2}
        require:
          contains:
            - set: x1^2 + x2^2 <= {{squaredRadius}}
        """);

    private static void UnchangedBuilds(Workspace workspace, int runs)
    {
        Console.WriteLine("| unchanged specs | build with RoaSkip (s) | added (s) | added in locked mode (s) |\n| --- | --- | --- | --- |");
        Measure("1: Van der Pol, r² = 2.3", [VanDerPol(1, 2.3m)]);
        Measure("100: Van der Pol with 100 gains, r² = 1", [.. Enumerable.Range(0, 100).Select(i => VanDerPol(1 + (i / 200m), 1))]);

        void Measure(string name, string[] specs)
        {
            foreach ((int i, string spec) in specs.Index())
            {
                workspace.Write($"specs/{i}.yaml", spec);
            }

            // The first build searches, and the second leaves the receipt and the start-up profile of an unchanged one.
            string[] build = ["build", "--no-restore"];
            workspace.Time(build);
            workspace.Time(build);
            double[] times = Workspace.Medians(
                runs,
                () => workspace.Time([.. build, "-p:RoaSkip=true"]),
                () => workspace.Time(build),
                () => workspace.Time([.. build, "-p:RoaLockedMode=true"]));
            Workspace.Row($"| {name} | {times[0]:0.00} | {times[1] - times[0]:0.00} | {times[2] - times[0]:0.00} |");
        }
    }

    // The gain is a number as the spec spells it.
    private static void ProvingAgain(Workspace workspace, int runs, IEnumerable<(string Name, string Spec, string Gain)> cases)
    {
        Console.WriteLine("\n| after a 1% change of a gain | from nothing (s) | from the stored proof (s) | times faster |\n| --- | --- | --- | --- |");
        string[] prove = [workspace.Tool, "prove", "change.yaml"];
        foreach ((string name, string spec, string gain) in cases)
        {
            workspace.Write("change.yaml", spec);
            workspace.Time([.. prove, "--force"]);
            string stored = File.ReadAllText(workspace["proofs/change.proof.json"]);
            workspace.Write("change.yaml", spec.Replace(gain, $"1.01*{gain}", StringComparison.Ordinal));
            double[] times = Workspace.Medians(runs, () => workspace.Time([.. prove, "--force"]), () =>
            {
                workspace.Write("proofs/change.proof.json", stored);
                return workspace.Time(prove);
            });
            Workspace.Row($"| {name} | {times[0]:0.00} | {times[1]:0.00} | {times[0] / times[1]:0.0} |");
        }
    }

    private static void StartUp(Workspace workspace, int runs)
    {
        Console.WriteLine("\n| Van der Pol, r² = 2.3, whole process | verify (s) | prove, unchanged (s) | prove --force (s) |\n| --- | --- | --- | --- |");
        workspace.Write("start.yaml", VanDerPol(1, 2.3m));
        workspace.Time([workspace.Tool, "prove", "start.yaml"]);
        Measure("as packaged", workspace.Tool);
        Measure("with TieredPGO", workspace.Tool, ("DOTNET_TieredPGO", "1"));
        Measure("without tiered compilation", workspace.Tool, ("DOTNET_TieredCompilation", "0"));
        string images = Path.Combine(Path.GetDirectoryName(workspace.Tool)!, "precompiled");
        if (Directory.Exists(images))
        {
            Directory.Delete(images, recursive: true);
            Measure("without the precompiled images", workspace.Tool);
        }

        void Measure(string name, string tool, params (string, string)[] environment)
        {
            double[] times = Workspace.Medians(
                runs,
                () => workspace.Time([tool, "verify", "proofs/start.proof.json"], environment),
                () => workspace.Time([tool, "prove", "start.yaml"], environment),
                () => workspace.Time([tool, "prove", "start.yaml", "--force"], environment));
            Workspace.Row($"| {name} | {times[0]:0.00} | {times[1]:0.00} | {times[2]:0.00} |");
        }
    }
}
