using System.CommandLine;

namespace RoaCertify.Bench.Specs;

/// <summary>The <c>terms</c> command: how time grows with the number of neurons, and of saturated inputs.</summary>
internal static class TermsCommand
{
    public static Command Create()
    {
        Command command = Workbench.Command(
            "terms", "Prove a pendulum under ever larger networks, and a chain with ever more saturations.", 60);
        command.SetAction(parsed =>
        {
            using Workbench bench = new(parsed, ["terms", "count", "verdict", "share proved", .. Workbench.CostColumns]);
            foreach (string neuron in (string[])["tanh", "relu"])
            {
                foreach (int count in (int[])[8, 16, 32, 64])
                {
                    Row(neuron, count, ManyTerms.Network(neuron, count));
                }
            }

            foreach (int count in Enumerable.Range(1, 2 * ManyTerms.Masses))
            {
                Row("sat", count, ManyTerms.Saturations(count));
            }

            void Row(string kind, int count, string text)
            {
                Measurement run = bench.Measure(bench.WriteSpec($"{kind}-{count}", text));
                Workbench.Row([kind, $"{count}", run.Verdict, $"{run.Scale:G3}", .. Workbench.Costs(run)]);
            }
        });
        return command;
    }
}
