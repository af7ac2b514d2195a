using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;

namespace RoaCertify.Search.Models;

/// <summary>
/// A natural size for each state: the scales that bring the coefficients of the problem nearest to each other,
/// by least squares on their logarithms. A change of units changes the scales alike, so the search does not see it.
/// </summary>
internal static class UnitScales
{
    // The required sets say best what size matters. Where nothing speaks, a faint pull toward 1 decides.
    private const double RequirementWeight = 30;
    private const double TieWeight = 1e-4;

    public static double[] Of(
        Model<Polynomial> model,
        IReadOnlyList<Rational> anchor,
        IReadOnlyList<Parameter> parameters,
        IEnumerable<ContainedSet> required)
    {
        int states = anchor.Count;
        List<(double[] Row, double Value)> equations = [];
        Polynomial[] shifted = [.. anchor.Select((value, j) => Polynomial.Variable(j) + Polynomial.Constant(value))];
        Polynomial[] typical = [
            .. Enumerable.Range(0, states).Select(Polynomial.Variable),
            .. parameters.Select(parameter => Polynomial.Constant(((2 * parameter.Max) + parameter.Min) / 3))];

        foreach (Case<Polynomial> branch in model.Cases)
        {
            Balance(branch.Numerators.SelectMany((numerator, state) => Sizes(numerator, state)), 1);
            foreach (Polynomial other in branch.Guards.Select(guard => guard.Value).Append(branch.Denominator))
            {
                Balance(Sizes(other), 1);
            }
        }

        foreach (SideCondition<Polynomial> limit in model.SideConditions.Where(side => side.Limit is not null))
        {
            Balance(Sizes(limit.Target), 1);
        }

        foreach (ContainedSet set in required)
        {
            IEnumerable<Polynomial> bounds = set is ContainedSet.Where where
                ? where.Inequalities
                : ((ContainedSet.Point)set).State.Select((value, j) => Polynomial.Variable(j) - Polynomial.Constant(value));
            foreach (Polynomial bound in bounds)
            {
                double weight = set is ContainedSet.Where ? RequirementWeight : 1;
                Balance(Sizes(Intercepts(bound.Substitute(shifted), states)), weight);
            }
        }

        int[] all = [.. Enumerable.Range(0, states)];
        equations.AddRange(all.Select(j => (all.Select(i => i == j ? TieWeight : 0).ToArray(), 0.0)));
        Vector<double> logarithms = Matrix<double>.Build.DenseOfRowArrays(equations.Select(equation => equation.Row))
            .QR().Solve(Vector<double>.Build.DenseOfEnumerable(equations.Select(equation => equation.Value)));
        return [.. logarithms.Select(Math.Exp)];

        // After scaling, a term's size is log|c| + exponents · log(scales); the rate of a state is divided by its scale.
        IEnumerable<(double[] Exponents, double Size)> Sizes(Polynomial polynomial, int rateOf = -1)
        {
            (Monomial Monomial, double Size)[] terms = [.. polynomial.Substitute(typical).Terms
                .Where(term => term.Monomial.Length <= states)
                .Select(term => (term.Monomial, Math.Log(Math.Abs(term.Coefficient.ToDouble()))))];

            // The midpoint of an enclosure of 0 is far below any choice of units.
            return terms.Where(term => double.IsFinite(term.Size) && term.Size > terms.Max(other => other.Size) - 45)
                .Select(term => (Exponents(term.Monomial), term.Size));

            double[] Exponents(Monomial monomial) =>
                [.. Enumerable.Range(0, states).Select(j => monomial[j] - (j == rateOf ? 1.0 : 0))];
        }

        // Asks that each term be as large as the mean of its group.
        void Balance(IEnumerable<(double[] Exponents, double Size)> group, double weight)
        {
            (double[] Exponents, double Size)[] terms = [.. group];
            if (terms.Length > 1)
            {
                double[] mean = [.. Enumerable.Range(0, states).Select(j => terms.Average(term => term.Exponents[j]))];
                double meanSize = terms.Average(term => term.Size);
                equations.AddRange(terms.Select(term => (
                    term.Exponents.Select((power, j) => weight * (power - mean[j])).ToArray(),
                    weight * (meanSize - term.Size))));
            }
        }
    }

    // The constant and the highest pure power of each state, which say where the set's edge meets the axes.
    // Other terms can be specks left by outward rounding, and so can the constant of a flat side.
    private static Polynomial Intercepts(Polynomial bound, int states)
    {
        (Monomial Monomial, Rational Coefficient)[] powers = [.. Enumerable.Range(0, states)
            .SelectMany(j => bound.Terms.Where(term => IsPowerOf(j, term.Monomial)).TakeLast(1))];
        Rational constant = bound[Monomial.One];
        bool isSpeck = powers.All(term => SquaredIntercept(term.Monomial, term.Coefficient) < 1e-20);
        return Polynomial.FromTerms([.. powers, (Monomial.One, isSpeck ? 0 : constant)]);

        static bool IsPowerOf(int state, Monomial monomial) => monomial.Degree > 0 && monomial.Degree == monomial[state];

        double SquaredIntercept(Monomial power, Rational coefficient) =>
            Math.Pow(Math.Abs((constant / coefficient).ToDouble()), 2.0 / Math.Max(2, power.Degree));
    }
}
