namespace RoaCertify.Sdp.Model;

/// <summary>Rows that share blocks with each other and with no other row: one diagonal block of the Schur complement.</summary>
/// <param name="FirstRow">Where its rows start in the model.</param>
/// <param name="Rows">The coefficients of its terms, in rising order of term, with empty rows up to a multiple of four.</param>
/// <param name="Blocks">Its matrix blocks, whose terms come first.</param>
/// <param name="FirstScalar">Where its scalars start in a cone vector. They are its last terms.</param>
/// <param name="ScalarCount">The number of its scalars.</param>
/// <param name="TermCount">The number of its terms.</param>
internal sealed record Component(int FirstRow, SparseRows Rows, Block[] Blocks, int FirstScalar, int ScalarCount, int TermCount)
{
    public int FirstScalarTerm => TermCount - ScalarCount;
}
