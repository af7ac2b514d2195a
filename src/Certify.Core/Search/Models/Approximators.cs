using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Sos;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Search.Models;

/// <summary>
/// Chooses between the two polynomial forms. Expanding each call, with a case for each kink, is the tighter, and its
/// copies and degree multiply with every term. Surrogates cost little more for many terms than for one.
/// </summary>
internal static class Approximators
{
    // Expansion goes first up to this many copies of an identity, and this many equations in the least one.
    private const int MostCopies = 27;
    private const int MostRows = 3000;

    // A clock multiplies the copies again, so a sampled loop has room only for one call and one saturation.
    private const int MostCopiesOfATube = 6;

    // With calls, it goes first up to these degrees of its polynomials, and beyond a plane with up to this many calls.
    private const int HighestDegreeInAPlane = 15;
    private const int HighestDegree = 5;
    private const int MostCalls = 3;

    /// <summary>
    /// The forms to try, in order. Making one throws a <see cref="LiftingException"/> if the system does not have it.
    /// </summary>
    public static Func<IApproximator>[] For(Problem problem)
    {
        Func<IApproximator> expansion = () => new CallApproximator(problem);
        Func<IApproximator> surrogates = () => new SurrogateApproximator(problem);
        bool needsExpansion = problem.Target is null
            && ((problem.System.Jump is null && IsMarginal(problem.System))
                || Diagnosis.Jump.MayHoldEquilibrium(problem.System));
        return needsExpansion || IsCheapToExpand(problem) ? [expansion] : [surrogates, expansion];
    }

    private static bool IsCheapToExpand(Problem problem)
    {
        DynamicalSystem system = problem.System;
        List<Expression> nodes = system.Formulas.Concat(problem.Within.Select(limit => limit.Value.Holds)).Nodes();
        int calls = nodes.Count(node => node is Expression.Call { Function: not Function.Abs } && node.NamesVariable());
        double cases = CaseCount.Of(nodes);
        Dictionary<Expression, (double Top, double Bottom)> degrees = [];
        foreach (Expression node in nodes)
        {
            degrees[node] = Degrees(node, [.. node.Operands().Select(part => degrees[part])], system.States.Count);
        }

        // The equations share one denominator.
        (double Top, double Bottom)[] rates = [.. system.Dynamics.Select(rate => degrees[rate])];
        double degree = rates.Max(rate => rate.Top - rate.Bottom) + rates.Max(rate => rate.Bottom);

        // A plane's identities are small enough for more copies and a higher degree. Beyond it, a clock's copies make
        // all but a quadratic loop costly.
        bool isPlane = system.States.Count - (system.Jump?.Clock.Lags.Count ?? 0) <= 2;
        if (!isPlane && system.Jump is not null && (calls > 0 || degree > 2))
        {
            return false;
        }

        if (calls == 0)
        {
            int identityDegree = Monomials.Even((int)Math.Min(degree, 99) + 1);
            return cases <= MostCopies && Monomials.Count(system.States.Count, identityDegree) <= MostRows;
        }

        // A parameter in an argument would get the whole degree of the function's polynomial.
        if (nodes.OfType<Expression.Call>().Any(call => call.Argument.NamedVariables().Any(j => j >= system.States.Count)))
        {
            return false;
        }

        // With more states, only a loop with no kink is worth expanding.
        double copies = cases * Math.Pow(2, calls);
        return isPlane
            ? copies <= (system.Jump is null ? MostCopies : MostCopiesOfATube) && degree <= HighestDegreeInAPlane
            : cases == 1 && calls <= MostCalls && degree <= HighestDegree;
    }

    // Of a node's numerator and denominator in the states, with a cubic for each call.
    private static (double Top, double Bottom) Degrees(Expression node, (double Top, double Bottom)[] parts, int states)
    {
        (double Top, double Bottom) a = parts.FirstOrDefault();
        (double Top, double Bottom) b = parts.LastOrDefault();
        return node switch
        {
            Expression.Variable variable => (variable.Index < states ? 1 : 0, 0),
            _ when parts.Length == 0 => (0, 0),
            Expression.Power power => (power.Exponent * a.Top, power.Exponent * a.Bottom),
            Expression.Call { Function: Function.Cos } => (2 * Math.Max(a.Top, a.Bottom), 2 * a.Bottom),
            Expression.Call { Function: not Function.Abs } => (3 * Math.Max(a.Top, a.Bottom), 3 * a.Bottom),
            Expression.Binary { Operator: BinaryOperator.Multiply } => (a.Top + b.Top, a.Bottom + b.Bottom),
            Expression.Binary { Operator: BinaryOperator.Divide } => (a.Top + b.Bottom, a.Bottom + b.Top),
            _ => (
                parts.Max(part => part.Top - part.Bottom) + parts.Max(part => part.Bottom),
                parts.Max(part => part.Bottom)),
        };
    }

    /// <summary>The linearisation of the true dynamics, for typical parameters.</summary>
    public static Matrix<double> NominalJacobian(DynamicalSystem system)
    {
        int states = system.States.Count;
        double[] point = [.. system.Equilibrium.Anchor.ToDoubles(), .. SetSampler.TypicalParameters(system)[0]];
        double[] slopes = new double[states * point.Length];
        CompiledExpression.From(system.Dynamics).Jacobian(point, new double[states], slopes);
        return Matrix<double>.Build.Dense(states, states, (i, j) => slopes[(i * point.Length) + j]);
    }

    // A surrogate's error is of the first order, which a mode with no decay of that order cannot absorb.
    private static bool IsMarginal(DynamicalSystem system)
    {
        Matrix<double> jacobian = NominalJacobian(system);
        if (!jacobian.Enumerate().All(double.IsFinite))
        {
            return true;
        }

        System.Numerics.Complex[] modes = [.. jacobian.Evd().EigenValues];
        double fastest = modes.Max(mode => (system.Discrete ? mode - 1 : mode).Magnitude);
        return modes.Any(mode => (system.Discrete ? 1 - mode.Magnitude : -mode.Real) <= 1e-9 * fastest);
    }
}
