using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// A state and parameters that exact or interval arithmetic has shown to be in their sets as the user wrote them.
/// </summary>
internal sealed class Start
{
    // For one test of membership.
    private const long Steps = 200_000;

    private Start(Rational[] state, Rational[] parameters, Interval[] enclosure, double[] equilibrium)
    {
        (State, Parameters) = (state, parameters);
        ParameterValues = [.. parameters.Select(Interval.Constant)];
        Variables = [.. enclosure, .. ParameterValues];
        Deviation = [.. enclosure.Select((value, i) => value.Midpoint.ToDouble() - equilibrium[i])];
    }

    /// <summary>
    /// The state as it is printed. It is exact, except where the set fixes a state at an irrational value.
    /// </summary>
    public Rational[] State { get; }

    public Rational[] Parameters { get; }

    public Interval[] ParameterValues { get; }

    /// <summary>An enclosure of the state, and then the parameters.</summary>
    public Interval[] Variables { get; }

    /// <summary>The state less the equilibrium, for simulation.</summary>
    public double[] Deviation { get; }

    /// <summary>Draws starts from one required set and from the parameters.</summary>
    public sealed class Source
    {
        private const int PinnedDigits = 12;

        private readonly Flow _flow;
        private readonly WrittenSet _writtenStates;
        private readonly WrittenSet _writtenParameters;
        private readonly Interval[] _equilibrium;
        private readonly Dictionary<int, Interval> _pinned;

        public Source(Flow flow, ContainedSet set, WrittenSet writtenStates, WrittenSet writtenParameters)
        {
            (_flow, _writtenStates, _writtenParameters) = (flow, writtenStates, writtenParameters);
            _equilibrium = EquilibriumBox.Enclose(flow.System.Equilibrium);
            Interval[] constants = [.. new Interval[flow.Size + flow.System.Parameters.Count], .. _equilibrium];
            _pinned = writtenStates.Pinned.ToDictionary(pin => pin.Key, pin => pin.Value.Enclose(constants)!.Value);

            // The claim has a thin range about each irrational value. Its width is rounding, and no scale of the state.
            Polynomial[] inequalities =
            [
                .. set.AsInequalities().Where(inequality => !inequality.Variables().Any(_pinned.ContainsKey)),
                .. _pinned.SelectMany(pin => Box.Sides(pin.Key, Printed(pin.Value), Printed(pin.Value))),
            ];
            States = SetSampler.Of(inequalities, flow.System.Equilibrium.Anchor);
            Parameters = SetSampler.OfParameters(flow.System);
        }

        /// <summary>Null if no point of the set was found.</summary>
        public SetSampler? States { get; }

        /// <summary>Null if no allowed parameters were found.</summary>
        public SetSampler? Parameters { get; }

        /// <summary>A start near these values, with about this many digits; or null.</summary>
        public Start? Near(double[] state, double[] parameters, int digits)
        {
            Rational[]? values = Allowed(parameters, digits);
            Rational[]? rounded = values is null
                ? null
                : States?.Round(state, digits, point => Holds(_writtenStates, Enclose(point), values));
            return rounded is null ? null : new(rounded, values!, Enclose(rounded), _flow.Equilibrium);
        }

        /// <summary>Parameters near these, with about this many digits; or null.</summary>
        public Rational[]? Allowed(double[] parameters, int digits) =>
            Parameters?.Round(parameters, digits, point => Holds(_writtenParameters, _equilibrium, point));

        private static Rational Printed(Interval value) => value.Sign == 0 ? 0 : Decimals.Down(value.Midpoint, PinnedDigits);

        private Interval[] Enclose(Rational[] state) =>
            [.. state.Select((value, i) => _pinned.GetValueOrDefault(i, Interval.Constant(value)))];

        private bool Holds(WrittenSet set, Interval[] state, Rational[] parameters)
        {
            try
            {
                using Budget budget = new(Steps, _flow.Cancellation);
                return set.Holds([.. state, .. parameters.Select(Interval.Constant), .. _equilibrium]);
            }
            catch (LimitException)
            {
                return false;
            }
        }
    }
}
