namespace RoaCertify.Simulation;

/// <summary>What a <see cref="Hunt"/> needs of a simulator.</summary>
internal interface ISimulator
{
    /// <summary>It counts the work.</summary>
    Flow Flow { get; }

    /// <summary>The number of knobs, each in [−1, 1], that choose the disturbances and the sample times.</summary>
    int Knobs { get; }

    /// <summary>Those knobs for the trial of this number.</summary>
    double[] RandomKnobs(Random random, int trial);

    /// <summary>The length of a deviation, in units of the scales.</summary>
    double Size(double[] state);

    Outcome Run(double[] start, double[] parameters, double[] knobs, Effort effort);
}
