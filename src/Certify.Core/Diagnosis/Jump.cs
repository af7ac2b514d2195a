using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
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

    private Jump(DynamicalSystem system, Interval[] point, Dictionary<Expression.Conditional, Rational[]> gradients)
    {
        (_system, _point, _gradients, _normal) = (system, point, gradients, gradients.Values.First());
        (_above, _below) = (Side(1), Side(-1));
    }

    private string Subject => "The dynamics jump at the equilibrium, where "
        + SafeText.Quote(string.Join(" = ", _gradients.Keys.First().Operands()[..2].OrderBy(side => !side.NamesVariable()).Select(_system.Notation().Format)));

    /// <summary>Whether the test of a conditional may be 0 at the equilibrium, so that the dynamics need not be 0 there.</summary>
    public static bool MayHoldEquilibrium(DynamicalSystem system) => Through(system, EquilibriumBox.WithParameters(system)).Any();

    /// <summary>Why the equilibrium cannot attract, if a jump through it shows that for these parameters.</summary>
    public static string? Obstacle(DynamicalSystem system, Rational[] parameters)
    {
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
        return isOneSurface ? new Jump(system, point, gradients).Obstacle() : null;
    }

    private static Polynomial Linear(Rational[] gradient) => Polynomial.FromTerms(gradient.Select((slope, j) => (Monomial.Of(j), slope)));

    private static IEnumerable<Expression.Conditional> Through(DynamicalSystem system, Interval[] point)
    {
        Enclosures values = new(point);
        return system.Dynamics.Nodes().OfType<Expression.Conditional>().Where(choice =>
            values.Value(choice.KinkTests()[0]) is { Sign: 0 } && choice.KinkTests()[0].NamedVariables().Any(j => j < system.States.Count));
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

    private static Interval[]? Values(Expression[] formulas, Interval[] box) =>
        formulas.Select(new Enclosures(box).Value).OfType<Interval>().ToArray() is var values && values.Length == formulas.Length ? values : null;

    private Interval Across(Interval[] motion) => motion.Select((rate, j) => _normal[j] * rate).Aggregate((a, b) => a + b);

    private string? Obstacle()
    {
        if (Values(_above, _point) is not { } above || Values(_below, _point) is not { } below)
        {
            return null;
        }

        const string Remedy = "Replace the jump by a steep ramp, such as sat(k*s, 1) for sign(s), if the real system has one.";
        if (_system.Discrete)
        {
            return above.Concat(below).Any(step => step.Sign != 0)
                ? $"{Subject}. A state however near is thrown a fixed distance in one step, so no point can attract. {Remedy}"
                : null;
        }

        (Interval down, Interval up) = (Across(above), Across(below));
        if (down.Sign > 0 || up.Sign < 0)
        {
            return $"{Subject}. On one side the motion leaves that surface at a speed that does not vanish, so the point cannot attract. "
                + "Check the sign of the switching term.";
        }

        // Filippov's sliding motion is the mean of the two sides that does not cross the surface.
        bool slides = down.Sign < 0 && up.Sign > 0;
        if (slides && above.Zip(below, (a, b) => (up * a) - (down * b)).Any(rate => rate.Sign != 0))
        {
            return $"{Subject}. Solutions slide along that surface, and through this point without resting. Give the point where the sliding stops.";
        }

        return slides && _system.States.Where((_, j) => SticksAlong(j)).FirstOrDefault() is string state
            ? $"{Subject}. Solutions stick on that surface at every nearby value of '{state}', as under Coulomb friction, so no one point can attract. {Remedy}"
            : null;
    }

    // On a piece of the surface along one state, both sides move in one other state alone, and against each other.
    private bool SticksAlong(int state)
    {
        Interval[] piece = [.. _point];
        piece[state] += new Interval(0, Nearby);
        return _gradients.Keys.All(choice => choice.KinkTests()[0].Enclose(piece)?.Magnitude.IsZero == true)
            && Values(_above, piece) is { } above
            && Values(_below, piece) is { } below
            && above.Zip(below).Where(rates => !rates.First.Magnitude.IsZero || !rates.Second.Magnitude.IsZero).ToArray() is [var (first, second)]
            && first.Sign * second.Sign < 0;
    }
}
