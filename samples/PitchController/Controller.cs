namespace PitchController;

/// <summary>The control law of specs/pitch-loop.yaml. The build generates PitchLoop from that spec and its proof.</summary>
internal static class Controller
{
    /// <summary>The elevator command, or null where recovery is not proved and a fallback must take over.</summary>
    public static double? Elevator(double angle, double rate) =>
        PitchLoop.Contains(angle, rate) ? (-PitchLoop.Constants.k1 * angle) - (PitchLoop.Constants.k2 * rate) : null;
}
