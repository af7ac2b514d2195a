namespace RoaCertify.Storage;

/// <summary>What a proof file records about the search that made it. No verdict rests on it.</summary>
/// <param name="Volume">The estimated volume of the region, if it was measured.</param>
/// <param name="Scales">The scale at which the region holds each required set.</param>
/// <param name="WasInterrupted">Whether the search was cancelled, and so has not served its goal.</param>
internal sealed record SearchNotes(double? Volume, IReadOnlyList<double> Scales, bool WasInterrupted);
