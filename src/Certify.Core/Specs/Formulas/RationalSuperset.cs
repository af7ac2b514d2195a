using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Turns the inequality "slack ≥ 0" into polynomial ones with rational coefficients that hold wherever it does.
/// They describe the same set, or one that is larger only by the rounding of irrational constants.
/// </summary>
/// <param name="form">The normal form of the slacks.</param>
/// <param name="stateCount">The states are its first variables.</param>
/// <param name="unknowns">An enclosure of each of its last variables, which are constants.</param>
internal sealed class RationalSuperset(NormalForm form, int stateCount, IReadOnlyList<Interval> unknowns)
{
    private readonly Dictionary<int, Interval?> _atoms = [];

    /// <exception cref="InputException">The set is not described by polynomials.</exception>
    public IEnumerable<Polynomial> Of(Polynomial slack) => slack.Reach() <= stateCount
        ? [slack]
        : Polynomials(slack).Select(RoundOutwards);

    /// <summary>The other way round: the inequality holds wherever they all do.</summary>
    /// <exception cref="InputException">The set is not described by polynomials.</exception>
    public IEnumerable<Polynomial> Inside(Polynomial slack) => slack.Reach() <= stateCount
        ? [slack]
        : Polynomials(slack).Select(part => -RoundOutwards(-part));

    private IEnumerable<Polynomial> Polynomials(Polynomial slack) =>
        Kinks.Split(slack, form, weight => Enclose(weight)?.Sign < 0).SelectMany(WithoutRoot);

    // With constants c ≥ 0 and k > 0, c − k√q ≥ 0 means c² − k²q ≥ 0 and q ≥ 0. The second is left out if it always holds.
    private Polynomial[] WithoutRoot(Polynomial slack)
    {
        IEnumerable<int> linearAtoms = slack.Variables()
            .Where(j => j >= form.VariableCount && slack.PowerOf(j) == 1 && EncloseVariable(j) is null);
        foreach (int root in linearAtoms)
        {
            (Polynomial c, Polynomial k) = (slack.Coefficient(root, 0), -slack.Coefficient(root, 1));
            if (form.Atoms[root - form.VariableCount] is { Function: Function.Sqrt, Argument: Polynomial q }
                && Enclose(c)?.Low >= 0
                && Enclose(k)?.Sign > 0)
            {
                Polynomial squared = form.Multiply(c, c) - form.Multiply(form.Multiply(k, k), q);
                return Implication.Holds([], q) ? [squared] : [squared, q];
            }
        }

        return [slack];
    }

    // Each coefficient of a square goes up. Any other is rounded, and its error r is made up for by r·|ab| ≤ r·(a² + b²)/2.
    private Polynomial RoundOutwards(Polynomial slack)
    {
        if (slack.Reach() <= stateCount)
        {
            return slack;
        }

        Dictionary<Monomial, Interval> coefficients = Coefficients(slack);
        Monomial[] squares = [.. coefficients.Keys.Append(Monomial.One).Where(monomial => monomial.IsSquare()).Order()];
        List<KeyValuePair<Monomial, Interval>> inexact = [.. coefficients
            .Where(term => term.Value.Low != term.Value.High && !term.Key.IsSquare())
            .OrderBy(term => term.Key)];
        foreach ((Monomial monomial, Interval value) in inexact)
        {
            Rational rounded = value.Sign == 0 ? 0 : Decimals.Down(value.Midpoint, Decimals.Outward);
            coefficients[monomial] = Interval.Constant(rounded);
            foreach (Monomial square in SquaresAbove(monomial, squares, slack.DegreeIn(stateCount)))
            {
                Rational error = (value - Interval.Constant(rounded)).Magnitude;
                coefficients[square] = coefficients.GetValueOrDefault(square) + new Interval(0, error / 2);
            }
        }

        return Polynomial.FromTerms(coefficients.Select(term => (term.Key, RoundedUp(term.Value))));

        static Rational RoundedUp(Interval value) =>
            value.Low == value.High ? value.High : Decimals.Up(value.High, Decimals.Outward);
    }

