using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// A flow that slides along a jump, in Filippov's sense: where both sides push toward the surface g = 0, the motion is
/// the mean of the two that keeps g constant. On several surfaces the means are nested. An integrator would only
/// chatter there.
/// </summary>
internal sealed class SlidingFlow : Flow
{
    private const int MostSurfaces = 3;

    // Shares of a state's size: a distance that rounding does not hide, and the step of a difference quotient.
    private const double Beside = 1e-12;
    private const double Nudge = 1e-7;

    private readonly CompiledExpression[] _tests;
    private readonly List<CompiledExpression> _surfaces = [];
    private readonly List<CompiledExpression> _touched = [];
    private readonly double[] _scales;
    private readonly double _rate;

    /// <param name="system">The system.</param>
    /// <param name="scales">A typical size for each state.</param>
    /// <param name="rate">A typical rate, against which a jump may be negligible.</param>
    /// <param name="cancellation">Ends any solution at its next step.</param>
    public SlidingFlow(DynamicalSystem system, double[] scales, double rate, CancellationToken cancellation)
        : base(system, cancellation)
    {
        (_scales, _rate) = (scales, rate);
        IEnumerable<Expression> tests = system.Dynamics.Nodes().OfType<Expression.Conditional>()
            .Select(choice => choice.KinkTests()[0])
            .Where(test => !system.Discrete && test.NamedVariables().Any(j => j < Size));
        _tests = [.. tests.Distinct().Select(CompiledExpression.From)];
    }

    public bool MayJump => _tests.Length > 0;

    /// <summary>Whether a jump lies between two states, other than one on which the first state lies.</summary>
    public bool LiesBetween(double[] first, double[] second) => _tests.Except(_touched)
        .Any(test => (Evaluate(test, first) > 0) != (Evaluate(test, second) > 0));

    public void Release()
    {
        _surfaces.Clear();
        _touched.Clear();
    }

    /// <summary>
    /// Finds the surfaces along which the state slides, and puts it exactly on them. False if the motion stays as it
    /// was.
    /// </summary>
    /// <param name="state">The deviation.</param>
    /// <param name="reach">The share of a state's size by which it may be moved.</param>
    public bool Capture(double[] state, double reach)
    {
        bool wasSliding = _surfaces.Count > 0;
        Release();
        foreach (CompiledExpression test in _tests)
        {
            if (Captures(test, state, reach))
            {
                _surfaces.Add(test);
            }
        }

        return wasSliding || _surfaces.Count > 0;
    }

    public override void Evaluate(ReadOnlySpan<double> deviation, Span<double> values) =>
        Evaluate(_surfaces.Count, deviation, values);

    public override void Jacobian(ReadOnlySpan<double> deviation, Span<double> jacobian)
    {
        if (_surfaces.Count == 0)
        {
            base.Jacobian(deviation, jacobian);
            return;
        }

        (double[] here, double[] there) = (new double[Size], new double[Size]);
        Evaluate(deviation, here);
        for (int j = 0; j < Size; j++)
        {
            double[] moved = [.. deviation];
            double step = Nudge * (Math.Abs(moved[j]) + _scales[j]);
            moved[j] += step;
            Evaluate(moved, there);
            for (int i = 0; i < Size; i++)
            {
                jacobian[(i * Size) + j] = (there[i] - here[i]) / step;
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    // A solution that is about to arrive, or has overshot, differs from the sliding one by a multiple of the jump in f.
    private bool Captures(CompiledExpression test, double[] state, double reach)
    {
        Span<double> normal = stackalloc double[Size];
        double height = Height(test, state, normal);
        (double band, double speed) = (0, 0);
        for (int i = 0; i < Size; i++)
        {
            band += Math.Abs(normal[i]) * Allowed(i);
            speed += Math.Abs(normal[i]) * _scales[i] * _rate;
        }

        if (!(Math.Abs(height) <= band))
        {
            return false;
        }

        _touched.Add(test);
        (double[] above, double[] below) = (new double[Size], new double[Size]);
        (double down, double up) = Sides(_surfaces.Count, state, height, normal, above, below);
        double[] moves = [.. above.Zip(below, (a, b) => height * (a - b) / (up - down))];
        bool attracts = down < 0 && up > 0 && up - down > 1e-9 * speed && _surfaces.Count < MostSurfaces;
        bool captures = attracts && moves.Select((move, i) => Math.Abs(move) <= Allowed(i)).All(isNear => isNear);
        for (int i = 0; captures && i < Size; i++)
        {
            state[i] += moves[i];
        }

        return captures;

        double Allowed(int i) => reach * (Math.Abs(state[i]) + (1e-3 * _scales[i]));
    }

    // The motion along the first surfaces. Where a side stops pushing, the mean is that side's own motion.
    private void Evaluate(int surfaces, ReadOnlySpan<double> state, Span<double> values)
    {
        if (surfaces == 0)
        {
            base.Evaluate(state, values);
            return;
        }

        Span<double> normal = stackalloc double[Size];
        Span<double> below = stackalloc double[Size];
        double height = Height(_surfaces[surfaces - 1], state, normal);
        (double down, double up) = Sides(surfaces - 1, state, height, normal, values, below);
        double share = down >= 0 ? 0 : up <= 0 ? 1 : down / (down - up);
        for (int i = 0; i < Size; i++)
        {
            values[i] += share * (below[i] - values[i]);
        }
    }

    private double Height(CompiledExpression test, ReadOnlySpan<double> state, Span<double> normal)
    {
        Work += (2 * Size * test.Cost) + 60;
        return test.Gradient(Variables(state), normal);
    }

    // Writes the motion on each side, at the state or at its mirror image, and gives the rate of change of g there.
    private (double Down, double Up) Sides(
        int surfaces,
        ReadOnlySpan<double> state,
        double height,
        ReadOnlySpan<double> normal,
        Span<double> above,
        Span<double> below)
    {
        (double length, double clearance) = (0, 0);
        for (int i = 0; i < Size; i++)
        {
            length += normal[i] * _scales[i] * normal[i] * _scales[i];
            clearance += Beside * Math.Abs(normal[i]) * (Math.Abs(Equilibrium[i] + state[i]) + _scales[i]);
        }

        Span<double> point = stackalloc double[Size];
        for (int side = -1; side <= 1; side += 2)
        {
            double shift = (side * (Math.Abs(height) + clearance)) - height;
            for (int i = 0; i < Size; i++)
            {
                point[i] = state[i] + (shift * normal[i] * _scales[i] * _scales[i] / length);
            }

            Evaluate(surfaces, point, side > 0 ? above : below);
        }

        return (Dot(normal, above), Dot(normal, below));
    }
}
