using RoaCertify.Simulation;

namespace RoaCertify.Tests.Simulation;

public class IntegratorTests
{
    [Fact]
    public void An_oscillator_follows_its_sine_between_steps_too()
    {
        Integrator solution = new(new(Loops.Read("x: y, y: -x").System), [1, 1], 1e-9, [0, 1]);
        double[] between = new double[2];
        while (solution.Time < 20 && solution.Advance())
        {
            solution.Interpolate(0.3, between);
            Assert.Equal(Math.Sin(solution.Time - (0.7 * solution.Step)), between[0], 1e-7);
        }

        Assert.True(solution.Time >= 20);
        Assert.False(solution.Stiff);
    }

    // Kaps's problem has the solution x = exp(−2t), y = exp(−t) for every stiffness. Explicit steps would need 9,000 at the lower one.
    [Theory]
    [InlineData("1e4")]
    [InlineData("1e10")]
    public void A_stiff_system_takes_few_steps_and_keeps_its_accuracy(string stiffness)
    {
        Integrator solution = new(new(Loops.Read($"x: -({stiffness} + 2)*x + {stiffness}*y^2, y: x - y - y^2").System), [1, 1], 1e-7, [1, 1]);
        for (int step = 0; step < 900 && solution.Time < 3; step++)
        {
            Assert.True(solution.Advance());
        }

        Assert.True(solution.Time >= 3);
        Assert.Equal(Math.Exp(-solution.Time), solution.State[1], 1e-7);
        Assert.Equal(Math.Exp(-2 * solution.Time), solution.State[0], 1e-7);
    }

    [Fact]
    public void The_implicit_step_has_order_four()
    {
        Rosenbrock method = new(new(Loops.Read("x: -x^2").System));
        method.Linearise([1]);

        Assert.InRange(Error(0.02) / Error(0.01), 28, 36);

        double Error(double step)
        {
            double[] next = new double[1];
            method.Step([1], [-1], step, next, new double[1], new double[1]);
            return next[0] - (1 / (1 + step));
        }
    }

    [Fact]
    public void A_blow_up_is_followed_to_its_time()
    {
        Outcome outcome = new Simulator(new(Loops.Read("x: x^2").System), [1], []).Run([0.5], [], Effort.Careful);

        Assert.Equal(Fate.Escapes, outcome.Fate);
        Assert.Equal(2, outcome.Time, 1e-6);
    }
}
