using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Checker.Surrogates;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Turns formulas into fractions along one way through their kinks and conditionals. The fractions equal the formulas
/// at each state of the region where the guards hold, for some value of the remainders, provided that the side
/// conditions hold.
/// </summary>
internal sealed class Branch
{
    private readonly Scope _scope;
    private readonly string _prefix;
    private readonly List<Polynomial> _guards = [];
    private readonly List<Polynomial> _strictGuards = [];
    private readonly List<Polynomial> _factors = [];
    private readonly List<SideCondition<Polynomial>> _sideConditions = [];
    private readonly List<Hypothesis<Polynomial>> _errorBounds = [];
    private readonly Expander _expander;
    private readonly SurrogateExpander _surrogates;

    // A second lifting of one formula would meet only known guards, factors and calls, and so give the same value and
    // raise nothing.
    private readonly Memo<Fraction> _lifted;
    private readonly Dictionary<Expression, Fraction> _liftedAtRest = [];
    private readonly Dictionary<(Expression, bool AtRest), Fraction> _reciprocals = [];
    private bool _atRest;

    // A letter for each split: p where the difference is ≥ 0, and n where it is ≤ 0. It grows by p when it runs out.
    private string _choices;

    private Branch(Scope scope, string prefix, string choices, Memo<Fraction> lifted)
    {
        (_scope, _prefix, _choices, _lifted) = (scope, prefix, choices, lifted);
        (_expander, _surrogates) = (new(scope, this), new(scope, this));
    }

    /// <summary>The value of each formula.</summary>
    public Fraction[] Values { get; private set; } = [];

    /// <summary>The splits so far, as the end of an id.</summary>
    public string Suffix => _guards.Count == 0 ? "" : $".{_choices[.._guards.Count]}";

    /// <summary>The guards so far, and the bounds on the errors so far.</summary>
    public Hypothesis<Polynomial>[] Guards =>
        [.. _guards.Select((guard, j) => new Hypothesis<Polynomial>($"guard.{j}", guard)), .. _errorBounds];

    public IReadOnlyList<SideCondition<Polynomial>> SideConditions => _sideConditions;

    /// <summary>Both sides of every split, so that the guards cover everything.</summary>
    /// <param name="scope">The system.</param>
    /// <param name="prefix">Starts the id of each side condition.</param>
    /// <param name="formulas">What to lift, in order.</param>
    /// <param name="name">What a message calls the formula with this index.</param>
    /// <param name="lessRest">Whether each value is its formula less the formula's value at x*.</param>
    public static List<Branch> All(
        Scope scope,
        string prefix,
        IReadOnlyList<Expression> formulas,
        Func<int, string>? name = null,
        bool lessRest = false)
    {
        List<Branch> branches = [];
        Memo<Fraction> lifted = new(formulas.Concat(scope.Calls.Calls).Nodes());
        for (string? choices = ""; choices is not null;)
        {
            lifted.Clear();
            Branch branch = new(scope, prefix, choices, lifted);
            branch.Values = [.. formulas.Select((formula, j) => LiftingException.Naming(
                () => name?.Invoke(j) ?? "a formula",
                () =>
                {
                    int splits = branch._guards.Count;
                    Polynomial? polynomial = scope.Surrogates.Count == 0 ? formula.ToPolynomial() : null;
                    Fraction value = polynomial?.Substitute(scope.States) ?? branch.Lift(formula);
                    value = lessRest ? value - branch.LiftAtRest(formula) : value;
                    int cases = branch._guards.Count > splits ? branches.Count + 1 : 0;
                    Limits.Require(cases, Limits.Cases, "the number of cases");
                    scope.Hold(value.Numerator);
                    return value;
                }))];
            branches.Add(branch);
            int last = branch._choices.LastIndexOf('p');
            choices = last < 0 ? null : $"{branch._choices[..last]}n";
        }

        return branches;
    }

    public Fraction Lift(Expression formula) => !_atRest ? _lifted.Of(formula, LiftAnew)
        : _liftedAtRest.GetValueOrDefault(formula) ?? (_liftedAtRest[formula] = LiftAnew(formula));

    /// <summary>The formula's value at rest.</summary>
    public Fraction LiftAtRest(Expression formula)
    {
        _atRest = true;
        Fraction value = Lift(formula);
        _atRest = false;
        return value;
    }

    /// <summary>Lets later conditions use that a polynomial in the error of a surrogate is ≥ 0.</summary>
    public void BoundError(int surrogate, Polynomial bound) => _errorBounds.Add(new(Hypothesis.OfError(surrogate), bound));

