using PitchController;

foreach ((double angle, double rate) in new[] { (0.1, 0.0), (0.4, 0.8), (0.9, 0.0) })
{
    string command = Controller.Guarded(angle, rate) is double elevator ? $"elevator {elevator:0.00}" : "outside the proved region";
    Console.WriteLine($"angle {angle}, rate {rate}: {command}");
}
