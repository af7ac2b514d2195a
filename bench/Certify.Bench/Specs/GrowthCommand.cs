using System.CommandLine;

namespace RoaCertify.Bench.Specs;

/// <summary>The <c>growth</c> command: how time and memory grow with the number of states and the degree.</summary>
internal static class GrowthCommand
{
    public static Command Create()
    {
        Option<int[]> states = Numbers("--states", "The sizes of the chain.", [2, 4, 6, 8, 10, 12]);
        Option<int[]> degrees = Numbers("--degrees", "The degrees of the region and the Lyapunov function.", [2, 4, 6, 8]);
        Option<Goal> goal = new("--goal") { Description = "The goal.", DefaultValueFactory = _ => Goal.Require };
        Command command = Workbench.Command("growth", "Prove a ball of radius 0.5 for a chain of coupled cubic oscillators, at each size and degree.");
        Array.ForEach<Option>([states, degrees, goal], command.Add);
        command.SetAction(parsed =>
        {
            using Workbench bench = new(parsed, ["states", "degree", "verdict", "proved radius", .. Workbench.CostColumns]);
            List<(int States, int Degree)> timedOut = [];
            foreach ((int size, int degree) in parsed.GetRequiredValue(states).SelectMany(size => parsed.GetRequiredValue(degrees).Select(degree => (size, degree))))
            {
                // What is larger than a case that ran out of time gets only long enough to be refused.
                bool hopeless = timedOut.Exists(smaller => smaller.States <= size && smaller.Degree <= degree);
                string spec = bench.WriteSpec($"chain-{size}-degree-{degree}", Chain(size / 2, degree));
                Measurement run = bench.Measure(spec, parsed.GetValue(goal), hopeless ? Math.Min(5, bench.Seconds) : null);
                Workbench.Row([$"{size}", $"{degree}", run.Verdict, $"{0.5 * run.Scale:G3}", .. Workbench.Costs(run)]);
                if (run.Seconds >= bench.Seconds)
                {
                    timedOut.Add((size, degree));
                }
            }
        });
        return command;
    }

    private static Option<int[]> Numbers(string name, string description, int[] defaults)
    {
        Option<int[]> option = new(name) { Description = description, AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => defaults };
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => !int.TryParse(token.Value, out int number) || number < 2 || number % 2 != 0))
            {
                result.AddError($"{name} takes even numbers from 2 up.");
            }
        });
        return option;
    }

    // Damped masses on softening springs, each tied to its neighbours. One alone has saddles at q = ±1.
    private static string Chain(int masses, int degree)
    {
        int[] all = [.. Enumerable.Range(1, masses)];
        IEnumerable<string> equations = all.Select(i =>
            $"  q{i}: v{i}\n  v{i}: -q{i} + q{i}^3 - v{i}{string.Concat(all.Where(j => Math.Abs(i - j) == 1).Select(j => $" + 0.5*(q{j} - q{i})"))}\n");
        return $"states: [{string.Join(", ", all.Select(i => $"q{i}, v{i}"))}]\ndynamics:\n{string.Concat(equations)}"
            + $"require:\n  contains:\n    - ball: {{radius: 0.5}}\nsearch:\n  region_degree: {degree}\n  lyapunov_degree: {degree}\n";
    }
}
