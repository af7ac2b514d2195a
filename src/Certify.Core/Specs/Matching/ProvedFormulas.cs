using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Matching;

/// <summary>
/// A valid claim's dynamics and limits, which are defined on its whole region, to hold a spec's formulas against.
/// </summary>
internal sealed class ProvedFormulas
{
    private readonly NormalForm _form;
    private readonly Polynomial[] _dynamics;
    private readonly Polynomial[] _limits;
    private readonly int _provedAtoms;

    public ProvedFormulas(int variableCount, IEnumerable<Expression> dynamics, IEnumerable<Expression> limits)
    {
        // Room for the spec's formulas, the claim's, and their comparison.
        _form = new(variableCount, 3 * SpecLimits.ExpansionWork);
        _dynamics = [.. dynamics.Select(_form.Expand)];
        _limits = [.. limits.Select(_form.Expand)];
        _provedAtoms = _form.Atoms.Count;
    }

    /// <summary>True only if the formula is defined on the region and equals one component of the dynamics there.</summary>
    public bool IsDynamics(int state, Expression formula) =>
        IsZero(_form.Expand(formula) - _dynamics[state]) && IsDefined(formula);

    /// <summary>True only if the formula is defined and ≥ 0 wherever the limits and the other inequalities hold.</summary>
    public bool Imply(Expression formula, IReadOnlyList<Polynomial> others)
    {
        Polynomial target = _form.Expand(formula);
        if (_limits.Contains(target))
        {
            return IsDefined(formula);
        }

        Polynomial[] given = [.. _limits, .. _limits.SelectMany(Split), .. others];
        return IsDefined(formula)
            && (Implication.Holds(given, target) || Split(target).TrueForAll(part => Implication.Holds(given, part)));
    }

    private List<Polynomial> Split(Polynomial slack) =>
        Kinks.Split(slack, _form, weight => weight.IsConstant && weight.Leading().Sign < 0);

    // Clears each reciprocal t = 1/q, the outermost first: Σ c_k t^k is zero exactly when Σ c_k q^(K − k) is.
    private bool IsZero(Polynomial difference)
    {
        for (int index = _form.Atoms.Count - 1; index >= 0 && !difference.IsZero; index--)
        {
            if (_form.Atoms[index] is { IsReciprocal: true, Argument: Polynomial denominator })
            {
                (Polynomial uncleared, int variable) = (difference, _form.VariableCount + index);
                difference = Enumerable.Range(0, uncleared.PowerOf(variable) + 1)
                    .Aggregate(
                        Polynomial.Zero,
                        (sum, power) => _form.Multiply(sum, denominator) + uncleared.Coefficient(variable, power));
            }
        }

        return difference.IsZero;
    }

    // A part that cancels, as in x + log(x) - log(x), still has a domain, and the claim must have the same part.
    private bool IsDefined(Expression formula) =>
        _form.Atoms.Count == _provedAtoms || Parts.AlwaysEvaluated([formula]).All(HasValue);

    private bool HasValue(Expression node) => node switch
    {
        Expression.Call { Function: Function.Log or Function.Sqrt or Function.Tan } or Expression.Conditional =>
            _form.Expand(node).Reach() <= _form.VariableCount + _provedAtoms,
        Expression.Binary { Operator: BinaryOperator.Divide } ratio => IsNonzero(ratio.Right),
        _ => true,
    };

    private bool IsNonzero(Expression divisor) => divisor switch
    {
        _ when _form.Expand(divisor).IsConstant => true,
        Expression.Binary { Operator: BinaryOperator.Multiply or BinaryOperator.Divide } product =>
            IsNonzero(product.Left) && IsNonzero(product.Right),
        Expression.Power power => IsNonzero(power.Base),
        _ => DividesDenominators(_form.Expand(divisor)),
    };

    private bool DividesDenominators(Polynomial divisor)
    {
        IEnumerable<Atom> reciprocals = _form.Atoms.Take(_provedAtoms).Where(atom => atom.IsReciprocal);
        Polynomial[] denominators = [.. reciprocals.Select(atom => atom.Argument!)];
        if (denominators.Any(divisor.Divides))
        {
            return true;
        }

        Polynomial product = denominators.Aggregate(Polynomial.One, _form.Multiply);
        return divisor.Divides(_form.Multiply(product, product));
    }
}
