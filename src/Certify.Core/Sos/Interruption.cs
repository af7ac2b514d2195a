using RoaCertify.Checker;

namespace RoaCertify.Sos;

/// <summary>
/// Lets one token stop all arithmetic of a search, exact or not, without being handed to every operator.
/// It is a budget of the checker that never runs out.
/// </summary>
internal static class Interruption
{
    /// <summary>
    /// Until the result is disposed, arithmetic on any thread started from here throws once the token is cancelled.
    /// </summary>
    public static IDisposable By(CancellationToken cancellation) => new Budget(long.MaxValue, cancellation);

    /// <exception cref="OperationCanceledException">A token in force is cancelled.</exception>
    public static void Check() => Budget.Spend(0);
}
