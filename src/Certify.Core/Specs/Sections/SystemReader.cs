using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads time, dynamics and parameter_constraints.</summary>
internal sealed class SystemReader(SpecContext context, Dictionary<string, SourcePosition> places)
{
    private readonly DiagnosticList _diagnostics = context.Diagnostics;

    /// <summary>The system, at rest at 0. If a fault was reported, its parts are only stand-ins.</summary>
    public DynamicalSystem Read(Mapping spec, IReadOnlyList<Parameter> parameters, SampledReader sampled)
    {
        bool discrete = _diagnostics.Choice(spec["time"], "continuous", "discrete") == 1;
        Equilibrium origin = new([.. context.States.Select(_ => Rational.Zero)]);
        Located<Formula>?[] updates = sampled.ReadUpdates(context);
        List<Polynomial> constraints = ReadConstraints(spec["parameter_constraints"]);
        List<Expression> dynamics = ReadDynamics(spec, updates, sampled.KnowsItsStates);
        IEnumerable<int> updated = updates.Index().Where(each => each.Item is not null).Select(each => each.Index);
        DynamicalSystem system = new(context.States, parameters, constraints, dynamics, origin, discrete)
        {
            Sampling = sampled.ReadPeriod() is Interval period ? new(period, [.. updated]) : null,
        };
        if (discrete && spec["sampled"] is Entry conflict)
        {
            _diagnostics.Error(
                Codes.Conflict,
                conflict.Key,
                "'sampled' is about a plant in continuous time, and 'time' is discrete. Remove one of them.");
        }

        system = system.WithSignals(context.Scope.Signals.Signals);
        if (system.ParameterConstraints.Count > 0)
        {
            CheckParameterValues(system, spec["parameter_constraints"]!);
        }

        return system;
    }

    private List<Expression> ReadDynamics(Mapping spec, Located<Formula>?[] updates, bool areAllUpdates)
    {
        string example = $"{{{context.States[0]}: -{context.States[0]}}}";
        Entry? entry = _diagnostics.Required(spec, spec, "dynamics", example);
        List<Expression> dynamics = [];
        Node?[] nodes = context.ByState(entry, example);
        foreach ((string state, Node? node, Located<Formula>? update) in context.States.Zip(nodes, updates))
        {
            if (update is not null)
            {
                dynamics.Add(update.Value.Tree);
                places[$"dynamics.{state}"] = update.Position;
                if (node is not null)
                {
                    _diagnostics.Error(
                        Codes.Duplicate,
                        node,
                        $"'{state}' changes only at a sample, so it has no entry in 'dynamics'. Remove one of the two.");
                }

                continue;
            }

            Formula formula = node is null ? Formula.Invalid : context.Scope.Read(node, Dependence.Any);
            dynamics.Add(formula.Tree);
            if (node is not null)
            {
                places[$"dynamics.{state}"] = node.Position;
                context.Expand(node, formula);
            }
            else if (areAllUpdates && entry is { Value: Mapping or Scalar { IsNull: true } })
            {
                _diagnostics.Error(Codes.Missing, entry.Key, $"'dynamics' has no formula for the state '{state}'.");
            }
        }

        return dynamics;
    }

    private List<Polynomial> ReadConstraints(Entry? entry)
    {
        List<Polynomial> constraints = [];
        foreach (Node node in _diagnostics.Items(entry))
        {
            foreach (Inequality link in context.Scope.ReadChain(node, Dependence.Parameters))
            {
                Polynomial? slack =
                    _diagnostics.Attempt(node, () => context.Polynomial(node, link.Slack, "A parameter constraint"));
                if (slack is null)
                {
                    continue;
                }

                if (!slack.IsConstant)
                {
                    constraints.Add(slack);
                }
                else if (slack.Leading().Sign < (link.Strict is null ? 0 : 1))
                {
                    _diagnostics.Error(
                        Codes.NoParameterValues,
                        node,
                        $"'{link.Text}' is false, so no value of the parameters is allowed.");
                }
            }
        }

        return constraints;
    }

    private void CheckParameterValues(DynamicalSystem system, Entry constraints)
    {
        Feasibility values = new ParameterSet(system).Decide();
        if (values.IsEmpty)
        {
            _diagnostics.Error(
                Codes.NoParameterValues,
                constraints.Key,
                "No value of the parameters in their ranges meets all these constraints, "
                    + "so a proof would be about nothing.");
        }
        else if (values.Point is null)
        {
            _diagnostics.Add(Diagnostic.Warning(
                Codes.ParameterValuesNotFound,
                constraints.Key.Position,
                "No value of the parameters that meets all these constraints was found. "
                    + "If there is none, a proof is about nothing."));
        }
    }
}
