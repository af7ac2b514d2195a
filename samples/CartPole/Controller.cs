namespace CartPole;

/// <summary>State feedback for a pole on a cart. The build generates Balance, with its constants, from specs/cart-pole.yaml.</summary>
internal static class Controller
{
    /// <summary>The force on the cart in newtons, for its position and speed and the pole's angle and rate.</summary>
    public static double Force(ReadOnlySpan<double> state)
    {
        double force = 0;
        for (int i = 0; i < state.Length; i++)
        {
            force += Balance.Constants.K[i] * state[i];
        }

        if (Math.Abs(force) > Balance.Constants.limit)
        {
            return Math.Sign(force) * Balance.Constants.limit;
        }

        return force;
    }
}
