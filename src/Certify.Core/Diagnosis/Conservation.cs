using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>
/// A polynomial in the states that no solution changes, shown in exact arithmetic. It is not constant on any open set,
/// so the states that converge to an equilibrium fill none.
/// </summary>
internal sealed record Conservation(DynamicalSystem System, Polynomial Quantity)
{
    private const int HighestDegree = 4;
    private const int MostMonomials = 600;
    private const long Steps = 3_000_000;

    /// <summary>Whether the quantity has a slope at the equilibrium, so that it ties one state to the others.</summary>
    public bool TiesAState => Enumerable.Range(0, System.States.Count)
        .Any(j => !Quantity.Derivative(j).Evaluate(System.Equilibrium.Anchor).IsZero);

    /// <summary>The sentences that name the quantity, and say what to do about it.</summary>
    public string Explanation
    {
        get
        {
            string shown = SafeText.Shorten(ExpressionText.Format(Quantity, System.States));
            string remedy = Circle is [string first, string second]
                ? $" If {first} and {second} are the sine and cosine of an angle, "
                    + "use the angle as the state in place of both."
                : " Solve for one state from its value at the equilibrium, and make that state a signal.";
            return $"The quantity {shown} is conserved, so no state at which it differs from its value "
                + $"at the equilibrium converges there.{(TiesAState ? remedy : "")}";
        }
    }

    // The two states, if the quantity is the sum of their squares.
    private string[]? Circle => Quantity.Variables() is [int i, int j]
        && Quantity.Equals(Polynomial.Variable(i).Pow(2) + Polynomial.Variable(j).Pow(2))
        ? [System.States[i], System.States[j]]
        : null;

    /// <summary>
    /// One of the lowest degree that holds for all values of the parameters, or null if a fixed amount of work finds
    /// none.
    /// </summary>
    public static Conservation? Find(DynamicalSystem system)
    {
        try
        {
            using Budget budget = new(Steps);
            return FirstIntegral(system) is Polynomial quantity ? new(system, 1 / quantity.Leading() * quantity) : null;
        }
        catch (Exception e) when (e is LimitException or InputException)
        {
            return null;
        }
    }

    // The change of a polynomial along the dynamics is linear in it, so Gaussian elimination on the monomials' changes
    // finds one with none.
    private static Polynomial? FirstIntegral(DynamicalSystem system)
    {
        NormalForm form = new(system.States.Count + system.Parameters.Count);
        Polynomial[] dynamics = [.. system.Dynamics.Select(form.Expand)];
        Dictionary<Monomial, (Polynomial Quantity, Polynomial Change)> pivots = [];
        foreach (Monomial monomial in Monomials(system.States.Count).Take(MostMonomials))
        {
            Polynomial quantity = Polynomial.Term(monomial, 1);
            Polynomial change = WithoutCosineSquares(form, system.Discrete
                ? quantity.Substitute(dynamics) - quantity
                : Polynomial.Sum([.. dynamics.Select((rate, j) => rate * quantity.Derivative(j))]));
            while (!change.IsZero
                && pivots.TryGetValue(change.Monomials.Max()!, out (Polynomial Quantity, Polynomial Change) pivot))
            {
                Rational ratio = change.Leading() / pivot.Change.Leading();
                (quantity, change) = (quantity - (ratio * pivot.Quantity), change - (ratio * pivot.Change));
            }

            if (change.IsZero)
            {
                return quantity;
            }

            pivots[change.Monomials.Max()!] = (quantity, change);
        }

        return null;
    }

    private static IEnumerable<Monomial> Monomials(int states)
    {
        Monomial[] level = [Monomial.One];
        for (int degree = 1; degree <= HighestDegree; degree++)
        {
            level =
                [.. level.SelectMany(lower => Enumerable.Range(0, states).Select(j => lower * Monomial.Of(j))).Distinct()];
            foreach (Monomial monomial in level)
            {
                yield return monomial;
            }
        }
    }

    // By cos² = 1 − sin², which a rotation needs.
    private static Polynomial WithoutCosineSquares(NormalForm form, Polynomial p)
    {
        List<Atom> atoms = [.. form.Atoms];
        foreach ((int index, Atom atom) in atoms.Index().Where(each => each.Item.Function == Function.Cos))
        {
            if (atoms.IndexOf(atom with { Function = Function.Sin }) is >= 0 and int sine)
            {
                (Polynomial whole, int cosine) = (p, form.VariableCount + index);
                Polynomial square = Polynomial.One - Polynomial.Variable(form.VariableCount + sine).Pow(2);
                p = Polynomial.Sum([.. Enumerable.Range(0, whole.PowerOf(cosine) + 1).Select(Reduced)]);

                Polynomial Reduced(int power) =>
                    whole.Coefficient(cosine, power) * square.Pow(power / 2) * Polynomial.Variable(cosine).Pow(power % 2);
            }
        }

        return p;
    }
}
