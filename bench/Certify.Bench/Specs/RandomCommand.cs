using System.CommandLine;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Bench.Specs;

/// <summary>The <c>random</c> command: systems that nobody tuned the search for, each required to prove most of its simulated r².</summary>
internal static class RandomCommand
{
    public static Command Create()
    {
        Option<int> count = new("--count") { Description = "The number of systems.", DefaultValueFactory = _ => 40 };
        Option<int> first = new("--first") { Description = "The seed of the first system.", DefaultValueFactory = _ => 1 };
        Option<double> share = new("--share") { Description = "The share of the simulated r² that is required.", DefaultValueFactory = _ => 0.8 };
        Option<bool> dry = new("--write-only") { Description = "Only write the specs, for --keep." };
        Command command = Workbench.Command("random", "Prove seeded random stable polynomial systems of 2 to 4 states.");
        Array.ForEach<Option>([count, first, share, dry], command.Add);
        command.SetAction(parsed =>
        {
            using Workbench bench = new(
                parsed,
                ["spec", "states", "simulated r²", "verdict", "degree", "share proved", "contradicted", .. Workbench.CostColumns]);
            (int proved, int anyProof, int contradicted) = (0, 0, 0);
            foreach (int seed in Enumerable.Range(parsed.GetValue(first), parsed.GetValue(count)))
            {
                (string system, int states, double truth) = Draw(seed);
                string required = $"{parsed.GetValue(share) * truth:G4}";
                string name = $"random-{seed:D2}";
                string spec = bench.WriteSpec(
                    name,
                    $"# Random system {seed}. By simulation, the largest ball that converges has r^2 = {truth:G4}.\n{system}{Ball(states, required)}");
                if (parsed.GetValue(dry))
                {
                    Workbench.Row(name, $"{states}", $"{truth:G4}");
                    continue;
                }

                Measurement run = bench.Measure(spec);
                Claim? claim = Workbench.ClaimOf(run);
                string? contradiction = claim is null ? null : Contradiction.Find(claim);
                (proved, anyProof, contradicted) = (proved + (claim is null ? 0 : 1), anyProof + (run.Scale > 0 ? 1 : 0), contradicted + (contradiction is null ? 0 : 1));
                string verdictOfSimulation = claim is null ? "" : contradiction ?? "no";
                Workbench.Row(
                    [name, $"{states}", $"{truth:G4}", run.Verdict, Workbench.Degree(claim), $"{run.Scale * run.Scale * parsed.GetValue(share):0%}", verdictOfSimulation, .. Workbench.Costs(run)]);
            }

            if (!parsed.GetValue(dry))
            {
                bench.Note($"Of {parsed.GetValue(count)} systems, {proved} are proved at {parsed.GetValue(share):0%} of the simulated r², and {anyProof} get some proof. "
                    + $"Simulation contradicts {contradicted} of the {proved} stored proofs.");
            }

            return contradicted == 0 ? 0 : 1;
        });
        return command;
    }

    // A system is drawn again only if simulation finds no failing state near enough to give it an r². The search has no say.
    private static (string System, int States, double SquaredRadius) Draw(int seed)
    {
        Random random = new(seed);
        int states = 2 + (Math.Abs(seed - 1) % 3);
        while (true)
        {
            string system = Dynamics(random, states);
            Problem problem = SpecLoader.Parse(system + Ball(states, "1"), "random.yaml", SpecOverrides.None).Problem!;
            if (SimulatedTruth.Scale(problem, 50_000_000) < 10 && SimulatedTruth.Scale(problem) is < 10 and double radius)
            {
                return (system, states, radius * radius);
            }
        }
    }

    // A dense normal matrix, shifted so that its slowest mode decays at a rate from 0.1 to 1, and two or three terms of degree 2 or 3 in each equation.
    private static string Dynamics(Random random, int states)
    {
        Matrix<double> linear = Matrix<double>.Build.Dense(states, states, (_, _) => Math.Round(Normal.Sample(random, 0, 1), 2));
        double shift = Math.Round(linear.Evd().EigenValues.Max(value => value.Real) + 0.1 + (0.9 * random.NextDouble()), 2);
        IEnumerable<string> equations = Enumerable.Range(0, states).Select(i =>
        {
            string[] terms =
            [
                .. Enumerable.Range(0, states).Select(j => Term(linear[i, j] - (i == j ? shift : 0), [j])),
                .. Enumerable.Range(0, random.Next(2, 4))
                    .Select(_ => Term(Normal.Sample(random, 0, 1), [.. Enumerable.Range(0, random.Next(2, 4)).Select(_ => random.Next(states))])),
            ];
            return $"  x{i + 1}: {string.Join(" + ", terms).Replace("+ -", "- ", StringComparison.Ordinal)}\n";
        });
        return $"states: [{string.Join(", ", Enumerable.Range(1, states).Select(i => $"x{i}"))}]\ndynamics:\n{string.Concat(equations)}";
    }

    private static string Term(double coefficient, int[] factors) =>
        $"{coefficient:F2}*{string.Join('*', factors.Order().CountBy(j => j).Select(power => $"x{power.Key + 1}{(power.Value > 1 ? $"^{power.Value}" : "")}"))}";

    private static string Ball(int states, string squaredRadius) =>
        $"require:\n  contains:\n    - set: {string.Join(" + ", Enumerable.Range(1, states).Select(i => $"x{i}^2"))} <= {squaredRadius}\n";
}
