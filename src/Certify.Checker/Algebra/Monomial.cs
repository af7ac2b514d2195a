namespace RoaCertify.Checker.Algebra;

/// <summary>A product of powers of numbered variables. Monomials sort by degree, then with earlier variables first.</summary>
internal sealed class Monomial : IEquatable<Monomial>, IComparable<Monomial>
{
    // No trailing zero, so that equal monomials have equal arrays.
    private readonly byte[] _exponents;
    private readonly int _hash;

    private Monomial(byte[] exponents)
    {
        _exponents = exponents;
        foreach (byte exponent in exponents)
        {
            Degree += exponent;
        }

        // Seeded anew in each process. A file could make a fixed hash collide, and the budget does not count collisions.
        HashCode hash = default;
        hash.AddBytes(exponents);
        _hash = hash.ToHashCode();
    }

    public static Monomial One { get; } = new([]);

    public int Degree { get; }

    /// <summary>One more than the highest variable that occurs.</summary>
    public int Length => _exponents.Length;

    public int this[int variable] => variable < _exponents.Length ? _exponents[variable] : 0;

    /// <exception cref="OverflowException">An exponent passes 255.</exception>
    public static Monomial operator *(Monomial a, Monomial b)
    {
        if (a.Degree == 0 || b.Degree == 0)
        {
            return a.Degree == 0 ? b : a;
        }

        (byte[] longer, byte[] shorter) = a.Length >= b.Length ? (a._exponents, b._exponents) : (b._exponents, a._exponents);
        byte[] sum = [.. longer];
        for (int i = 0; i < shorter.Length; i++)
        {
            sum[i] = checked((byte)(sum[i] + shorter[i]));
        }

        return new(sum);
    }

    public static Monomial Of(int variable, int exponent = 1) => One.With(variable, exponent);

    /// <summary>This monomial with one exponent replaced.</summary>
    public Monomial With(int variable, int exponent)
    {
        byte[] exponents = new byte[Math.Max(Length, variable + 1)];
        _exponents.CopyTo(exponents, 0);
        exponents[variable] = checked((byte)exponent);
        return Trimmed(exponents);
    }

    /// <summary>The factor in the first <paramref name="count"/> variables.</summary>
    public Monomial Head(int count) => count >= Length ? this : Trimmed(_exponents[..count]);

    /// <summary>The factor in the variables from <paramref name="start"/> on.</summary>
    public Monomial Tail(int start)
    {
        byte[] exponents = [.. _exponents];
        Array.Clear(exponents, 0, Math.Min(start, Length));
        return Trimmed(exponents);
    }

    /// <summary>This monomial with the variables from <paramref name="start"/> on renumbered upwards.</summary>
    public Monomial InsertVariables(int start, int count) =>
        start >= Length ? this : new([.. _exponents.AsSpan(0, start), .. new byte[count], .. _exponents.AsSpan(start)]);

    /// <summary>The factor in these variables, renumbered from 0 in their order.</summary>
    public Monomial Keep(IEnumerable<int> variables) => Trimmed([.. variables.Select(variable => (byte)this[variable])]);

    public int CompareTo(Monomial? other) => other is null ? 1
        : Degree != other.Degree ? Degree.CompareTo(other.Degree)
        : other._exponents.AsSpan().SequenceCompareTo(_exponents);

    public bool Equals(Monomial? other) => other is not null && _hash == other._hash && _exponents.AsSpan().SequenceEqual(other._exponents);

    public override bool Equals(object? obj) => Equals(obj as Monomial);

    public override int GetHashCode() => _hash;

    private static Monomial Trimmed(byte[] exponents)
    {
        int length = exponents.Length;
        while (length > 0 && exponents[length - 1] == 0)
        {
            length--;
        }

        return new(length == exponents.Length ? exponents : exponents[..length]);
    }
}
