using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>Where a ray from the equilibrium crosses the boundary.</summary>
/// <param name="Point">The crossing.</param>
/// <param name="Radius">Its distance.</param>
/// <param name="Steepness">
/// r · ∂R/∂r there: positive where the ray leaves the region, negative where it comes back in.
/// </param>
/// <param name="Ray">The ray's number.</param>
internal sealed record Crossing(double[] Point, double Radius, double Steepness, int Ray);

/// <summary>
/// The geometry of {z : every slack ≥ 0}, from its crossings with a fixed set of rays. It need not be star-shaped.
/// </summary>
internal sealed class RegionShape
{
    private const int MostSampledStates = 7;

    private readonly int _states;
    private readonly int _rays;

    // The one slack of an ellipsoid in many dimensions, where a few long rays would decide the sampled moments.
    private readonly RealPolynomial? _quadratic;

    /// <summary>Traces the region with <paramref name="detail"/> times the usual number of rays.</summary>
    public RegionShape(IReadOnlyList<RealPolynomial> slacks, int states, int detail = 1)
    {
        double[][] directions = Rays.Directions(states, detail);
        (_states, _rays) = (states, directions.Length);
        _quadratic = states > MostSampledStates && slacks is [RealPolynomial only] && only.DegreeIn(states) == 2
            ? only
            : null;
        List<Crossing> crossings = [];
        for (int ray = 0; ray < directions.Length && IsBounded; ray++)
        {
            Interruption.Check();
            double[] direction = directions[ray];
            List<(double Radius, double Steepness)> found = Rays.Crossings(slacks, direction);
            IsBounded = found.Count % 2 == 1;
            foreach ((double radius, double steepness) in found)
            {
                crossings.Add(new([.. direction.Select(x => x * radius)], radius, steepness, ray));
            }
        }

        Crossings = crossings;
    }

    /// <summary>Whether every ray ends outside. If not, nothing else here has a meaning.</summary>
    public bool IsBounded { get; } = true;

    public IReadOnlyList<Crossing> Crossings { get; }

    public double[][] Points => [.. Crossings.Select(crossing => crossing.Point)];

    public double Volume => BallVolume * Crossings.Sum(Share) / _rays;

    /// <summary>The typical r · ∂R/∂r: lowering the level by η shortens the region by about η over this.</summary>
    public double Steepness =>
        Crossings.Select(crossing => Math.Abs(crossing.Steepness)).Order().ElementAt(Crossings.Count / 2);

    /// <summary>
    /// Twice the standard error of the volume, from the spread between eight interleaved sets of rays.
    /// </summary>
    public double VolumeError
    {
        get
        {
            const int Sets = 8;
            double volume = Volume;
            return _states == 1 ? 0 : 2 * Math.Sqrt(Crossings.GroupBy(crossing => crossing.Ray % Sets)
                .Sum(set => Math.Pow((BallVolume * set.Sum(Share) * Sets / _rays) - volume, 2)) / (Sets * (Sets - 1)));
        }
    }

    private double BallVolume => Math.Pow(Math.PI, _states / 2.0) / SpecialFunctions.Gamma((_states / 2.0) + 1);

    /// <summary>The second moments about the origin, scaled so that those of the unit ball are the identity.</summary>
    public Matrix<double> Moments()
    {
        if (_quadratic is not null)
        {
            return MomentsOfEllipsoid(_quadratic);
        }

        double[] shares = [.. Crossings.Select(Share)];
        double total = shares.Sum();
        return Matrix<double>.Build.Dense(_states, _states, (i, j) =>
            _states * Crossings.Select((crossing, k) => shares[k] * crossing.Point[i] * crossing.Point[j]).Sum() / total);
    }

    /// <summary>
    /// The mean of a polynomial over the crossings, with its parameters in the middle of their ranges.
    /// </summary>
    public Func<RealPolynomial, double> Mean() => Functional([.. Crossings.Select(_ => 1.0 / Crossings.Count)]);

    /// <summary>
    /// How log(volume) / n grows when a polynomial is added to the slack: a crossing moves by δ / |∂R/∂r| and sweeps
    /// r^(n−1) of volume. Grazing rays are damped.
    /// </summary>
    public Func<RealPolynomial, double> Growth()
    {
        double total = Crossings.Sum(Share);
        double least = Steepness / 8;
        return Functional([.. Crossings.Select(crossing =>
            Math.Abs(Share(crossing)) / Math.Max(Math.Abs(crossing.Steepness), least) / total)]);
    }

    // The slack c + 2bᵀz − zᵀPz is ρ − (z − m)ᵀP(z − m), with m = P⁻¹b.
    private Matrix<double> MomentsOfEllipsoid(RealPolynomial slack)
    {
        Matrix<double> inverse = Matrix<double>.Build
            .Dense(_states, _states, (i, j) => -slack[Monomial.Of(i) * Monomial.Of(j)] / (i == j ? 1 : 2))
            .Inverse();
        Vector<double> linear = Vector<double>.Build.Dense(_states, j => slack[Monomial.Of(j)] / 2);
        Vector<double> middle = inverse * linear;
        double depth = slack[Monomial.One] + (linear * middle);
        Matrix<double> moments = (depth * inverse) + ((_states + 2) * middle.OuterProduct(middle));
        return (moments + moments.Transpose()) / 2;
    }

    private double Share(Crossing crossing) => Math.CopySign(Math.Pow(crossing.Radius, _states), crossing.Steepness);

    private Func<RealPolynomial, double> Functional(double[] weights)
    {
        Dictionary<Monomial, double> moments = [];
        return polynomial => polynomial.Terms.Sum(term => term.Value * Moment(term.Key));

        double Moment(Monomial monomial)
        {
            if (!moments.TryGetValue(monomial, out double sum))
            {
                for (int k = 0; k < weights.Length; k++)
                {
                    sum += weights[k] * monomial.Evaluate(Crossings[k].Point);
                }

                moments[monomial] = sum;
            }

            return sum;
        }
    }
}
