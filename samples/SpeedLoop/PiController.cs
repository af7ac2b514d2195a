namespace SpeedLoop;

/// <summary>A PI controller with a limited output. Call <see cref="Update"/> once a period.</summary>
internal sealed class PiController
{
    private const double Period = Drive.Constants.period;
    private const double Kp = 0.4;
    private const double Ki = 3;
    private const double Tracking = Ki / Kp;
    private const double MostCurrent = 2;

    private double _integral;

    /// <summary>The integrator's share of the current, in A.</summary>
    public double Integral => _integral;

    /// <summary>The current in A, for a speed error in rad/s.</summary>
    public double Update(double error)
    {
        double wanted = (Kp * error) + _integral;
        double current = Math.Clamp(wanted, -MostCurrent, MostCurrent);
        _integral += Period * Ki * error;
        _integral += Period * Tracking * (current - wanted); // anti-windup
        return current;
    }
}
