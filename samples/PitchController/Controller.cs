namespace PitchController;

/// <summary>The pitch controller. Every build proves specs/pitch-loop.yaml, which reads Elevator from this file.</summary>
internal static class Controller
{
    private const double AngleGain = 10;
    private const double RateGain = 3;
    private const double Travel = 8;

    public static double Elevator(double angle, double rate)
    {
        double command = -AngleGain * angle - RateGain * rate;
        return Math.Clamp(command, -Travel, Travel);
    }

    /// <summary>The elevator, or null where recovery is not proved and a fallback must take over. The build generates PitchLoop.</summary>
    public static double? Guarded(double angle, double rate) => PitchLoop.Contains(angle, rate) ? Elevator(angle, rate) : null;
}
