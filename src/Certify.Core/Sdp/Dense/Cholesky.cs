using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RoaCertify.Sdp.Dense;

/// <summary>
/// Factors [M | B] in place into [U | U⁻ᵀB], where M = UᵀU. Only the upper triangle of M is read,
/// and the diagonal of the result holds the reciprocals of U's.
/// </summary>
internal static unsafe class Cholesky
{
    /// <summary>Up to this many entries the whole matrix stays in the second-level cache.</summary>
    private const int LargestUnblocked = 224 * 224;

    /// <summary>Factors M with its diagonal multiplied by 1 + <paramref name="shift"/>. False if that is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFactor(in Matrix matrix, double shift, Worker worker)
    {
        for (int i = 0; i < matrix.Rows; i++)
        {
            matrix[i][i] += shift * matrix[i][i];
        }

        return FactorPanels(matrix, false, worker);
    }

    /// <summary>Factors [M | I] into [U | U⁻ᵀ]. False if M is not positive definite.</summary>
    public static bool TryFactorAndInvert(in Matrix matrix, Worker worker) => FactorPanels(matrix, true, worker);

    /// <summary>Turns (h, g) into (t, g − Wᵀt) with t = U⁻ᵀh, where the factor is [U | W].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveForward(in Matrix factor, double* x)
    {
        nint stride = factor.Stride;
        for (int k = 0; k < factor.Rows; k += 4)
        {
            double* r0 = factor[k] + k, r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            double x0 = x[k] * r0[0];
            double x1 = (x[k + 1] - (r0[1] * x0)) * r1[1];
            double x2 = (x[k + 2] - (r0[2] * x0) - (r1[2] * x1)) * r2[2];
            double x3 = (x[k + 3] - (r0[3] * x0) - (r1[3] * x1) - (r2[3] * x2)) * r3[3];
            Vector256.Create(x0, x1, x2, x3).Store(x + k);
            Vectors.AddRows(r0 + 4, stride, -x0, -x1, -x2, -x3, x + k + 4, factor.Columns - k - 4);
        }
    }

    /// <summary>Turns (t, v) into (U⁻¹(t − Wv), v), where the factor is [U | W].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveBackward(in Matrix factor, double* x)
    {
        nint stride = factor.Stride;
        for (int k = factor.Rows - 4; k >= 0; k -= 4)
        {
            double* r0 = factor[k] + k, r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            Vector256<double> rest = Vector256.Load(x + k) - Vectors.DotRows(r0 + 4, stride, x + k + 4, factor.Columns - k - 4);
            double x3 = rest[3] * r3[3];
            double x2 = (rest[2] - (r2[3] * x3)) * r2[2];
            double x1 = (rest[1] - (r1[3] * x3) - (r1[2] * x2)) * r1[1];
            double x0 = (rest[0] - (r0[3] * x3) - (r0[2] * x2) - (r0[1] * x1)) * r0[0];
            Vector256.Create(x0, x1, x2, x3).Store(x + k);
        }
    }

    /// <summary>Right-looking by panels. If B is the identity, row k of U⁻ᵀB ends at its column k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FactorPanels(in Matrix matrix, bool identity, Worker worker)
    {
        if ((long)matrix.Rows * matrix.Columns <= LargestUnblocked)
        {
            return FactorInCache(matrix, identity);
        }

        int panelDepth = matrix.Rows < 6 * Products.PanelDepth ? 64 : Products.PanelDepth;
        for (int top = 0; top < matrix.Rows; top += panelDepth)
        {
            int depth = Math.Min(panelDepth, matrix.Rows - top);
            int next = top + depth;
            int columns = identity ? matrix.Rows : matrix.Columns - next;
            Matrix corner = matrix.Slice(top, top, depth, depth);
            if (!FactorInCache(corner, false))
            {
                return false;
            }

            PanelJob job = new(corner, matrix.Slice(top, next, depth, columns), worker.Scratch);
            worker.For((columns + Strip.Width - 1) / Strip.Width, 2.0 * depth * depth * columns, job);
            Products.PackedGram(worker.Scratch, depth, matrix.Slice(next, next, matrix.Rows - next, columns), -1, true, worker);
        }

        return true;
    }

