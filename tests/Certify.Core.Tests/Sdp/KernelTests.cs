using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Sdp.Dense;
using Reference = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace RoaCertify.Tests.Sdp;

/// <summary>The tuned kernels against MathNet.Numerics, at sizes on both sides of each change of method.</summary>
public sealed unsafe class KernelTests : IDisposable
{
    private readonly Arena _arena = new();
    private readonly Normal _normal = new(0, 1, new Random(7));
    private readonly Worker _worker;

    public KernelTests() => _worker = new WorkTeam(2, Products.PanelLength(1100), _arena, CancellationToken.None).Caller;

    public void Dispose() => _arena.Dispose();

    [Fact]
    public void Portable_tiles_multiply() => AssertTilesMultiply<Lanes128, Vector128<double>>();

    [Fact]
    public void Vector256_tiles_multiply() => AssertTilesMultiply<Lanes256, Vector256<double>>();

    [Fact]
    public void Vector512_tiles_multiply() => AssertTilesMultiply<Lanes512, Vector512<double>>();

    [Theory]
    [InlineData(4, 4, 4)]
    [InlineData(20, 36, 16)]
    [InlineData(100, 172, 128)]
    public void Products_overwrite_or_add(int rows, int depth, int columns)
    {
        Reference a = Random(rows, depth), b = Random(depth, columns), c = Random(rows, columns);
        Matrix result = Load(c);
        Products.Multiply(Load(a), Load(b), result, -2, true, _worker);
        AssertClose(c - (2 * a * b), Read(result));
        Products.Multiply(Load(a), Load(b), result, 1, false, _worker);
        AssertClose(a * b, Read(result));
    }

    [Theory]
    [InlineData(12, 8, false)]
    [InlineData(340, 28, false)]
    [InlineData(180, 124, false)]
    [InlineData(24, 24, true)]
    [InlineData(200, 200, true)]
    public void Gram_matrices_match(int rows, int columns, bool triangular)
    {
        Reference a = triangular ? Random(rows, columns).LowerTriangle() : Random(rows, columns);
        Matrix result = Load(Random(columns, columns));
        Products.Gram(Load(a), triangular, result, _worker);
        result.MirrorUpper();
        AssertClose(a.TransposeThisAndMultiply(a), Read(result));
    }

    [Theory]
    [InlineData(4, 4)]
    [InlineData(52, 20)]
    [InlineData(260, 44)]
    [InlineData(964, 8)]
    public void A_bordered_factor_solves_its_system(int size, int border)
    {
        Reference m = PositiveDefinite(size), b = Random(size, border), h = Random(1, size), v = Random(1, border);
        Matrix factor = Load(m.UpperTriangle().Append(b));
        Assert.True(Cholesky.TryFactor(factor, 0, _worker));

        Matrix x = Load(h.Append(0 * v));
        Cholesky.SolveForward(factor, x.Data);
        Reference reduced = Read(x.Slice(0, size, 1, border));
        Vectors.Copy(Load(v).Data, x.Data + size, border);
        Cholesky.SolveBackward(factor, x.Data);

        MathNet.Numerics.LinearAlgebra.Factorization.Cholesky<double> reference = m.Cholesky();
        AssertClose(-reference.Solve(h.Transpose()).Transpose() * b, reduced);
        AssertClose(reference.Solve(h.Transpose() - (b * v.Transpose())).Transpose(), Read(x.Slice(0, 0, 1, size)));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(180)]
    public void The_inverse_root_matches_and_an_indefinite_matrix_has_none(int size)
    {
        Reference m = PositiveDefinite(size), identity = Reference.Build.DenseIdentity(size);
        Matrix work = Load(m.Append(identity));
        Assert.True(Cholesky.TryFactorAndInvert(work, _worker));
        AssertClose(m.Cholesky().Factor.Inverse(), Read(work.Slice(0, size, size, size)));

        foreach (int pivot in (int[])[0, size - 3, size - 1])
        {
            Reference indefinite = m.Clone();
            indefinite[pivot, pivot] = 0;
            Assert.False(Cholesky.TryFactorAndInvert(Load(indefinite.Append(identity)), _worker));
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(16)]
    [InlineData(60)]
    public void The_step_to_the_boundary_is_never_short_and_rarely_long(int size)
    {
        // The method misses an eigenvector to which its start is nearly orthogonal. The solver confirms each step.
        Reference root = PositiveDefinite(size).Cholesky().Factor.Inverse();
        int tooLong = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            Reference noise = Random(size, size), direction = noise + noise.Transpose();
            direction[0, 0] = -Math.Abs(direction[0, 0]);
            double exact = -1 / (root * direction * root.Transpose()).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
            double ratio = Lanczos.StepToBoundary(Load(root), Load(direction), size, 5 * exact, _worker.Scratch) / exact;
            Assert.InRange(ratio, 0.998, 5);
            tooLong += ratio > 1.02 ? 1 : 0;
            Assert.Equal(exact / 2, Lanczos.StepToBoundary(Load(root), Load(direction), size, exact / 2, _worker.Scratch), 1e-12 * exact);
        }

        Assert.InRange(tooLong, 0, 3);
    }

    [Fact]
    public void A_cancelled_factorisation_stops_before_its_end()
    {
        Worker cancelled = new WorkTeam(2, Products.PanelLength(400), _arena, new CancellationToken(true)).Caller;
        Reference m = PositiveDefinite(400);
        Matrix factor = Load(m);
        Assert.Throws<OperationCanceledException>(() => Cholesky.TryFactor(factor, 0, cancelled));
        Assert.Equal(m[399, 399], factor[399][399]);
    }

    private static Reference Read(Matrix matrix) => Reference.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i][j]);

    private static void AssertClose(Reference expected, Reference actual) => Assert.InRange((expected - actual).FrobeniusNorm() / expected.FrobeniusNorm(), 0, 1e-12);

    private void AssertTilesMultiply<TLanes, TVector>()
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        for (int columns = 8; columns <= 56; columns += 8)
        {
            Reference a = Random(4, 12), b = Random(12, columns), c = Random(4, columns);
            Matrix left = Load(a), right = Load(b), result = Load(c);
            Strip strip = new() { A = left.Data, ARowStep = left.Stride, ADepthStep = 1, BStride = right.Stride, CStride = result.Stride, Depth = 12, Scale = 3, Add = true };
            Assert.Equal(columns, Tiles<TLanes, TVector>.Run(strip, right.Data, result.Data, 0, columns));
            AssertClose(c + (3 * a * b), Read(result));
        }
    }

    private Reference Random(int rows, int columns) => Reference.Build.Random(rows, columns, _normal);

    /// <summary>The noise has eigenvalues up to about 2√(2n).</summary>
    private Reference PositiveDefinite(int size)
    {
        Reference noise = Random(size, size);
        return noise + noise.Transpose() + (Reference.Build.DenseIdentity(size) * (5 + (3 * Math.Sqrt(size))));
    }

    private Matrix Load(Reference source)
    {
        Matrix matrix = _arena.ReserveMatrix(source.RowCount, source.ColumnCount);
        for (int row = 0; row < matrix.Rows; row++)
        {
            source.Row(row).ToArray().CopyTo(new Span<double>(matrix[row], matrix.Columns));
        }

        return matrix;
    }
}
