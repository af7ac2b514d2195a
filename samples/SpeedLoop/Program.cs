using SpeedLoop;

// The motor under its heaviest load, from the slowest start that the spec requires.
const double Load = 0.06;
PiController controller = new();
double speed = 85;
Console.WriteLine(Drive.Contains(speed, controller.Integral) ? "The start is proved." : "The start is not proved.");
for (int sample = 1; sample <= 300; sample++)
{
    double current = controller.Update(Drive.Constants.target - speed);
    double torque = (Drive.Constants.kt * current) - (Drive.Constants.friction * speed) - Load;
    speed += Drive.Constants.period * torque / Drive.Constants.inertia;
    if (sample % 50 == 0)
    {
        Console.WriteLine($"sample {sample}: speed {speed:0.0}, current {current:0.00}");
    }
}
