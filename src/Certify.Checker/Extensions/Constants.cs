using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Irrational constants as extra variables, each with an enclosure. They stay symbols until the end,
/// so that sin(x + π/3) − sin(π/3) is exactly 0 at x = 0.
/// </summary>
internal sealed class Constants
{
    private const int MidpointBits = 110;
    private const int RadiusBits = 16;

    private readonly int _first;
    private readonly List<Interval> _ranges;

    // The symbol for each function of each argument. A null function is the reciprocal.
    private readonly Dictionary<(Function? Function, Polynomial Argument), Polynomial> _symbols = [];
    private readonly List<(int Variable, Polynomial Square)> _roots = [];

    /// <param name="ranges">The range of each variable that is not a constant. The constants follow these, π and 1/π first.</param>
    public Constants(IReadOnlyList<Interval> ranges) => (_first, _ranges) = (ranges.Count, [.. ranges, default, default]);

    public Polynomial Pi
    {
        get
        {
            // Enclosed on first use, which spares polynomial systems the work.
            (_ranges[_first], _ranges[_first + 1]) = (Elementary.Pi, Elementary.Pi.Inverse());
            return Polynomial.Variable(_first);
        }
    }

    /// <summary>A new constant of which only an enclosure is known.</summary>
    public Polynomial Unknown(Interval enclosure)
    {
        Limits.Require(_ranges.Count - _first, Limits.Constants, "the number of irrational constants");
        _ranges.Add(enclosure);
        return Polynomial.Variable(_ranges.Count - 1);
    }

    public bool IsConstant(Polynomial polynomial) => polynomial.DegreeIn(_first) == 0;

    /// <summary>All values over the ranges of the variables, term by term.</summary>
    public Interval Enclose(Polynomial polynomial) => polynomial.Terms.Aggregate(default(Interval), (sum, term) => sum + (term.Coefficient * Enclose(term.Monomial)));

    /// <summary>The same value, with √c · √c replaced by c and π · (1/π) by 1.</summary>
    public Polynomial Reduce(Polynomial polynomial)
    {
        // The square of a root holds earlier symbols only, so one pass from the last is enough.
        foreach ((int root, Polynomial square) in Enumerable.Reverse(_roots))
        {
            polynomial = Rewrite(polynomial, m => m[root] > 1, m => Polynomial.Term(m.With(root, m[root] % 2), 1) * square.Pow(m[root] / 2));
        }

        return Rewrite(polynomial, m => m[_first] > 0 && m[_first + 1] > 0, m =>
            Polynomial.Term(m.With(_first, Math.Max(m[_first] - m[_first + 1], 0)).With(_first + 1, Math.Max(m[_first + 1] - m[_first], 0)), 1));

        static Polynomial Rewrite(Polynomial p, Func<Monomial, bool> applies, Func<Monomial, Polynomial> replacement) => p.Monomials.Any(applies)
            ? Polynomial.Sum([p.Where(m => !applies(m)), .. p.Where(applies).Terms.Select(term => term.Coefficient * replacement(term.Monomial))])
            : p;
    }

    /// <exception cref="LiftingException">The value may be 0.</exception>
    public Polynomial Inverse(Polynomial value)
    {
        value = Reduce(value);
        _ = EncloseInverse(value);
        (Monomial monomial, Rational scale) = value.Terms.First();
        if (value.Count == 1 && monomial.Degree == monomial[_first])
        {
            return Polynomial.Term(Monomial.Of(_first + 1, monomial.Degree), 1 / scale);
        }

        return Reduce(value * value) is { IsConstant: true } square ? 1 / square[Monomial.One] * value : 1 / scale * Symbol(null, 1 / scale * value);
    }

    /// <exception cref="LiftingException">The argument may be outside the function's domain.</exception>
    public Polynomial Call(Function function, Polynomial argument)
    {
        argument = Reduce(argument);
        Rational? number = argument.IsConstant ? argument[Monomial.One] : null;
        return function switch
        {
            Function.Sin => Sine(argument),
            Function.Cos => Sine(argument + (new Rational(1, 2) * Pi)),
            Function.Tan => ArgumentOf(Function.Atan, argument) ?? Reduce(Sine(argument) * Inverse(Call(Function.Cos, argument))),
            Function.Atan or Function.Tanh when IsNegated(argument) => -Call(function, -argument),
            Function.Atan when number == 1 => new Rational(1, 4) * Pi,
            Function.Exp => ArgumentOf(Function.Log, argument) ?? Symbol(function, argument),
            Function.Log => ArgumentOf(Function.Exp, argument) ?? Symbol(function, argument),
            _ => Symbol(function, argument),
        };
    }

