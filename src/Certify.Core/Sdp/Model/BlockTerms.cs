using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>Chooses the terms of a block: its cells one by one, or groups of cells if that makes the Schur complement cheaper.</summary>
internal static unsafe class BlockTerms
{
    /// <summary>
    /// Fills in the block's cells and terms. <paramref name="columns"/> has the coefficients of each of its size² cells
    /// in the model's rows. <paramref name="cellOfTerm"/> receives one cell of each term, or −1 for padding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Choose(Block block, SparseRows columns, int firstRow, int rowCount, int* cellOfTerm, Arena arena)
    {
        int* used = arena.Reserve<int>(block.Size * (block.Size + 1) / 2);
        int count = 0;
        for (int cell = 0; cell < columns.Count; cell++)
        {
            if (columns.Start[cell + 1] > columns.Start[cell])
            {
                used[count++] = cell;
            }
        }

        int* key = arena.Reserve<int>(count);
        int groups = columns.EntryCount > 2 * count ? GroupIfCheaper(block.Size, columns, rowCount, used, count, key, arena) : 0;
        for (int i = 0; groups == 0 && i < count; i++)
        {
            key[i] = columns.Index[columns.Start[used[i] + 1] - 1] - firstRow;
        }

        // Transposing the map from cells to keys is a counting sort.
        SparseRows keys = SparseRows.Reserve(count, count, arena);
        for (int i = 0; i < count; i++)
        {
            keys.Start[i + 1] = i + 1;
            keys.Index[i] = key[i];
            keys.Value[i] = 1;
        }

        SparseRows sorted = keys.Transposed(groups > 0 ? Matrix.Pad(groups) : rowCount, arena);
        block.CellCount = count;
        block.Cells = arena.Reserve<Cell>(count);
        block.LastUse = keys.Index;
        block.Groups = groups > 0 ? sorted : default;
        block.TermCount = groups > 0 ? sorted.Count : count;
        new Span<int>(cellOfTerm, block.TermCount).Fill(-1);
        for (int i = 0; i < count; i++)
        {
            int cell = used[sorted.Index[i]];
            block.Cells[i] = new Cell(cell / block.Size, cell % block.Size);
            block.LastUse[i] = key[sorted.Index[i]];
            cellOfTerm[groups > 0 ? block.LastUse[i] : i] = cell;
            sorted.Index[i] = i;
        }
    }

    /// <summary>Numbers the groups of equal columns, and returns how many there are, or 0 if grouping does not pay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int GroupIfCheaper(int size, SparseRows columns, int rowCount, int* used, int count, int* group, Arena arena)
    {
        int mask = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(2 * count)) - 1;
        int* table = arena.Zeros<int>(mask + 1);
        int groups = 0;
        double groupedEntries = 0;
        for (int i = 0; i < count; i++)
        {
            int slot = Hash(columns, used[i]) & mask;
            while (table[slot] > 0 && !AreEqual(columns, used[i], used[table[slot] - 1]))
            {
                slot = (slot + 1) & mask;
            }

            if (table[slot] == 0)
            {
                table[slot] = i + 1;
                group[i] = groups++;
                groupedEntries += columns.Start[used[i] + 1] - columns.Start[used[i]];
            }

            group[i] = group[table[slot] - 1];
        }

        // Multiply-adds for one assembly: the products X·A·Z⁻¹ at the cells, then their sums over the rows.
        double entries = columns.EntryCount;
        double cellByCell = (Math.Min(2 * entries, (double)size * rowCount) * (count + (2 * size))) + (2 * entries * size) + (entries * rowCount / 2);
        double grouped = (2.0 * count * (count + (3 * size))) + (groups * (count + groupedEntries + rowCount)) + (groupedEntries * rowCount / 2);
        return grouped < cellByCell ? groups : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(in SparseRows columns, int cell)
    {
        long hash = 0;
        for (int entry = columns.Start[cell]; entry < columns.Start[cell + 1]; entry++)
        {
            long bits = BitConverter.DoubleToInt64Bits(columns.Value[entry]);
            hash = (hash * 31) + columns.Index[entry] + (bits ^ (bits >> 32));
        }

        return (int)((hash * 0x2545F4914F6CDD1D) >>> 33);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreEqual(in SparseRows columns, int first, int second)
    {
        int a = columns.Start[first], b = columns.Start[second], length = columns.Start[first + 1] - a;
        bool equal = length == columns.Start[second + 1] - b;
        for (int i = 0; equal && i < length; i++)
        {
            equal = columns.Index[a + i] == columns.Index[b + i] && columns.Value[a + i] == columns.Value[b + i];
        }

        return equal;
    }
}
