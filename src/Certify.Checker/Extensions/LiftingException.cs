namespace RoaCertify.Checker.Extensions;

/// <summary>A system has no polynomial form. The message says why, for the person who wrote the system.</summary>
internal sealed class LiftingException(string message, LimitException? cause = null) : Exception(message, cause)
{
    /// <summary>Does the work, and puts a refusal for size down to the formula that is being lifted.</summary>
    public static T Naming<T>(Func<string> formula, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (LimitException fault)
        {
            throw new LimitException($"in {formula()}, {fault.Message}");
        }
    }
}
