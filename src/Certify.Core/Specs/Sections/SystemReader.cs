using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads time, dynamics, parameter_constraints and equilibrium.</summary>
internal sealed class SystemReader(SpecContext context, Dictionary<string, SourcePosition> places)
{
    private readonly DiagnosticList _diagnostics = context.Diagnostics;

    /// <summary>The system. If a fault was reported, its parts are only stand-ins.</summary>
    public DynamicalSystem Read(Mapping spec, IReadOnlyList<Parameter> parameters)
    {
        bool discrete = _diagnostics.Choice(spec["time"], "continuous", "discrete") == 1;
        Equilibrium origin = new([.. context.States.Select(_ => Rational.Zero)]);
        DynamicalSystem system = new(context.States, parameters, ReadConstraints(spec["parameter_constraints"]), ReadDynamics(spec), origin, discrete);
        return spec["equilibrium"] is Entry entry ? system with { Equilibrium = ReadEquilibrium(entry) ?? origin } : system;
    }

    private List<Expression> ReadDynamics(Mapping spec)
    {
        string example = $"{{{context.States[0]}: -{context.States[0]}}}";
        Entry? entry = _diagnostics.Required(spec, spec, "dynamics", example);
        List<Expression> dynamics = [];
        foreach ((string state, Node? node) in context.States.Zip(context.ByState(entry, example)))
        {
            Formula formula = node is null ? Formula.Invalid : context.Scope.Read(node, Dependence.Any);
            dynamics.Add(formula.Tree);
            if (node is not null)
            {
                places[$"dynamics.{state}"] = node.Position;
                context.Expand(node, formula);
            }
            else if (entry is { Value: Mapping or Scalar { IsNull: true } })
            {
                _diagnostics.Error(InputCodes.Missing, entry.Key, $"'dynamics' has no formula for the state '{state}'.");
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
                if (context.Attempt(node, () => context.Polynomial(node, link.Slack, "A parameter constraint")) is not Polynomial slack)
                {
                    continue;
                }

                if (!slack.IsConstant)
                {
                    constraints.Add(slack);
                }
                else if (slack.Leading().Sign < (link.Strict is null ? 0 : 1))
                {
                    _diagnostics.Error(InputCodes.NoParameterValues, node, $"'{link.Text}' is false, so no value of the parameters is allowed.");
                }
            }
        }

        return constraints;
    }

    private Equilibrium? ReadEquilibrium(Entry entry)
    {
        Formula[] point = context.Point(entry, [.. context.States.Select(_ => Formula.Of(0))]);
        if (point.Any(x => x.IsValid && x.Value is null))
        {
            _diagnostics.Expected(entry, "a point with rational coordinates");
        }

        return point.All(x => x.Value is not null) ? new([.. point.Select(x => x.Value!.Value)]) : null;
    }
}
