using System.Runtime.CompilerServices;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>
/// A system in floating point, as a function of the deviation d = x − x*, at one value of the parameters.
/// It keeps buffers, so each thread needs its own.
/// </summary>
internal class Flow
{
    private readonly CompiledExpression _dynamics;
    private readonly double[] _variables;

    public Flow(DynamicalSystem system, CancellationToken cancellation = default)
    {
        (System, Cancellation) = (system, cancellation);
        Size = system.States.Count;
        _dynamics = CompiledExpression.From(system.Dynamics);
        Equilibrium = EquilibriumOf(system);
        Blur = [.. Equilibrium.Select((value, i) => (1e-12 * Math.Abs(value)) + (2 * (system.Equilibrium.Radius?[i].ToDouble() ?? 0)))];
        _variables = [.. Equilibrium, .. system.Parameters.Select(parameter => ((parameter.Min + parameter.Max) / 2).ToDouble())];
    }

    public DynamicalSystem System { get; }

    /// <summary>Ends any solution at its next step.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>The number of states.</summary>
    public int Size { get; }

    public bool Discrete => System.Discrete;

    public double[] Equilibrium { get; }

    /// <summary>How far the true equilibrium may be from the one held here.</summary>
    public double[] Blur { get; }

    /// <summary>The current parameters, at first the middle of their box.</summary>
    public Span<double> Parameters => _variables.AsSpan(Size);

    /// <summary>The arithmetic done so far. Budgets count this and not time, so that every run gives the same result.</summary>
    public long Work { get; set; }

    public static double[] EquilibriumOf(DynamicalSystem system) => system.Equilibrium.Exact is { } exact
        ? [.. exact.Select(value => CompiledExpression.From(value).Evaluate([]))]
        : system.Equilibrium.Anchor.ToDoubles();

    /// <summary>Every distinct part of the formulas.</summary>
    public static IEnumerable<Expression> Parts(IEnumerable<Expression> formulas)
    {
        HashSet<Expression> seen = new(ReferenceEqualityComparer.Instance);
        Stack<Expression> pending = new(formulas);
        while (pending.TryPop(out Expression? part))
        {
            if (!seen.Add(part))
            {
                continue;
            }

            yield return part;
            Array.ForEach(part.Operands(), pending.Push);
        }
    }

    /// <summary>The states and parameters at a deviation. The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Variables(ReadOnlySpan<double> deviation)
    {
        for (int i = 0; i < deviation.Length; i++)
        {
            _variables[i] = Equilibrium[i] + deviation[i];
        }

        return _variables;
    }

    /// <summary>The same as exact numbers.</summary>
    public Interval[] ExactVariables(double[] deviation) =>
        [.. Variables(deviation).ToArray().Select(value => Interval.Constant(Conversions.RoundToBits(value, 53)))];

    /// <summary>The value of another formula of the states and parameters.</summary>
    public double Evaluate(CompiledExpression formula, ReadOnlySpan<double> deviation)
    {
        Work += formula.Cost + 20;
        return formula.Evaluate(Variables(deviation));
    }

    /// <summary>The right-hand side: the rate of change, or in discrete time the next state itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Evaluate(ReadOnlySpan<double> deviation, Span<double> values)
    {
        Work += _dynamics.Cost + (6 * Size) + 20;
        _dynamics.Evaluate(Variables(deviation), values);
    }

    /// <summary>The Jacobian of the right-hand side, row by row.</summary>
    public virtual void Jacobian(ReadOnlySpan<double> deviation, Span<double> jacobian)
    {
        Work += (2 * Size * _dynamics.Cost) + (Size * Size * (Size + 6));
        _dynamics.Jacobian(Variables(deviation), stackalloc double[Size], jacobian);
    }

    /// <summary>What vanishes at an equilibrium (f, or f − x in discrete time), and a bound on its rounding error.</summary>
    public (double[] Motion, double[] Error) Motion(ReadOnlySpan<double> deviation)
    {
        (double[] motion, double[] error) = (new double[Size], new double[Size]);
        Work += 4 * _dynamics.Cost;
        _dynamics.EvaluateWithError(Variables(deviation), motion, error);
        for (int i = 0; Discrete && i < Size; i++)
        {
            motion[i] -= _variables[i];
        }

        return (motion, error);
    }

    /// <summary>
    /// A typical size for each state. A state with no extent of its own gets the size that the others drive it to,
    /// so that nothing depends on its unit.
    /// </summary>
    public double[] Scales(IReadOnlyList<double> extents)
    {
        // A set that leaves a state at the equilibrium has it at the anchor, which is only near.
        double[] noise = [.. System.Equilibrium.Anchor.Select((x, i) => Blur[i] + Math.Abs(x.ToDouble() - Equilibrium[i]))];
        double[] scales = [.. extents.Select((extent, i) => extent > noise[i] && double.IsFinite(extent) ? extent : 0)];
        double[] jacobian = new double[Size * Size];
        for (int round = 0; round < Size && scales.Contains(0); round++)
        {
            double[] deviation = [.. scales.Select((scale, i) => scale / (1.3 + (0.1 * i)))];
            Jacobian(deviation, jacobian);
            double rate = Discrete ? 1 : Enumerable.Range(0, Size * Size).Max(k => Math.Sqrt(Math.Abs(jacobian[k] * jacobian[(k % Size * Size) + (k / Size)])));
            (double[] motion, double[] error) = Motion(deviation);
            for (int i = 0; i < Size; i++)
            {
                double driven = Math.Abs(motion[i]) / (rate > 0 ? rate : 1);
                scales[i] = scales[i] == 0 && Math.Abs(motion[i]) > 1e3 * error[i] && double.IsFinite(driven) ? driven : scales[i];
            }
        }

        return [.. scales.Select(scale => scale > 0 ? scale : 1)];
    }
}
