using static System.FormattableString;

namespace RoaCertify.Bench.Truths;

/// <summary>A system whose region is known, and a required set that touches the region's edge at the scale 1.</summary>
/// <param name="Name">Its seed and what it is made of.</param>
/// <param name="System">The spec, less the constant 'scale' that its required set names.</param>
/// <param name="Inside">A scale below 1.</param>
internal sealed record Truth(string Name, string System, double Inside)
{
    /// <summary>The scale of a false requirement.</summary>
    public const double Beyond = 1.05;

    /// <summary>Successive seeds go through every law with every companion. All else is drawn at random.</summary>
    public static Truth Draw(int seed)
    {
        Random random = new(seed);
        int kind = seed % (Law.All.Count + 1);
        double inside = Pick(random, 0.5, 0.8, 0.95, 0.99);
        (string name, string system) = kind == Law.All.Count
            ? Planar(random)
            : Disguised(Law.All[kind], Companion.All[seed % Companion.All.Count], random);
        return new(Invariant($"{seed:D3}-{name}"), system, inside);
    }

    public string Spec(double scale, double seconds) => Invariant($"constants:\n  scale: {scale}\n{System}search: {{time_limit: {seconds}}}\n");

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static string Size(Random random) => Invariant($"{random.Next(5, 13) / 10.0}");

    // With q = r²/a², the radius r falls exactly where q < 1: the flow crosses each circle as 1 − q says, and the map multiplies r by |1 − 2q⁴|.
    private static (string Name, string System) Planar(Random random)
    {
        bool discrete = random.Next(2) == 0;
        string dynamics = discrete
            ? "time: discrete\ndynamics: [-x*(1 - 2*q^4), -y*(1 - 2*q^4)]"
            : $"dynamics: [-{Pick(random, "1", "0.01", "100")}*x*(1 - q) + y, -x - {Pick(random, "1", "0.01", "100")}*y*(1 - q)]";
        return (discrete ? "flip" : "cycle", $$$"""
              a: {{{Size(random)}}}*{{{Pick(random, "1", "1e-5", "1e5")}}}
            states: [x, y]
            signals: {q: (x^2 + y^2)/a^2}
            {{{dynamics}}}
            require: {contains: [ball: {radius: scale*a}]}

            """);
    }

    // The state is x = unit · (centre + u), and time runs at another pace.
    private static (string Name, string System) Disguised(Law law, Companion companion, Random random)
    {
        companion = law.IsMarginal && companion.NeedsNear ? Companion.All[0] : companion;
        bool discrete = random.Next(3) == 0 && !law.IsContinuousOnly && !companion.IsContinuousOnly;
        bool near = companion.NeedsNear || (random.Next(3) == 0 && !law.IsMarginal);
        bool uncertain = random.Next(6) == 0 && !companion.NeedsNear;

        // A box about an equilibrium cannot lie across a kink, so beside one that has no formula the centre is rational.
        (string centre, string guess) = companion.NeedsNear ? Pick(random, ("0", "0"), ("3", "3"))
            : Pick(random, ("0", "0"), ("0", "0"), ("3", "3"), ("pi", "3.1415926"), ("sqrt(2)", "1.4142135"));
        string pace = discrete ? Pick(random, "0.2", "0.05") : Pick(random, "1", "1", "1e-3", "1e3");
        string shear = companion.IsSheared ? " + y/2" : "";
        string rate = $"{(uncertain ? "gain*" : "")}({law.Rate}){(companion.IsSheared ? $" + ({companion.States[0].Rate})/2" : "")}";
        string low = law.IsOneSided ? "0" : "-scale*edge";
        Companion.State x = new("x", $"unit*({rate})", $"unit*(centre + {low})", "unit*(centre + scale*edge)", $"unit*{(near ? guess : "centre")}");
        Companion.State[] states = [x, .. companion.States];
        string point = $"[{string.Join(", ", states.Select(state => state.Rest))}]";
        string set = companion.IsSheared
            ? $"set: [{low} <= u <= scale*edge, -1 <= y <= 1]"
            : $"box: {{{string.Join(", ", states.Select(state => $"{state.Name}: [{state.Low}, {state.High}]"))}}}";
        string[] lines =
        [
            $"  a: {Size(random)}",
            $"  edge: {law.Edge}",
            $"  unit: {Pick(random, "1", "1", "1e-6", "1e6")}",
            $"  centre: {centre}",
            $"states: [{string.Join(", ", states.Select(state => state.Name))}]",
            $"time: {(discrete ? "discrete" : "continuous")}",
            .. uncertain ? (string[])["parameters: {gain: [0.5, 1]}"] : [],
            $"signals: {{u: x/unit - (centre{shear})}}",
            $"equilibrium: {(near ? $"{{near: {point}}}" : point)}",
            "dynamics:",
            .. states.Select(state => $"  {state.Name}: {(discrete ? $"{state.Name} + " : "")}{pace}*({state.Rate})"),
            $"require: {{contains: [{set}]}}",
        ];
        return ($"{law.Name}-{companion.Name}{(discrete ? "-discrete" : "")}{(near ? "-near" : "")}", string.Join('\n', lines) + "\n");
    }
}
