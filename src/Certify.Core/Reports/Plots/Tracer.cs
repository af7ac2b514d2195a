using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation;

namespace RoaCertify.Reports.Plots;

/// <summary>Simulates a scene for its pictures, at one value of the parameters: those that fail, or else central ones.</summary>
internal sealed class Tracer
{
    private const int MostPoints = 3000;

    private readonly Simulator _simulator;
    private readonly CancellationToken _cancellation;

    public Tracer(Scene scene, CancellationToken cancellation)
    {
        (Flow, _cancellation) = (new(scene.System.Instantaneous()), cancellation);
        Parameters = scene.Counterexample is { } failing ? failing.Parameters.ToDoubles()
            : SetSampler.OfParameters(scene.System)?.Centre ?? Flow.Parameters.ToArray();
        Parameters.CopyTo(Flow.Parameters);
        Limits = [.. scene.Limits.Select(limit => CompiledExpression.From(Idealisations.WithoutHolds()(limit.Holds)))];
        double[][] reaches = [.. scene.Shapes.Select(set => SetSampler.Of(set, scene.System.Equilibrium.Anchor)?.Reach(Flow.Equilibrium)).OfType<double[]>()];
        double[] extents = [.. Flow.Equilibrium.Select((_, i) => reaches.Select(reach => reach[i]).DefaultIfEmpty().Max())];
        _simulator = new(Flow, extents, Limits);
        Digital = scene.IsDigital ? new(scene, Parameters, extents, cancellation) : null;
    }

    /// <summary>For a sampled loop this is the instantaneous one, which is never followed.</summary>
    public Flow Flow { get; }

    /// <summary>What simulates a loop with samples, disturbances or a target.</summary>
    public DigitalTracer? Digital { get; }

    /// <summary>A sentence with the constant parameters, after a space; or nothing.</summary>
    public string Circumstances
    {
        get
        {
            int[] constants = [.. Enumerable.Range(0, Parameters.Length).Where(k => !Flow.System.Parameters[k].Varies)];
            IEnumerable<string> names = constants.Select(k => Flow.System.Parameters[k].Name);
            IEnumerable<string> values = constants.Select(k => Wording.Number(Parameters[k], 5));
            return constants.Length == 0 ? "" : $" Drawn for {Wording.Assignments(names, values)}.";
        }
    }

    public double[] Parameters { get; }

    /// <summary>In the states and the parameters. A held signal has the value that a sample there would give it.</summary>
    public CompiledExpression[] Limits { get; }

    public double[] Scales => _simulator.Scales;

    private long Work => (Digital?.Loop.Flow ?? Flow).Work;

    public double[] Deviation(double[] state) => [.. state.Zip(Flow.Equilibrium, (value, centre) => value - centre)];

    /// <summary>
    /// Whether the solution from a state fails. For a state of the failing set, so does one that settles too late.
    /// </summary>
    public bool Fails(double[] state, bool isRequired = false) =>
        Digital?.Fails(Deviation(state), isRequired) ?? _simulator.Run(Deviation(state), Parameters, Effort.Quick).Fails;

    /// <summary>The value of a limit at a point of a path.</summary>
    public double Room(int limit, double[] point) =>
        Digital?.Loop.Limits[limit].Evaluate(point) ?? Limits[limit].Evaluate([.. point, .. Parameters]);

    /// <summary>The solution from a state, at times close enough for a smooth curve, and what happens to it.</summary>
    /// <param name="start">The state.</param>
    /// <param name="effort">How carefully to go.</param>
    /// <param name="turn">Chooses the drive of a digital loop.</param>
    /// <param name="until">How long a digital loop is followed, if that is not until its fate is clear.</param>
    public (List<(double Time, double[] State)> Path, Outcome Outcome) Follow(
        double[] start, Effort effort, int? turn = null, double? until = null)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (Digital is not null)
        {
            return Digital.Follow(Deviation(start), Digital.DriveOf(turn), effort, until);
        }

        List<(double Time, double[] State)> path = [(0, start)];
        double[] between = new double[start.Length];
        int parts = Flow.Discrete ? 1 : effort == Effort.Careful ? 2 : 5;
        Outcome outcome = _simulator.Run(Deviation(start), Parameters, effort, solution =>
        {
            for (int part = 1; part <= parts && path.Count < MostPoints; part++)
            {
                if (part < parts)
                {
                    solution.Interpolate((double)part / parts, between);
                }

                path.Add((solution.Time - ((parts - part) * solution.Step / parts), Flow.Variables(part < parts ? between : solution.State)[..start.Length].ToArray()));
            }
        });
        return (path, outcome);
    }

    /// <summary>
    /// A function that is positive where solutions fail. Cells whose corners differ are halved for as long as the work lasts,
    /// and the result is blurred by a cell, so that its edge is smooth. Null if the work does not reach a useful resolution.
    /// </summary>
    public Grid? Failures(Slice slice, Window window, long work)
    {
        const int Cells = 384;
        double[,] fails = new double[Cells + 1, Cells + 1];
        long end = Work + work;
        int stride = Cells / 12;
        Fill(stride, (i, j) => true);
        for (long last = work - (end - Work); stride > 1 && Work + last < end; stride /= 2)
        {
            (long before, int half) = (Work, stride / 2);
            Fill(half, (i, j) => IsMixed(i, j, half));
            last = 2 * (Work - before);
        }

        int cells = Cells / stride;
        return cells < 48
            ? null
            : Grid.Sample(window, spot => Blurred((int)Math.Round(window.X.Share(spot.X) * cells), (int)Math.Round(window.Y.Share(spot.Y) * cells)), cells);

        double At(int i, int j) => fails[Math.Clamp(i, 0, Cells), Math.Clamp(j, 0, Cells)];

        double Blurred(int i, int j) =>
            Enumerable.Range(0, 25)
                .Sum(k => (3 - Math.Abs((k % 5) - 2)) * (3 - Math.Abs((k / 5) - 2)) * At((i + (k % 5) - 2) * stride, (j + (k / 5) - 2) * stride));

        // Whether the known nodes near this new one differ. It takes their value meanwhile.
        bool IsMixed(int i, int j, int half)
        {
            (int left, int below) = (i - (i % stride), j - (j % stride));
            double value = fails[i, j] = fails[left, below];
            return Enumerable.Range(0, 9).Any(k => At(Known(i + (((k % 3) - 1) * (half + 1))), Known(j + (((k / 3) - 1) * (half + 1)))) != value);
        }

        int Known(int index) => (int)Math.Round((double)index / stride) * stride;

        void Fill(int step, Func<int, int, bool> needed)
        {
            for (int i = 0; i <= Cells; i += step)
            {
                _cancellation.ThrowIfCancellationRequested();
                for (int j = 0; j <= Cells; j += step)
                {
                    if ((step == stride || i % stride != 0 || j % stride != 0) && needed(i, j))
                    {
                        // Against time, every column is the same as the first.
                        fails[i, j] = slice.Across is null && i > 0 ? fails[0, j]
                            : Fails(slice.State(window.At((double)i / Cells, (double)j / Cells))) ? 1
                            : -1;
                    }
                }
            }
        }
    }
}
