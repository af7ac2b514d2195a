using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>Lists and measures of monomials.</summary>
internal static class Monomials
{
    /// <summary>Every monomial in the given variables with a degree from low to high, lowest first.</summary>
    public static List<Monomial> Between(IEnumerable<int> variables, int low, int high)
    {
        List<Monomial> all = high < 0 ? [] : [Monomial.One];
        foreach (int variable in variables)
        {
            all = [.. all.SelectMany(monomial => Enumerable.Range(0, high - monomial.Degree + 1).Select(power => monomial.With(variable, power)))];
        }

        return [.. all.Where(monomial => monomial.Degree >= low).Order()];
    }

    /// <summary>Every monomial in the first <paramref name="count"/> variables with a degree from low to high.</summary>
    public static List<Monomial> Between(int count, int low, int high) => Between(Enumerable.Range(0, count), low, high);

    /// <summary>How many monomials in this many variables have at most this degree.</summary>
    public static double Count(int variables, int degree) =>
        Enumerable.Range(1, variables).Aggregate(1.0, (count, i) => count * (degree + i) / i);

    /// <summary>The degree in the first <paramref name="count"/> variables.</summary>
    public static int DegreeIn(this Monomial monomial, int count)
    {
        int degree = monomial.Degree;
        for (int variable = count; variable < monomial.Length; variable++)
        {
            degree -= monomial[variable];
        }

        return degree;
    }

    /// <summary>The value at a point. Variables beyond the point are 0.</summary>
    public static double Evaluate(this Monomial monomial, ReadOnlySpan<double> point)
    {
        if (monomial.Length > point.Length)
        {
            return 0;
        }

        double product = 1;
        for (int variable = 0; variable < monomial.Length; variable++)
        {
            for (int power = monomial[variable]; power > 0; power--)
            {
                product *= point[variable];
            }
        }

        return product;
    }

    /// <summary>The least even number that is not below the degree.</summary>
    public static int Even(int degree) => degree + (degree & 1);
}
