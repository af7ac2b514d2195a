using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Diagnosis;

/// <summary>One surface through the equilibrium on which the dynamics jump, and the formulas on its two sides.</summary>
internal sealed class Jump
{
    // How far along the surface a second resting state is sought.
    private static readonly Rational Nearby = Rational.Dyadic(1, -30);

    private readonly DynamicalSystem _system;
    private readonly Interval[] _point;
    private readonly Dictionary<Expression.Conditional, Rational[]> _gradients;
    private readonly Rational[] _normal;
    private readonly Expression[] _above;
    private readonly Expression[] _below;
    private readonly bool _actsInSteps;

    private Jump(
        DynamicalSystem system, Interval[] point, Dictionary<Expression.Conditional, Rational[]> gradients, bool actsInSteps)
    {
        (_system, _point, _gradients, _normal) = (system, point, gradients, gradients.Values.First());
        _actsInSteps = actsInSteps;
        (_above, _below) = (Side(1), Side(-1));
    }

    private string Subject => "The dynamics jump at the equilibrium, where "
        + SafeText.Quote(string.Join(
            " = ",
            _gradients.Keys.First().Operands()[..2]
                .OrderBy(side => !side.NamesVariable())
                .Select(_system.Notation().Format)));

    /// <summary>
    /// Whether the test of a conditional may be 0 at the equilibrium, so that the dynamics need not be 0 there.
    /// </summary>
    public static bool MayHoldEquilibrium(DynamicalSystem system) =>
        Through(system, EquilibriumBox.WithParameters(system)).Any();

    /// <summary>Why the equilibrium cannot attract, if a jump through it shows that for these parameters.</summary>
    public static string? Obstacle(DynamicalSystem system, Rational[] parameters) => At(system, parameters)?.Obstacle();

    /// <summary>
    /// Whether a solution rests at the system's point, because a mean of the motions on the two sides of a jump is 0.
    /// </summary>
    public static bool Sticks(DynamicalSystem system, Rational[] parameters) =>
        At(system, parameters) is { _actsInSteps: false } jump && jump.Opposes(jump._point);

    // Null unless there is one plane, whose conditionals all act in the flow or all act in steps.
    private static Jump? At(DynamicalSystem loop, Rational[] parameters)
    {
        DynamicalSystem system = loop.Instantaneous();
        Interval[] point = [.. EquilibriumBox.Enclose(system.Equilibrium), .. parameters.Select(Interval.Constant)];
        Dictionary<Expression.Conditional, Rational[]> gradients = [];
        foreach (Expression.Conditional choice in Through(system, point))
        {
            Expression test = choice.KinkTests()[0];
            Interval[]? slopes = test.EncloseGradient(point, system.States.Count);
            if (test.Enclose(point)?.Magnitude.IsZero != true || slopes?.All(slope => slope.Radius.IsZero) != true)
            {
                return null;
            }

            gradients[choice] = [.. slopes.Select(slope => slope.Low)];
        }

        Polynomial[] planes = [.. gradients.Values.Select(Linear)];
        bool isOneSurface = planes.Length > 0 && planes.All(plane => !plane.IsZero && !plane.RatioTo(planes[0]).IsZero);
        if (!isOneSurface || loop.Sampling is null)
        {
            return isOneSurface ? new(system, point, gradients, system.Discrete) : null;
        }

        // A conditional of the flow that tests a held value is neither one nor the other.
        HeldLoop held = new(loop, []);
        Expression[] inFlow = [.. held.Between.Dynamics.Nodes().OfType<Expression.Conditional>()];
        HashSet<Expression> atSamples = [.. held.Next.Concat(held.Held).Nodes()];
        HashSet<Expression> flowTests = [.. inFlow.Select(choice => choice.KinkTests()[0])];
        bool[] isSampled = [.. gradients.Keys.Select(atSamples.Contains)];
        bool[] flows = [.. gradients.Keys.Select(choice => flowTests.Contains(choice.KinkTests()[0]))];
        bool isOfOneKind = isSampled.Zip(flows).All(kind => kind == (isSampled[0], !isSampled[0]));
        return isOfOneKind ? new(system, point, gradients, actsInSteps: isSampled[0]) : null;
    }

