using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>A sparse matrix stored by rows: row i has the entries from Start[i] up to Start[i + 1].</summary>
internal readonly unsafe struct SparseRows(int count, int* start, int* index, double* value)
{
    public readonly int Count = count;
    public readonly int* Start = start;
    public readonly int* Index = index;
    public readonly double* Value = value;

    public int EntryCount => Start[Count] - Start[0];

    /// <summary>Room for a matrix whose rows are then filled in order.</summary>
    public static SparseRows Reserve(int count, int entries, Arena arena) =>
        new(count, arena.Zeros<int>(count + 1), arena.Reserve<int>(entries), arena.Reserve<double>(entries));

    public SparseRows Slice(int first, int rows) => new(rows, Start + first, Index, Value);

    /// <summary>The transpose, whose rows list their entries in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Transposed(int columns, Arena arena)
    {
        SparseRows result = Reserve(columns, EntryCount, arena);
        int* next = arena.Zeros<int>(columns);
        for (int entry = Start[0]; entry < Start[Count]; entry++)
        {
            next[Index[entry]]++;
        }

        for (int column = 0; column < columns; column++)
        {
            result.Start[column + 1] = result.Start[column] + next[column];
            next[column] = result.Start[column];
        }

        for (int row = 0; row < Count; row++)
        {
            for (int entry = Start[row]; entry < Start[row + 1]; entry++)
            {
                int place = next[Index[entry]]++;
                result.Index[place] = row;
                result.Value[place] = Value[entry];
            }
        }

        return result;
    }

    /// <summary>target += scale · this · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyAdd(double scale, double* x, double* target)
    {
        int* index = Index;
        double* value = Value;
        nint entry = Start[0];
        for (int row = 0; row < Count; row++)
        {
            double even = 0, odd = 0;
            nint end = Start[row + 1];
            for (; entry + 1 < end; entry += 2)
            {
                even += value[entry] * x[index[entry]];
                odd += value[entry + 1] * x[index[entry + 1]];
            }

            if (entry < end)
            {
                even += value[entry] * x[index[entry]];
                entry++;
            }

            target[row] += scale * (even + odd);
        }
    }

    /// <summary>target += scale · thisᵀ · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposedAdd(double scale, double* x, double* target)
    {
        int* index = Index;
        double* value = Value;
        nint entry = Start[0];
        for (int row = 0; row < Count; row++)
        {
            double factor = scale * x[row];
            for (nint end = Start[row + 1]; entry < end; entry++)
            {
                target[index[entry]] += factor * value[entry];
            }
        }
    }

    /// <summary>
    /// Multiplies by eight vectors at once, stored interleaved in <paramref name="lanes"/>, and writes product l to row
    /// first + l of the target (if it has one), from column <paramref name="first"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void MultiplyEight(double* lanes, int first, in Matrix target)
    {
        double* sums = stackalloc double[32];
        int* index = Index;
        double* value = Value;
        nint entry = Start[first];
        for (int row = first; row < Count; row++)
        {
            Vector256<double> low = default, high = default, otherLow = default, otherHigh = default;
            nint end = Start[row + 1];
            for (; entry + 1 < end; entry += 2)
            {
                Accumulate(value[entry], lanes + (8 * (nint)index[entry]), ref low, ref high);
                Accumulate(value[entry + 1], lanes + (8 * (nint)index[entry + 1]), ref otherLow, ref otherHigh);
            }

            if (entry < end)
            {
                Accumulate(value[entry], lanes + (8 * (nint)index[entry]), ref low, ref high);
                entry++;
            }

            (low + otherLow).Store(sums + (8 * (row & 3)));
            (high + otherHigh).Store(sums + (8 * (row & 3)) + 4);
            if ((row & 3) == 3)
            {
                Quad.Load(sums, 8).Transposed().Store(target[first] + row - 3, target.Stride);
                if (first + 4 < Count)
                {
                    Quad.Load(sums + 4, 8).Transposed().Store(target[first + 4] + row - 3, target.Stride);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double value, double* lanes, ref Vector256<double> low, ref Vector256<double> high)
    {
        Vector256<double> factor = Vector256.Create(value);
        low = Vector256.MultiplyAddEstimate(factor, Vector256.Load(lanes), low);
        high = Vector256.MultiplyAddEstimate(factor, Vector256.Load(lanes + 4), high);
    }
}
