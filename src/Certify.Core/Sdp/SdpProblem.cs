namespace RoaCertify.Sdp;

/// <summary>One cell of a symmetric block, with Row ≤ Column. An off-diagonal entry stands for both of its cells.</summary>
internal readonly record struct MatrixEntry(int Block, int Row, int Column, double Value);

/// <summary>The coefficient of one free variable.</summary>
internal readonly record struct FreeEntry(int Variable, double Value);

/// <summary>The linear form ⟨A, X⟩ + bᵀu. Entries that name the same cell or variable add up.</summary>
internal sealed record LinearForm(IReadOnlyList<MatrixEntry> Matrix, IReadOnlyList<FreeEntry> Free);

/// <summary>The equation Form(X, u) = Value.</summary>
internal sealed record SdpConstraint(LinearForm Form, double Value);

/// <summary>
/// Minimise Objective(X, u) subject to the constraints, with X block diagonal and positive semidefinite and u free.
/// A block of size 1 is a non-negative scalar.
/// </summary>
internal sealed record SdpProblem(
    IReadOnlyList<int> BlockSizes,
    int FreeCount,
    LinearForm Objective,
    IReadOnlyList<SdpConstraint> Constraints);
