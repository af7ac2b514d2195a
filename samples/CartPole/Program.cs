using CartPole;

foreach (double angle in new[] { 0.05, 0.2, 1.2 })
{
    double[] state = [0, 0, angle, 0];
    string command = Balance.Contains(state) ? $"force {Controller.Force(state):0.00} N" : "outside the proved region";
    Console.WriteLine($"angle {angle}: {command}");
}
