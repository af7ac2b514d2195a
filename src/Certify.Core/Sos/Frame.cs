using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;

namespace RoaCertify.Sos;

/// <summary>
/// The exact coordinates of a search: z = W (x − x*) for the states, and u = (θ − middle) / half-width for the parameters.
/// W is chosen so that the region is near the unit ball.
/// </summary>
internal sealed class Frame
{
    private readonly IReadOnlyList<Rational> _anchor;
    private readonly Polynomial[] _deviationsAndParameters;
    private readonly Matrix<double> _toDeviations;
    private readonly Vector<double> _origin;

    public Frame(RationalMatrix w, IReadOnlyList<Rational> anchor, IReadOnlyList<Parameter> parameters)
    {
        _anchor = anchor;
        W = w;
        Inverse = w.Inverse();
        _toDeviations = Inverse.ToDouble();
        _origin = Vector<double>.Build.DenseOfEnumerable(anchor.Select(value => value.ToDouble()));
        Polynomial[] variables = [.. Enumerable.Range(0, anchor.Count + parameters.Count).Select(Polynomial.Variable)];
        Deviations = Inverse.Apply(variables);
        _deviationsAndParameters = [.. Deviations, .. parameters.Select((p, j) => Polynomial.Constant((p.Min + p.Max) / 2) + ((p.Max - p.Min) / 2 * variables[anchor.Count + j]))];
        Coordinates = [
            .. w.Apply([.. anchor.Select((value, j) => variables[j] - Polynomial.Constant(value))]),
            .. parameters.Select((p, j) => 2 / (p.Max - p.Min) * (variables[anchor.Count + j] - Polynomial.Constant((p.Min + p.Max) / 2)))];
    }

    public RationalMatrix W { get; }

    public RationalMatrix Inverse { get; }

    /// <summary>Each x_j − x*_j, in z.</summary>
    public IReadOnlyList<Polynomial> Deviations { get; }

    /// <summary>Each z and u, in the user's coordinates.</summary>
    public IReadOnlyList<Polynomial> Coordinates { get; }

    /// <summary>The volume in the user's coordinates of a unit of volume in the first coordinates of this frame.</summary>
    public double UnitVolume(int states) => Math.Abs(_toDeviations.SubMatrix(0, states, 0, states).Determinant());

    public Polynomial FromUser(Polynomial polynomial) =>
        polynomial.Substitute([.. _deviationsAndParameters.Select((value, j) => j < _anchor.Count ? value + Polynomial.Constant(_anchor[j]) : value)]);

    public double[] FromUser(IReadOnlyList<Rational> state) => [.. Coordinates.Take(_anchor.Count).Select(z => z.Evaluate(state).ToDouble())];

    public Polynomial ToUser(Polynomial polynomial) => polynomial.Substitute(Coordinates);

    /// <summary>The state at z = scale · point.</summary>
    public double[] ToUser(double[] point, double scale = 1) => [.. _origin + (scale * DeviationAt(point))];

    /// <summary>x − x* at z = point.</summary>
    public Vector<double> DeviationAt(double[] point) => _toDeviations * Vector<double>.Build.Dense(point);

    /// <summary>A model in deviations, rewritten in this frame: z' = W f, or z⁺ = W f.</summary>
    public Model<Polynomial> Express(Model<Polynomial> model)
    {
        Model<Polynomial> substituted = model.Select(polynomial => polynomial.Substitute(_deviationsAndParameters));
        return substituted with
        {
            Cases = [.. substituted.Cases.Select(branch => branch with { Numerators = W.Apply(branch.Numerators) })],
            Clock = model.Clock is null ? null : model.Clock with { Range = new(-1, 1) },
        };
    }

    /// <summary>Rewrites polynomials of another frame in this one.</summary>
    public Substitution From(Frame other) => new([.. other.W.Apply(Deviations).Select(RealPolynomial.From)]);
}
