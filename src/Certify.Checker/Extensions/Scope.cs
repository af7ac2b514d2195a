using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// What all branches of one system share. Its variables are the deviations d, the parameters,
/// a remainder and an offset for each approximation or an error for each surrogate, and then the constants.
/// </summary>
internal sealed class Scope
{
    private readonly int _stateCount;
    private readonly int _firstRemainder;
    private readonly Enclosures _nominal;
    private readonly Notation _notation;
    private readonly Enclosures _atRest;
    private readonly Dictionary<Expression, int> _surrogateOf = [];
    private readonly Dictionary<int, Polynomial> _restOf = [];
    private long _bytes;

    /// <param name="system">The system.</param>
    /// <param name="approximations">
    /// One for each call. With null, formulas are taken at x* alone, and a call is a symbol even if it names a parameter.
    /// </param>
    /// <param name="surrogates">Those that take the approximations' place.</param>
    public Scope(
        DynamicalSystem system, IReadOnlyList<Approximation>? approximations, params IReadOnlyList<Surrogate> surrogates)
    {
        Equilibrium equilibrium = system.Equilibrium;
        _notation = system.Notation();
        Interval[] box = EquilibriumBox.Enclose(equilibrium);
        Interval[] parameters = [.. system.Parameters.Select(parameter => new Interval(parameter.Min, parameter.Max))];
        (_stateCount, _firstRemainder, Approximations) = (box.Length, box.Length + parameters.Length, approximations);
        _nominal = new([.. box, .. parameters.Select(range => Interval.Constant(range.Midpoint))]);
        if (approximations?.All(approximation => Calls.Add(approximation.Term)) == false)
        {
            throw new LiftingException("a call has two approximations");
        }

        Interval[] rest = system.AtRest();
        (Surrogates, _atRest) = (surrogates, new(rest));
        foreach ((int i, Surrogate surrogate) in surrogates.Index())
        {
            // An input inside its term keeps the expansion from going round in a circle.
            HashSet<Expression> parts = [.. surrogate.Term.Operands().Nodes()];
            bool isWellFormed = surrogate.Term.NamesVariable() && surrogate.Inputs.All(input => parts.Contains(input.Value));
            if (!isWellFormed || !_surrogateOf.TryAdd(surrogate.Term, i))
            {
                throw new LiftingException("a term has two surrogates, no variable, or an input that is not a part of it");
            }
        }

        Parameters = [.. parameters.Select((_, k) => Polynomial.Variable(box.Length + k))];

        // Only polynomials that are free of d are ever enclosed.
        IEnumerable<Interval> errors =
            Enumerable.Repeat(new Interval(-1, 1), (2 * Calls.Calls.Count) + surrogates.Count);
        Constants = new([.. new Interval[box.Length], .. parameters, .. errors]);
        Equilibrium = equilibrium.Exact is null
            ? [.. box.Select(range => range.Low == range.High ? Polynomial.Constant(range.Low) : Constants.Unknown(range))]
            : Branch.All(this, "", equilibrium.Exact, j => $"the equilibrium of {system.States[j]}") is [Branch only]
                ? [.. only.Values.Select(value => value.Numerator)]
                : throw new LiftingException("a coordinate of the equilibrium lies on a kink");
        States = approximations is null
            ? Equilibrium
            : [.. Equilibrium.Select((coordinate, j) => coordinate + Polynomial.Variable(j))];
        Rest = [.. rest.Select((range, j) =>
            j < box.Length ? Equilibrium[j] : system.Moves(j) ? Polynomial.Constant(range.Low) : Polynomial.Variable(j))];
    }

    /// <summary>Whether the claim uses no extension, so that it has exactly the obligations of the core format.</summary>
    public bool IsCore { get; init; }

    public IReadOnlyList<Approximation>? Approximations { get; }

    public IReadOnlyList<Surrogate> Surrogates { get; }

    public IReadOnlyList<Polynomial> Parameters { get; }

    /// <summary>The calls of the approximations, in their order.</summary>
    public CallTable Calls { get; } = new();

    public Constants Constants { get; }

    /// <summary>The coordinates of x*.</summary>
    public IReadOnlyList<Polynomial> Equilibrium { get; }

    /// <summary>The states x* + d.</summary>
    public IReadOnlyList<Polynomial> States { get; } = [];

    /// <summary>The states and the parameters at rest.</summary>
    public IReadOnlyList<Polynomial> Rest { get; } = [];

    /// <summary>Counts a lifted value towards the memory that all of them take.</summary>
    public void Hold(Polynomial value) => Budget.Hold(_bytes += value.Bytes);

    /// <summary>A call as a message shows it.</summary>
    public string Describe(Expression.Call call) => PlainText.Quote(Budget.Exempt(() =>
        _notation.NameOf(call) is not null || call.Nodes().Count <= 1000
            ? _notation.Format(call)
            : ExpressionText.Name(call.Function)));

    /// <summary>The w of a call's expansion. It varies with the state.</summary>
    public Polynomial Remainder(int approximation) => Polynomial.Variable(_firstRemainder + (2 * approximation));

    /// <summary>The w in a call's value at the equilibrium. It depends on the parameters only.</summary>
    public Polynomial Offset(int approximation) => Polynomial.Variable(_firstRemainder + (2 * approximation) + 1);

    /// <summary>The q of a surrogate. It varies with the state.</summary>
    public Polynomial Error(int surrogate) => Polynomial.Variable(_firstRemainder + surrogate);

    /// <summary>The number of the surrogate for a term, if it has one.</summary>
    public int? SurrogateOf(Expression term) => _surrogateOf.TryGetValue(term, out int index) ? index : null;

    /// <summary>
    /// The value of a surrogate's term at rest: one symbol for all branches, or a number if its enclosure has no width.
    /// </summary>
    public Polynomial RestOf(int surrogate)
    {
        Interval value = _atRest.Value(Surrogates[surrogate].Term)
            ?? throw new LiftingException("a term may be undefined at the equilibrium");
        return _restOf[surrogate] = _restOf.GetValueOrDefault(surrogate)
            ?? (value.Low == value.High ? Polynomial.Constant(value.Low) : Constants.Unknown(value));
    }

    /// <summary>The polynomial at d = 0.</summary>
    public Polynomial AtEquilibrium(Polynomial polynomial) =>
        Constants.Reduce(polynomial.Where(monomial => monomial.Head(_stateCount).Degree == 0));

    /// <summary>Whether a deviation, a remainder or an error occurs.</summary>
    public bool VariesWithState(Polynomial polynomial) => polynomial.DegreeIn(_stateCount) > 0
        || polynomial.Monomials.Any(monomial =>
            Enumerable.Range(_firstRemainder, Surrogates.Count).Any(error => monomial[error] > 0))
        || polynomial.Monomials.Any(monomial =>
            Enumerable.Range(0, Calls.Calls.Count).Any(i => monomial[_firstRemainder + (2 * i)] > 0));

    /// <summary>An enclosure over the parameters' ranges, or null if the polynomial varies with the state.</summary>
    public Interval? OverParameters(Polynomial polynomial) =>
        VariesWithState(polynomial) ? null : Constants.Enclose(polynomial);

    /// <summary>The sign at x*, with each parameter in the middle of its range.</summary>
    public int SignAtEquilibrium(Expression divisor) => _nominal.Value(divisor) is { Sign: not 0 } value
        ? value.Sign
        : throw new LiftingException("a formula divides by a value that is zero or undefined at the equilibrium");
}
