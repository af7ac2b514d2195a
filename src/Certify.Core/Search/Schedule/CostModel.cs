using RoaCertify.Checker.Algebra;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Schedule;

/// <summary>Estimates the size, time and memory of a step at a relaxation, before any programme is built.</summary>
internal sealed class CostModel(PolynomialForm baseForm)
{
    // Nominal seconds of a step for each row of an identity, each pair of rows and each triple, fitted to measured
    // searches. They are the costs of writing the equations, of assembling the Schur complement, and of factoring it.
    private const double SecondsPerRow = 1.5e-4;
    private const double SecondsPerPair = 1.6e-6;
    private const double SecondsPerTriple = 6e-10;

    private readonly Dictionary<int, PolynomialForm> _typical = [];

    /// <summary>
    /// The size of the largest identity: its equations, and how many copies its cases and corners make.
    /// </summary>
    public (double Rows, double Copies) Size(Relaxation relaxation)
    {
        PolynomialForm form = Typical(relaxation.ApproximationDegree);
        int highest = Math.Max(relaxation.RegionDegree, relaxation.LyapunovDegree);
        int ofTarget = form.Model.Discrete ? highest * form.DynamicsDegree : highest + form.DynamicsDegree - 1;
        int least = ofTarget == 2 ? 2 : relaxation.RegionDegree + relaxation.Flatness;
        int degree = Math.Max(least, Monomials.Even(ofTarget)) + relaxation.ExtraDegree;

        // A map is put into V, which multiplies its degree in every variable.
        int power = form.Model.Discrete ? highest : 1;
        double inBasis = Monomials.Count(form.Layout.Ranged.Count(variable => variable.InBasis), 2 * power);
        double classes = Math.Min(baseForm.Analysis.Symmetry.ClassCount, Math.Pow(2, degree / 2));

        // An error counts as about half the degree.
        double withErrors = form.StandIns.Surrogates.Count * Monomials.Count(baseForm.States, degree / 2);
        double withLags = form.Layout.Lags.Count * Monomials.Count(baseForm.States, degree - 2);
        double rows = (Monomials.Count(form.FullStates, degree) + withErrors + withLags) * inBasis / classes;
        int times = form.Model.Clock is null ? 1 : relaxation.ClockDegree + 1;
        return (rows, Corners(form, relaxation, power) * form.Model.Cases.Sum(branch => branch.IsJump ? 1 : times));
    }

    /// <summary>The nominal seconds of one joint step with its certification.</summary>
    public double StepCost(Relaxation relaxation)
    {
        (double rows, double copies) = Size(relaxation);
        return copies * rows * (SecondsPerRow + (rows * (SecondsPerPair + (rows * SecondsPerTriple))));
    }

    /// <summary>The cells of the Schur complements.</summary>
    public double PairsOfRows(Relaxation relaxation)
    {
        (double rows, double copies) = Size(relaxation);
        return copies * rows * rows;
    }

    // The coefficients of the Bernstein form in the parameters and remainders.
    private static double Corners(PolynomialForm form, Relaxation relaxation, int power)
    {
        IEnumerable<AffinePolynomial> rates = form.Model.Cases.SelectMany(branch => branch.Numerators);
        Monomial degrees = form.Layout.BernsteinDegrees(rates.SelectMany(rate => rate.Support));
        int[] inLyapunov = relaxation.ParameterDependent ? [.. form.Parameters] : [];
        return form.Layout.RangedIndices
            .Where(variable => degrees[variable] > 0)
            .Select(variable => (power * degrees[variable]) + (inLyapunov.Contains(variable) ? 2 : 1))
            .Aggregate(1.0, (count, factor) => count * factor);
    }

    private PolynomialForm Typical(int degree)
    {
        SystemAnalysis analysis = baseForm.Analysis;
        if (analysis.Approximator.HasTerms && !_typical.ContainsKey(degree))
        {
            _typical[degree] = new(analysis, baseForm.Frame, analysis.Approximator.Typical(degree), degree);
        }

        return _typical.GetValueOrDefault(degree, baseForm);
    }
}