    /// <summary>The polynomial with each constant replaced by its enclosure. A coefficient that is free of constants stays exact.</summary>
    public BallPolynomial ToBall(Polynomial polynomial)
    {
        polynomial = Reduce(polynomial);
        HashSet<Monomial> inexact = [.. polynomial.Monomials.Where(m => m.Length > _first).Select(m => m.Head(_first))];
        Dictionary<Monomial, Interval> products = polynomial.Monomials.Select(m => m.Tail(_first)).Distinct().ToDictionary(m => m, Enclose);
        return BallPolynomial.Sum([
            BallPolynomial.Exact(polynomial.Where(m => !inexact.Contains(m.Head(_first)))),
            .. polynomial.Monomials.GroupBy(m => m.Head(_first)).Where(group => inexact.Contains(group.Key)).Select(group =>
                Ball(group.Key, group.Order().Aggregate(default(Interval), (sum, m) => sum + (polynomial[m] * products[m.Tail(_first)]))))]);

        static BallPolynomial Ball(Monomial monomial, Interval value)
        {
            Rational midpoint = value.Sign == 0 ? 0 : Interval.RoundDown(value.Midpoint, MidpointBits);
            Rational radius = -Interval.RoundDown(-Rational.Max(value.High - midpoint, midpoint - value.Low), RadiusBits);
            return new(Polynomial.Term(monomial, midpoint), Polynomial.Term(monomial, radius));
        }
    }

    // True for exactly one of p and −p, unless p is 0.
    private static bool IsNegated(Polynomial polynomial) => !polynomial.IsZero && polynomial.Terms.First().Coefficient.Sign < 0;

    private Interval Enclose(Monomial monomial) => Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0)
        .Aggregate(Interval.Constant(1), (product, j) => product * _ranges[j].Pow(monomial[j]));

    private Interval EncloseInverse(Polynomial value) => Enclose(value) is { Sign: not 0 } range
        ? range.Inverse()
        : throw new LiftingException("a formula divides by zero, or by a constant that cannot be told from zero");

    // By sin(−a) = −sin a and sin(a + π) = −sin a, the argument becomes r·π + rest with 0 ≤ r < 1.
    private Polynomial Sine(Polynomial argument)
    {
        Rational turns = argument[Monomial.Of(_first)];
        Polynomial rest = argument - (turns * Pi);
        if (IsNegated(rest))
        {
            return -Sine(-argument);
        }

        Rational sign = turns.Floor().IsEven ? 1 : -1;
        Rational r = turns - turns.Floor();
        r = rest.IsZero ? Rational.Min(r, 1 - r) : r;

        // At 0°, 30°, 45°, 60° and 90° the sine is √0/2, √1/2, √2/2, √3/2 and √4/2.
        int square = rest.IsZero ? Array.IndexOf<Rational>([0, 30, 45, 60, 90], 180 * r) : -1;
        return square >= 0 ? sign / 2 * Symbol(Function.Sqrt, Polynomial.Constant(square)) : sign * Symbol(Function.Sin, (r * Pi) + rest);
    }

    // The c for which the value is the symbol of function(c), if there is one.
    private Polynomial? ArgumentOf(Function function, Polynomial value) =>
        _symbols.Where(symbol => symbol.Key.Function == function && symbol.Value.Equals(value)).Select(symbol => symbol.Key.Argument).FirstOrDefault();

    private Polynomial Symbol(Function? function, Polynomial argument)
    {
        if (!_symbols.TryGetValue((function, argument), out Polynomial? symbol))
        {
            Interval value = function is not { } known ? EncloseInverse(argument)
                : Elementary.Apply(known, Enclose(argument)) ?? throw new LiftingException($"{ExpressionText.Name(known)} is applied to a constant outside its domain");

            // An enclosure without width is a rational value, such as exp 0, log 1 or √4.
            if (value.Low == value.High)
            {
                return Polynomial.Constant(value.Low);
            }

            _symbols[(function, argument)] = symbol = Unknown(value);
            if (function == Function.Sqrt)
            {
                _roots.Add((_ranges.Count - 1, argument));
            }
        }

        return symbol;
    }
}
