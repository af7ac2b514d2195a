using static System.FormattableString;

namespace RoaCertify.Bench.Specs;

/// <summary>Specs with any number of neurons or saturations.</summary>
internal static class ManyTerms
{
    public const int Masses = 3;

    /// <summary>
    /// An inverted pendulum with a torque limit, under one layer of seeded random neurons whose weights scatter about a PD law.
    /// Their biases put some kinks inside the required box.
    /// </summary>
    public static string Network(string neuron, int count)
    {
        Random random = new(count);
        List<string> signals = [];
        List<string> terms = [];
        for (int i = 0; i < count; i++)
        {
            int sign = i % 2 == 0 ? 1 : -1;
            double angle = Math.Round(sign * (0.6 + (0.8 * random.NextDouble())), 3);
            double rate = Math.Round(sign * (0.1 + (0.2 * random.NextDouble())), 3);
            double bias = Math.Round(neuron == "tanh" ? random.NextDouble() - 0.5 : (1.6 * random.NextDouble()) - 0.4, 3);
            string input = Invariant($"{angle}*angle + {rate}*rate + {bias}");
            signals.Add(Invariant($"  h{i}: {Call(input)} - {Call(Invariant($"{bias}"))}\n"));
            terms.Add($"{(sign > 0 ? '-' : '+')} h{i}");
        }

        return $$$"""
            states: [angle, rate]
            signals:
            {{{string.Concat(signals)}}}  u: sat(4*({{{string.Join(' ', terms)}}})/{{{count}}}, 0.7)
            dynamics:
              angle: rate
              rate: 19.62*sin(angle) - 4/3*rate + 80/3*u
            require:
              contains:
                - box: {angle: [-0.35, 0.35], rate: [-1.4, 1.4]}

            """;

        string Call(string argument) => neuron == "tanh" ? $"tanh({argument})" : $"max(0, {argument})";
    }

    /// <summary>
    /// Three unstable masses in a chain. Each has a position and a speed feedback, and this many of those six are limited,
    /// so that the required ball drives them into saturation.
    /// </summary>
    public static string Saturations(int count)
    {
        int[] all = [.. Enumerable.Range(0, Masses)];
        IEnumerable<string> equations = all.Select(i =>
        {
            string springs = string.Concat(all.Where(j => Math.Abs(i - j) == 1).Select(j => $" + 0.2*(q{j} - q{i})"));
            return $"  q{i}: v{i}\n  v{i}: 0.3*q{i} - {Input(i, $"2*q{i}")} - {Input(Masses + i, $"3*v{i}")}{springs}\n";
        });
        return $"states: [{string.Join(", ", all.Select(i => $"q{i}, v{i}"))}]\ndynamics:\n{string.Concat(equations)}"
            + "require:\n  contains:\n    - ball: {radius: 0.6}\n";

        string Input(int number, string demand) => number < count ? $"sat({demand}, 1)" : demand;
    }
}
