using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>
/// A problem laid out for the iterations: minimise ⟨C, X⟩ + cᵀu subject to A(X) + Bu = b.
/// A cone vector holds the scalars and then each matrix block in full. All padding is zero.
/// </summary>
internal sealed unsafe class SdpModel
{
    /// <summary>The matrix blocks, largest first.</summary>
    public required Block[] Blocks { get; init; }

    /// <summary>The components, largest first.</summary>
    public required Component[] Components { get; init; }

    /// <summary>The rows that have only scalars and share none, such as bounds: a diagonal part of the Schur complement.</summary>
    public required Component LoneRows { get; init; }

    public required int ScalarCount { get; init; }

    public required int ConeLength { get; init; }

    /// <summary>The number of rows, with padding.</summary>
    public required int RowCount { get; init; }

    /// <summary>The number of free variables, with padding.</summary>
    public required int FreeCount { get; init; }

    /// <summary>B.</summary>
    public required SparseRows FreeRows { get; init; }

    /// <summary>C, as a cone vector.</summary>
    public required double* Cost { get; init; }

    /// <summary>b and then c.</summary>
    public required double* RightSide { get; init; }

    /// <summary>The Frobenius norm of each row's part of A.</summary>
    public required double* RowNorms { get; init; }

    /// <summary>Where each of the problem's blocks starts in a cone vector.</summary>
    public required int[] BlockOffsets { get; init; }

    /// <summary>The row of each of the problem's constraints, or −1 if it has no matrix part.</summary>
    public required int[] RowOfConstraint { get; init; }

    /// <summary>Room for the terms of any one component.</summary>
    public required double* Terms { get; init; }

    /// <summary>rows += scale · A(cone), of the symmetric part of the blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double scale, double* cone, double* rows)
    {
        for (int i = 0; i <= Components.Length; i++)
        {
            Component component = i < Components.Length ? Components[i] : LoneRows;
            Vectors.Clear(Terms, component.FirstScalarTerm);
            Vectors.Copy(cone + component.FirstScalar, Terms + component.FirstScalarTerm, component.ScalarCount);
            foreach (Block block in component.Blocks)
            {
                block.ReadTerms(cone, Terms);
            }

            component.Rows.MultiplyAdd(scale, Terms, rows + component.FirstRow);
        }
    }

    /// <summary>cone += scale · A*(rows).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyAdjoint(double scale, double* rows, double* cone)
    {
        for (int i = 0; i <= Components.Length; i++)
        {
            Component component = i < Components.Length ? Components[i] : LoneRows;
            Vectors.Clear(Terms, component.FirstScalarTerm);
            Vectors.Copy(cone + component.FirstScalar, Terms + component.FirstScalarTerm, component.ScalarCount);
            component.Rows.MultiplyTransposedAdd(scale, rows + component.FirstRow, Terms);
            Vectors.Copy(Terms + component.FirstScalarTerm, cone + component.FirstScalar, component.ScalarCount);
            foreach (Block block in component.Blocks)
            {
                block.AddTerms(Terms, cone);
            }
        }
    }

    /// <summary>equations += scale · (A(X) + Bu, Bᵀy), for a point stored as (X, y, u).</summary>
    public void ApplyEquations(double scale, double* point, double* equations)
    {
        Apply(scale, point, equations);
        if (FreeCount > 0)
        {
            FreeRows.MultiplyAdd(scale, point + ConeLength + RowCount, equations);
            FreeRows.MultiplyTransposedAdd(scale, point + ConeLength, equations + RowCount);
        }
    }
}
