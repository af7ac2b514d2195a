using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>
/// The changes of sign of the states that leave given monomials as they are. If they leave a whole identity as it is,
/// averaging over them zeroes every Gram cell between monomials of different classes, so the Gram matrix splits into blocks.
/// </summary>
internal sealed class SignSymmetry
{
    // An echelon basis over GF(2) of the monomials' exponents modulo 2, indexed by leading bit.
    private readonly ulong[] _basis;

    public SignSymmetry(int stateCount, IEnumerable<Monomial> invariant)
    {
        _basis = new ulong[stateCount];
        foreach (Monomial monomial in invariant)
        {
            if (ClassOf(monomial) is ulong rest and not 0)
            {
                _basis[BitOperations.Log2(rest)] = rest;
            }
        }
    }

    /// <summary>The number of classes that monomials fall into.</summary>
    public double ClassCount => Math.Pow(2, _basis.Count(vector => vector == 0));

    /// <summary>Equal for two monomials exactly when every symmetry leaves their product as it is.</summary>
    public ulong ClassOf(Monomial monomial)
    {
        ulong parity = 0;
        for (int state = Math.Min(_basis.Length, monomial.Length) - 1; state >= 0; state--)
        {
            parity |= (ulong)(monomial[state] & 1) << state;
        }

        for (int state = _basis.Length - 1; state >= 0; state--)
        {
            parity ^= ((parity >> state) & 1) * _basis[state];
        }

        return parity;
    }

    public bool Preserves(Monomial monomial) => ClassOf(monomial) == 0;
}