    /// <summary>Left-looking, four rows at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FactorInCache(in Matrix matrix, bool identity)
    {
        nint stride = matrix.Stride;
        Strip strip = new() { ARowStep = 1, ADepthStep = stride, BStride = stride, CStride = stride, Scale = -1, Add = true };
        for (int k = 0; k < matrix.Rows; k += 4)
        {
            int columns = identity ? matrix.Rows + 4 : matrix.Columns - k;
            double* r0 = matrix[k] + k, r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            if (k > 0)
            {
                strip.A = matrix.Data + k;
                strip.Depth = k;
                strip.Run(strip.A, r0, columns);
            }

            r0[0] = InverseRoot(r0[0]);
            double u01 = r0[1] *= r0[0], u02 = r0[2] *= r0[0], u03 = r0[3] *= r0[0];
            r1[1] = InverseRoot(r1[1] - (u01 * u01));
            double u12 = r1[2] = (r1[2] - (u01 * u02)) * r1[1];
            double u13 = r1[3] = (r1[3] - (u01 * u03)) * r1[1];
            r2[2] = InverseRoot(r2[2] - (u02 * u02) - (u12 * u12));
            double u23 = r2[3] = (r2[3] - (u02 * u03) - (u12 * u13)) * r2[2];
            r3[3] = InverseRoot(r3[3] - (u03 * u03) - (u13 * u13) - (u23 * u23));

            // A pivot that is not positive leaves NaN in those that follow.
            if (!(r3[3] > 0))
            {
                return false;
            }

            SolveFourRows(r0, stride, r0 + 4, stride, columns - 4);
        }

        return true;
    }

    /// <summary>The root and the quotient do not wait for each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double InverseRoot(double pivot) => Math.Sqrt(pivot) * (1 / pivot);

    /// <summary>Applies the inverse transpose of a factored 4 × 4 corner to four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveFourRows(double* corner, nint cornerStride, double* rows, nint stride, int columns)
    {
        double* r1 = corner + cornerStride, r2 = r1 + cornerStride, r3 = r2 + cornerStride;
        Vector256<double> d0 = Vector256.Create(corner[0]), d1 = Vector256.Create(r1[1]), d2 = Vector256.Create(r2[2]), d3 = Vector256.Create(r3[3]);
        Vector256<double> u01 = Vector256.Create(-corner[1]), u02 = Vector256.Create(-corner[2]), u03 = Vector256.Create(-corner[3]);
        Vector256<double> u12 = Vector256.Create(-r1[2]), u13 = Vector256.Create(-r1[3]), u23 = Vector256.Create(-r2[3]);
        for (double* end = rows + columns; rows < end; rows += 4)
        {
            Quad x = Quad.Load(rows, stride);
            Vector256<double> a = x.A * d0;
            Vector256<double> b = Vector256.MultiplyAddEstimate(a, u01, x.B) * d1;
            Vector256<double> c = Vector256.MultiplyAddEstimate(b, u12, Vector256.MultiplyAddEstimate(a, u02, x.C)) * d2;
            Vector256<double> d = Vector256.MultiplyAddEstimate(b, u13, Vector256.MultiplyAddEstimate(a, u03, x.D));
            new Quad(a, b, c, Vector256.MultiplyAddEstimate(c, u23, d) * d3).Store(rows, stride);
        }
    }

    /// <summary>Solves one strip of the rows right of a factored corner, and leaves a packed copy for the update that follows.</summary>
    private readonly struct PanelJob(Matrix corner, Matrix rows, double* panel) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int item, Worker worker)
        {
            int column = item * Strip.Width;
            int columns = Math.Min(Strip.Width, rows.Columns - column);
            double* packed = panel + ((nint)column * rows.Rows);
            Strip.Copy(rows.Data + column, rows.Stride, packed, Strip.Width, rows.Rows, columns);
            Strip strip = new() { ARowStep = 1, ADepthStep = corner.Stride, BStride = Strip.Width, CStride = Strip.Width, Scale = -1, Add = true };
            for (int k = 0; k < rows.Rows; k += 4)
            {
                strip.A = corner.Data + k;
                strip.Depth = k;
                strip.Run(packed, packed + (k * Strip.Width), columns);
                SolveFourRows(corner[k] + k, corner.Stride, packed + (k * Strip.Width), Strip.Width, columns);
            }

            Strip.Copy(packed, Strip.Width, rows.Data + column, rows.Stride, rows.Rows, columns);
        }
    }
}
