using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>A certificate in floating point: in Bernstein form, the target is the sum of the terms.</summary>
/// <param name="Degrees">The degrees of the Bernstein form.</param>
/// <param name="Terms">The terms. Those with no hypothesis are the main ones.</param>
/// <param name="Margin">How far the main Gram matrices are above singular, in their own units.</param>
internal sealed record Decomposition(Monomial Degrees, IReadOnlyList<GramTerm> Terms, double Margin);

/// <summary>s^Index · Π(hypotheses) · 2^Exponent · Σ over blocks of basisᵀ gram basis.</summary>
/// <param name="Hypotheses">The names of the hypotheses.</param>
/// <param name="HypothesisDegrees">The degrees of their product's Bernstein form.</param>
/// <param name="Index">The Bernstein index.</param>
/// <param name="Exponent">The binary scale of the Gram matrices.</param>
/// <param name="Blocks">One for each class of the sign symmetry.</param>
internal sealed record GramTerm(IReadOnlyList<string> Hypotheses, Monomial HypothesisDegrees, Monomial Index, int Exponent, IReadOnlyList<GramBlock> Blocks)
{
    /// <summary>The sum of squares.</summary>
    public RealPolynomial Multiplier() => RealPolynomial.FromTerms(Blocks.SelectMany(block =>
        block.Gram.Select((entry, cell) => (block.Basis[cell / block.Basis.Length] * block.Basis[cell % block.Basis.Length], Math.ScaleB(entry, Exponent)))));
}

/// <summary>A basis and its Gram matrix, row by row.</summary>
internal sealed record GramBlock(Monomial[] Basis, double[] Gram)
{
    /// <summary>The one block that has these on its diagonal.</summary>
    public static GramBlock Join(IReadOnlyList<GramBlock> blocks)
    {
        Monomial[] basis = [.. blocks.SelectMany(block => block.Basis)];
        double[] gram = new double[basis.Length * basis.Length];
        int first = 0;
        foreach (GramBlock block in blocks)
        {
            int size = block.Basis.Length;
            for (int row = 0; row < size; row++)
            {
                Array.Copy(block.Gram, row * size, gram, ((first + row) * basis.Length) + first, size);
            }

            first += size;
        }

        return new(basis, gram);
    }
}
