using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>A cell of a block, with Row ≤ Column. Its value is X[Row, Column] + X[Column, Row].</summary>
internal readonly struct Cell(int row, int column)
{
    public readonly int Row = row;
    public readonly int Column = column;
}

/// <summary>
/// A matrix block and the terms through which the constraints see it. A term is one cell or, in a grouped block, the sum
/// of cells that have the same coefficient in every constraint, as those of one monomial of a multiplier do.
/// </summary>
internal sealed unsafe class Block(int size, int offset)
{
    public readonly int Size = size;
    public readonly int Padded = Matrix.Pad(size);

    /// <summary>Where the block starts in a cone vector.</summary>
    public readonly int Offset = offset;

    /// <summary>The cells that some constraint uses, ordered by the last row (or the group) that uses them.</summary>
    public Cell* Cells;
    public int CellCount;

    /// <summary>For each cell, that last row of its component (or its group).</summary>
    public int* LastUse;

    /// <summary>The cells of each term, padded with empty terms to a multiple of four. No rows unless the block is grouped.</summary>
    public SparseRows Groups;

    /// <summary>The block's first term among those of its component.</summary>
    public int FirstTerm;
    public int TermCount;

    public bool IsGrouped => Groups.Count > 0;

    /// <summary>This block of a cone vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix Of(double* cone) => new(cone + Offset, Padded, Padded, Padded);

    /// <summary>Sets the block's terms, which start at zero, from a matrix that need not be symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadTerms(double* cone, double* terms)
    {
        Matrix matrix = Of(cone);
        bool grouped = IsGrouped;
        for (int i = 0; i < CellCount; i++)
        {
            Cell cell = Cells[i];
            terms[FirstTerm + (grouped ? LastUse[i] : i)] += matrix[cell.Row][cell.Column] + matrix[cell.Column][cell.Row];
        }
    }

    /// <summary>The adjoint of <see cref="ReadTerms"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTerms(double* terms, double* cone)
    {
        Matrix matrix = Of(cone);
        bool grouped = IsGrouped;
        for (int i = 0; i < CellCount; i++)
        {
            Cell cell = Cells[i];
            double value = terms[FirstTerm + (grouped ? LastUse[i] : i)];
            matrix[cell.Row][cell.Column] += value;
            matrix[cell.Column][cell.Row] += value;
        }
    }
}
