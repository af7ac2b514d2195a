namespace RoaCertify.Checker.Extensions;

/// <summary>A system has no polynomial form. The message says why, for the person who wrote the system.</summary>
internal sealed class LiftingException(string message, LimitException? cause = null) : Exception(message, cause);
