namespace RoaCertify.Sdp.Newton;

/// <summary>
/// The share of its diagonal that is added to a positive semidefinite matrix so that it can be factored despite rounding.
/// It starts at a few units in the last place and only grows, because the matrices of later iterations are worse.
/// </summary>
internal struct DiagonalShift()
{
    public double Value { get; private set; } = 1e-15;

    /// <summary>Raises the shift after a failed factorisation. False once the fault cannot be rounding.</summary>
    public bool TryRaise() => (Value *= 10) < 1e-3;
}