    private Fraction LiftAnew(Expression formula) => formula switch
    {
        _ when _scope.SurrogateOf(formula) is int index => _atRest ? _scope.RestOf(index) : _surrogates.Expand(index),
        Expression.Number number => Fraction.Constant(number.Value),
        Expression.Pi => _scope.Constants.Pi,
        Expression.Variable { Index: int j } =>
            _atRest ? _scope.Rest[j] : j < _scope.States.Count ? _scope.States[j] : Polynomial.Variable(j),
        Expression.Negation negation => -Lift(negation.Operand),
        Expression.Power power => Lift(power.Base).Pow(power.Exponent),
        Expression.Call { Function: Function.Abs } abs => Abs(Lift(abs.Argument)),
        Expression.Call call => _expander.Expand(call),
        Expression.Saturation sat => Min(Max(Lift(sat.Value), Lift(sat.Low)), Lift(sat.High)),
        Expression.Conditional choice =>
            Lift(IsPositive(-Lift(choice.Smaller) + Lift(choice.Larger)) ? choice.Then : choice.Otherwise),
        Expression.Binary binary => binary.Operator switch
        {
            BinaryOperator.Add => Lift(binary.Left) + Lift(binary.Right),
            BinaryOperator.Subtract => Lift(binary.Left) - Lift(binary.Right),
            BinaryOperator.Multiply => Lift(binary.Left) * Lift(binary.Right),
            BinaryOperator.Divide => Lift(binary.Left) * Reciprocal(binary.Right),
            BinaryOperator.Max => Max(Lift(binary.Left), Lift(binary.Right)),
            _ => Min(Lift(binary.Left), Lift(binary.Right)),
        },
        _ => throw new ArgumentOutOfRangeException(nameof(formula)),
    };

    /// <summary>
    /// Requires value ≥ 0 where the guards so far hold, unless that is evident. Later guards may rest on it, so it
    /// cannot use them.
    /// </summary>
    public void Require(string name, Fraction value, int? limit = null)
    {
        Polynomial target = _scope.Constants.Reduce(value.Numerator);
        bool isRaised = _scope.Surrogates.Count > 0 && _sideConditions.Exists(side => side.Target.Equals(target));
        if (_scope.IsCore || !(isRaised || IsEvident()))
        {
            string id = $"{(limit is null ? _prefix : "")}{name}{Suffix}";
            _sideConditions.Add(new(id, target, Guards, Strict: false, limit));
        }

        bool IsEvident() =>
            _scope.OverParameters(target)?.Low.Sign >= 0 || _guards.Any(guard => target.RatioTo(guard).Sign > 0);
    }

    private Fraction Abs(Fraction a) => IsNotNegative(a) ? a : -a;

    private Fraction Max(Fraction a, Fraction b) => IsNotNegative(a - b) ? a : b;

    private Fraction Min(Fraction a, Fraction b) => IsNotNegative(a - b) ? b : a;

    // True if the value is ≥ 0 on this branch, and false if it is ≤ 0. It splits when neither is known.
    private bool IsNotNegative(Fraction value)
    {
        Polynomial difference = _scope.Constants.Reduce(value.Numerator);
        if (_scope.OverParameters(difference) is { } range && (range.Low.Sign >= 0 || range.High.Sign <= 0))
        {
            return range.Low.Sign >= 0;
        }

        if (_guards.Select(guard => difference.RatioTo(guard).Sign).FirstOrDefault(sign => sign != 0) is not 0 and int known)
        {
            return known > 0;
        }

        return Split(difference);
    }

    // The branches of a conditional differ where its test is 0, so here it matters whether a guard is strict.
    private bool IsPositive(Fraction value)
    {
        Polynomial test = _scope.Constants.Reduce(value.Numerator);
        Interval? range = _scope.OverParameters(test);
        if (range?.High.Sign <= 0 || _guards.Any(guard => test.RatioTo(guard).Sign < 0))
        {
            return false;
        }

        bool positive = range?.Sign > 0 || _strictGuards.Any(guard => test.RatioTo(guard).Sign > 0) || Split(test);
        if (positive)
        {
            _strictGuards.Add(test);
        }

        return positive;
    }

    private bool Split(Polynomial difference)
    {
        Limits.Require(_guards.Count, Limits.Cases, "the number of cases");
        _choices = _choices.PadRight(_guards.Count + 1, 'p');
        bool positive = _choices[_guards.Count] == 'p';
        _guards.Add(positive ? difference : -difference);
        return positive;
    }

    private Fraction Reciprocal(Expression divisor) => _reciprocals.TryGetValue((divisor, _atRest), out Fraction? known)
        ? known
        : _reciprocals[(divisor, _atRest)] = Invert(divisor);

    // Products and powers are inverted factor by factor, which keeps common denominators small.
    private Fraction Invert(Expression divisor)
    {
        switch (divisor)
        {
            case Expression.Binary { Operator: BinaryOperator.Multiply } product:
                return Reciprocal(product.Left) * Reciprocal(product.Right);
            case Expression.Power { Exponent: > 0 } power:
                return Reciprocal(power.Base).Pow(power.Exponent);
        }

        Fraction value = Lift(divisor);
        Polynomial numerator = _scope.Constants.Reduce(value.Numerator);

        // A divisor at rest stays a factor, so that a quotient less its value at rest is 0 at d = 0 by algebra.
        if (_scope.Constants.IsConstant(numerator) && !(_atRest && divisor.NamesVariable() && !numerator.IsConstant))
        {
            return value.Denominator * _scope.Constants.Inverse(numerator);
        }

        // A divisor that is never 0 on the region keeps the sign that it has at the equilibrium. The side condition
        // proves that.
        Polynomial positive = _scope.SignAtEquilibrium(divisor) * numerator;
        Polynomial? factor = _factors.Find(known => positive.RatioTo(known).Sign > 0);
        if (factor is null)
        {
            if (!(_scope.OverParameters(positive)?.Sign > 0))
            {
                string id = $"{_prefix}denominator.{_factors.Count}{Suffix}";
                _sideConditions.Add(new(id, positive, Guards, Strict: true, null));
            }

            _factors.Add(factor = positive);
        }

        return new(factor.RatioTo(numerator) * value.Denominator, [factor]);
    }
}