    // An irrational factor that all terms but the constant one share is divided out.
    private Dictionary<Monomial, Interval> Coefficients(Polynomial slack)
    {
        Dictionary<Monomial, Polynomial> exact = slack.Terms.GroupBy(term => term.Monomial.Head(stateCount))
            .ToDictionary(
                group => group.Key,
                group => Polynomial.FromTerms(group.Select(term => (term.Monomial.Tail(stateCount), term.Coefficient))));
        Dictionary<Monomial, Interval> enclosed = exact.ToDictionary(
            term => term.Key,
            term => Enclose(term.Value) ?? throw new InputException(
                Codes.NotPolynomial,
                "A required set must be given by polynomial inequalities, or by bounds such as abs(u) <= 1. "
                    + "Clear its denominators, or require a ball or a box about it."));
        Polynomial[] factors = [.. exact
            .Where(term => term.Key.Degree > 0)
            .Select(term => 1 / term.Value.Leading() * term.Value)
            .Distinct()];
        return factors is [{ IsConstant: false } factor] && Enclose(factor) is { Sign: not 0 } scale
            ? exact.ToDictionary(
                term => term.Key,
                term => term.Key.Degree > 0
                    ? Interval.Constant(scale.Sign * term.Value.Leading())
                    : enclosed[term.Key] * scale.Abs().Inverse())
            : enclosed;
    }

    // a² and b² with ab the monomial: if possible, squares that the polynomial has already, so that it grows no faster
    // than before.
    private static Monomial[] SquaresAbove(Monomial monomial, Monomial[] squares, int degree)
    {
        Monomial product = monomial * monomial;
        Monomial? known = Array.Find(
            squares, square => product.Over(square) is Monomial other && Array.IndexOf(squares, other) >= 0);
        if (known is not null)
        {
            return [known, product.Over(known)!];
        }

        Monomial half = Enumerable.Range(0, monomial.Length).SelectMany(j => Enumerable.Repeat(Monomial.Of(j), monomial[j]))
            .Where((_, index) => index % 2 == 0).Aggregate((a, b) => a * b);
        return 2 * half.Degree <= degree ? [half * half, product.Over(half * half)!] : throw new InputException(
            Codes.NotPolynomial,
            "This inequality has irrational slopes, which cannot be rounded outwards everywhere. "
                + "Write them as decimals.");
    }

    // Null if the polynomial varies with the state.
    private Interval? Enclose(Polynomial p)
    {
        Interval? sum = Interval.Constant(0);
        foreach ((Monomial monomial, Rational coefficient) in p.Terms)
        {
            Interval? product = Interval.Constant(coefficient);
            foreach (int j in Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0))
            {
                product *= EncloseVariable(j)?.Pow(monomial[j]);
            }

            sum += product;
        }

        return sum;
    }

    private Interval? EncloseVariable(int variable)
    {
        int index = variable - form.VariableCount;
        if (index < 0)
        {
            return index + unknowns.Count >= 0 ? unknowns[index + unknowns.Count] : null;
        }

        if (!_atoms.TryGetValue(index, out Interval? value))
        {
            _atoms[index] = value = form.Atoms[index].Argument is not Polynomial argument ? Elementary.Pi
                : form.Atoms[index].Jumps || Enclose(argument) is not Interval range ? null
                : form.Atoms[index].IsAbbreviation ? range
                : Image(form.Atoms[index], range) ?? throw Formula.Undefined();
        }

        return value;

        // An atom with no function is a reciprocal.
        static Interval? Image(Atom atom, Interval range) => atom.Function is Function function
            ? new Expression.Call(function, new Expression.Variable(0)).Enclose([range])
            : range.Sign != 0 ? range.Inverse() : null;
    }
}