    private static Polynomial Linear(Rational[] gradient) =>
        Polynomial.FromTerms(gradient.Select((slope, j) => (Monomial.Of(j), slope)));

    private static IEnumerable<Expression.Conditional> Through(DynamicalSystem system, Interval[] point)
    {
        Enclosures values = new(point);
        return system.Dynamics.Nodes().OfType<Expression.Conditional>().Where(choice =>
            values.Value(choice.KinkTests()[0]) is { Sign: 0 }
            && choice.KinkTests()[0].NamedVariables().Any(j => j < system.States.Count));
    }

    private Expression[] Side(int sign)
    {
        Dictionary<Expression, Expression> done = [];
        return [.. Newton.Residuals(_system).Select(Resolved)];

        Expression Resolved(Expression part) => done[part] = done.GetValueOrDefault(part)
            ?? (part is Expression.Conditional choice && _gradients.TryGetValue(choice, out Rational[]? gradient)
                ? Resolved(Linear(gradient).RatioTo(Linear(_normal)).Sign == sign ? choice.Then : choice.Otherwise)
                : part.WithOperands(Resolved));
    }

    private static Interval[]? Values(Expression[] formulas, Interval[] box)
    {
        Interval[] values = [.. formulas.Select(new Enclosures(box).Value).OfType<Interval>()];
        return values.Length == formulas.Length ? values : null;
    }

    private Interval Across(Interval[] motion) => motion.Select((rate, j) => _normal[j] * rate).Aggregate((a, b) => a + b);

    private string? Obstacle()
    {
        if (Values(_above, _point) is not { } above || Values(_below, _point) is not { } below)
        {
            return null;
        }

        const string Remedy =
            "Replace the jump by a steep ramp, such as sat(k*s, 1) for sign(s), if the real system has one. "
            + "Or require 'settles' in place of convergence.";
        if (_actsInSteps)
        {
            return above.Concat(below).Any(step => step.Sign != 0)
                ? $"{Subject}. A state however near is thrown a fixed distance in one step, "
                    + $"so no point can attract. {Remedy}"
                : null;
        }

        (Interval down, Interval up) = (Across(above), Across(below));
        if (down.Sign > 0 || up.Sign < 0)
        {
            return $"{Subject}. On one side the motion leaves that surface at a speed that does not vanish, "
                + "so the point cannot attract. "
                + "Check the sign of the switching term.";
        }

        // Filippov's sliding motion is the mean of the two sides that does not cross the surface.
        bool slides = down.Sign < 0 && up.Sign > 0;
        if (slides && above.Zip(below, (a, b) => (up * a) - (down * b)).Any(rate => rate.Sign != 0))
        {
            return $"{Subject}. Solutions slide along that surface, and through this point without resting. "
                + "Give the point where the sliding stops.";
        }

        return slides && _system.States.Where((_, j) => SticksAlong(j)).FirstOrDefault() is string state
            ? $"{Subject}. Solutions stick on that surface at every nearby value of '{state}', "
                + $"as under Coulomb friction, so no one point can attract. {Remedy}"
            : null;
    }

    // On a piece of the surface along one state.
    private bool SticksAlong(int state)
    {
        Interval[] piece = [.. _point];
        piece[state] += new Interval(0, Nearby);
        return _gradients.Keys.All(choice => choice.KinkTests()[0].Enclose(piece)?.Magnitude.IsZero == true)
            && Opposes(piece);
    }

    // Both sides move in one state alone, and against each other.
    private bool Opposes(Interval[] box) => Values(_above, box) is { } above
        && Values(_below, box) is { } below
        && above.Zip(below).Where(rates => !rates.First.Magnitude.IsZero || !rates.Second.Magnitude.IsZero).ToArray()
            is [(Interval first, Interval second)]
        && first.Sign * second.Sign < 0;
}
