using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>
/// The changes of sign of the states and errors that leave given monomials as they are. If they leave a whole identity
/// as it is, averaging over them zeroes every Gram cell between monomials of different classes, so the Gram matrix
/// splits into blocks.
/// </summary>
internal sealed class SignSymmetry
{
    private readonly int _states;
    private readonly int[] _variables;

    // An echelon basis over GF(2) of the monomials' exponents modulo 2, indexed by leading bit.
    private readonly ulong[] _basis;

    /// <param name="states">How many there are.</param>
    /// <param name="errors">The errors' numbers. Those beyond the 64th variable keep their sign.</param>
    /// <param name="invariant">The monomials.</param>
    public SignSymmetry(int states, IEnumerable<int> errors, IEnumerable<Monomial> invariant)
    {
        (_states, _variables) = (states, [.. Enumerable.Range(0, states).Concat(errors).Take(64)]);
        _basis = new ulong[_variables.Length];
        foreach (Monomial monomial in invariant)
        {
            if (ClassOf(monomial) is ulong rest and not 0)
            {
                _basis[BitOperations.Log2(rest)] = rest;
            }
        }
    }

    /// <summary>The number of classes that monomials in the states fall into.</summary>
    public double ClassCount => Math.Pow(2, _basis.Take(_states).Count(vector => vector == 0));

    /// <summary>Equal for two monomials exactly when every symmetry leaves their product as it is.</summary>
    public ulong ClassOf(Monomial monomial)
    {
        ulong parity = 0;
        for (int bit = 0; bit < _variables.Length; bit++)
        {
            parity |= (ulong)(monomial[_variables[bit]] & 1) << bit;
        }

        for (int bit = _basis.Length - 1; bit >= 0; bit--)
        {
            parity ^= ((parity >> bit) & 1) * _basis[bit];
        }

        return parity;
    }

    public bool Preserves(Monomial monomial) => ClassOf(monomial) == 0;
}
