using System.Globalization;
using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;

namespace RoaCertify.Diagnosis;

/// <summary>Numbers as messages and captions show them.</summary>
internal static class Wording
{
    public static string Number(double value, int digits = 4) =>
        (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>"x: 1, y: 2", which can be pasted into a spec.</summary>
    public static string Point(IEnumerable<string> names, IEnumerable<double> values, int digits = 6) =>
        string.Join(", ", names.Zip(values, (name, value) => $"{name}: {Number(value, digits)}"));

    /// <summary>"x = 1, y = 2".</summary>
    public static string Assignments(IEnumerable<string> names, IEnumerable<string> values) =>
        string.Join(", ", names.Zip(values, (name, value) => $"{name} = {value}"));

    /// <summary>" with {a: 1}", or nothing if there are no parameters.</summary>
    public static string With(DynamicalSystem system, Rational[] parameters)
    {
        IEnumerable<string> names = system.Parameters.Select(parameter => parameter.Name);
        return parameters.Length == 0 ? "" : $" with {{{Point(names, parameters.ToDoubles())}}}";
    }

    /// <summary>A conjugate pair is shown once.</summary>
    public static string Eigenvalues(IEnumerable<Complex> values) =>
        string.Join(", ", values.Where(z => z.Imaginary >= 0).Select(Eigenvalue));

    private static string Eigenvalue(Complex z) =>
        z.Imaginary == 0 ? Number(z.Real, 6) : $"{Number(z.Real, 6)} +/- {Number(z.Imaginary, 6)}i";
}
