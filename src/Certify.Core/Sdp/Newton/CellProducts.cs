using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>
/// Evaluates G = X A Z⁻¹ at a block's cells for four sparse matrices A at once, one to a vector lane.
/// G is the sum, over the rows r in which A has entries, of the outer products of X[r] with (A Z⁻¹)[r].
/// </summary>
internal static unsafe class CellProducts
{
    public static long ScratchLength(Block block) => ((12L * block.Padded) + 16) * block.Padded;

    /// <summary>
    /// Lane l takes the entries of <paramref name="rows"/> from begin[l] up to end[l], whose indices less
    /// <paramref name="firstIndex"/> are cells. Cell i goes to lanes[8i + l], for each cell still in use at <paramref name="firstUse"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(
        Block block,
        double* x,
        double* inverse,
        in SparseRows rows,
        int* begin,
        int* end,
        int firstIndex,
        int firstUse,
        double* lanes,
        double* scratch)
    {
        int size = block.Padded;
        int* slotOfRow = (int*)scratch, rowOfSlot = slotOfRow + size;
        double* zeros = scratch + (4 * size), right = zeros + size, packed = right + (4L * size * size);
        int* depths = stackalloc int[4];
        int depth = 0;
        Vectors.Clear(scratch, 5 * size);
        for (int lane = 0; lane < 4; lane++)
        {
            depths[lane] = MultiplyRows(
                block.Cells - firstIndex,
                block.Of(inverse),
                rows,
                begin[lane],
                end[lane],
                slotOfRow,
                rowOfSlot + (lane * size),
                right + (lane * size));
            depth = Math.Max(depth, depths[lane]);
        }

        // For each index a and slot t: the four lanes of X[r, a], then those of (A Z⁻¹)[r, a].
        double** sources = stackalloc double*[8];
        for (int slot = 0; slot < depth; slot++)
        {
            for (int lane = 0; lane < 4; lane++)
            {
                bool filled = slot < depths[lane];
                sources[lane] = filled ? block.Of(x)[rowOfSlot[(lane * size) + slot]] : zeros;
                sources[lane + 4] = filled ? right + ((nint)((4 * slot) + lane) * size) : zeros;
            }

            Interleave(sources, size, packed + (8 * slot), 8 * depth);
            Interleave(sources + 4, size, packed + (8 * slot) + 4, 8 * depth);
        }

        int first = 0;
        for (int last = block.CellCount; first < last;)
        {
            int middle = (first + last) / 2;
            (first, last) = block.LastUse[middle] < firstUse ? (middle + 1, last) : (first, middle);
        }

        SumSlots(block.Cells + first, block.CellCount - first, packed, depth, lanes + (8L * first));
    }

    /// <summary>Writes entry i of four vectors side by side at target + i · stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave(double** sources, int length, double* target, nint stride)
    {
        double* a = sources[0], b = sources[1], c = sources[2], d = sources[3];
        for (nint i = 0; i < length; i += 4, target += 4 * stride)
        {
            new Quad(Vector256.Load(a + i), Vector256.Load(b + i), Vector256.Load(c + i), Vector256.Load(d + i)).Transposed().Store(target, stride);
        }
    }

    /// <summary>Puts the non-zero rows of A Z⁻¹ in slots four rows apart, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MultiplyRows(Cell* cells, Matrix inverse, in SparseRows rows, int begin, int end, int* slotOfRow, int* rowOfSlot, double* products)
    {
        int depth = 0;
        nint size = inverse.Columns;
        for (int side = 2 * begin; side < 2 * end; side++)
        {
            Cell cell = cells[rows.Index[side >> 1]];
            (int row, int column) = (side & 1) == 0 ? (cell.Row, cell.Column) : (cell.Column, cell.Row);
            Vector256<double> factor = Vector256.Create(rows.Value[side >> 1]);
            double* source = inverse[column];
            if (slotOfRow[row] == 0)
            {
                double* fresh = products + (4 * size * depth);
                rowOfSlot[depth] = row;
                slotOfRow[row] = ++depth;
                for (nint i = 0; i < size; i += 4)
                {
                    (factor * Vector256.Load(source + i)).Store(fresh + i);
                }

                continue;
            }

            double* target = products + (4 * size * (slotOfRow[row] - 1));
            for (nint i = 0; i < size; i += 4)
            {
                Vector256.MultiplyAddEstimate(factor, Vector256.Load(source + i), Vector256.Load(target + i)).Store(target + i);
            }
        }

        for (int slot = 0; slot < depth; slot++)
        {
            slotOfRow[rowOfSlot[slot]] = 0;
        }

        return depth;
    }

    /// <summary>G[a, b] + G[b, a] for each cell, two cells at a time to keep four sums in flight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumSlots(Cell* cells, int count, double* packed, int depth, double* lanes)
    {
        nint length = 8 * depth;
        for (nint i = 0; i < count; i += 2)
        {
            nint next = Math.Min(i + 1, count - 1);
            double* a = packed + (cells[i].Row * length), b = packed + (cells[i].Column * length);
            double* c = packed + (cells[next].Row * length), d = packed + (cells[next].Column * length);
            Vector256<double> ab = default, ba = default, cd = default, dc = default;
            for (nint t = 0; t < length; t += 8)
            {
                ab = Vector256.MultiplyAddEstimate(Vector256.Load(a + t), Vector256.Load(b + t + 4), ab);
                ba = Vector256.MultiplyAddEstimate(Vector256.Load(b + t), Vector256.Load(a + t + 4), ba);
                cd = Vector256.MultiplyAddEstimate(Vector256.Load(c + t), Vector256.Load(d + t + 4), cd);
                dc = Vector256.MultiplyAddEstimate(Vector256.Load(d + t), Vector256.Load(c + t + 4), dc);
            }

            (ab + ba).Store(lanes + (8 * i));
            (cd + dc).Store(lanes + (8 * next));
        }
    }
}
