using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>Fills a sparse matrix row by row. Entries of one column add up, and zeros are dropped.</summary>
internal unsafe struct RowBuilder(int rows, int columns, int mostEntries, Arena arena)
{
    public readonly SparseRows Rows = SparseRows.Reserve(rows, mostEntries, arena);

    /// <summary>For each column of the current row, one more than the place of its entry.</summary>
    private readonly int* _place = arena.Zeros<int>(columns);
    private int _row;
    private int _end;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        if (_place[column] > 0)
        {
            Rows.Value[_place[column] - 1] += value;
            return;
        }

        Rows.Index[_end] = column;
        Rows.Value[_end] = value;
        _place[column] = ++_end;
    }

    /// <summary>Adds a multiple of another matrix's row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(in SparseRows source, int row, double weight)
    {
        for (int entry = source.Start[row]; entry < source.Start[row + 1]; entry++)
        {
            Add(source.Index[entry], weight * source.Value[entry]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRow()
    {
        int kept = Rows.Start[_row];
        for (int entry = kept; entry < _end; entry++)
        {
            _place[Rows.Index[entry]] = 0;
            if (Rows.Value[entry] != 0)
            {
                Rows.Index[kept] = Rows.Index[entry];
                Rows.Value[kept++] = Rows.Value[entry];
            }
        }

        Rows.Start[++_row] = _end = kept;
    }
}
