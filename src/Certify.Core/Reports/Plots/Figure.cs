namespace RoaCertify.Reports.Plots;

/// <summary>A picture, before it is drawn.</summary>
/// <param name="Title">What it shows, in a few words.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Window">Its axes.</param>
/// <param name="Layers">What is drawn, from the back to the front.</param>
internal sealed record Figure(string Title, string Caption, Window Window, IReadOnlyList<Layer> Layers);

/// <summary>Curves, or single points, that are drawn alike.</summary>
internal sealed record Layer(Style Style, IReadOnlyList<Spot[]> Paths);

/// <summary>A point of a picture, in the units of its axes.</summary>
internal readonly record struct Spot(double X, double Y);

/// <summary>One axis of a picture.</summary>
internal sealed record Range(string Name, double Low, double High)
{
    public double Length => High - Low;

    /// <summary>The range of the finite values, widened on each side by a share of its length.</summary>
    public static Range Around(string name, IEnumerable<double> values, double padding, double leastLength = 0)
    {
        double[] finite = [.. values.Where(value => Math.Abs(value) < 1e100).DefaultIfEmpty()];
        (double low, double high) = (finite.Min(), finite.Max());
        double length = Math.Max(Math.Max(high - low, leastLength), 1e-12 * Math.Abs(high));
        double half = (0.5 + padding) * (length > 1e-100 ? length : 1);
        return new(name, ((low + high) / 2) - half, ((low + high) / 2) + half);
    }

    public double At(double share) => Low + (share * Length);

    public double Share(double value) => (value - Low) / Length;
}

/// <summary>The part of the plane that a picture shows.</summary>
internal sealed record Window(Range X, Range Y)
{
    public Spot At(double across, double up) => new(X.At(across), Y.At(up));

    /// <summary>The distance between two points, in units of the window's sides.</summary>
    public double Distance(Spot a, Spot b) => double.Hypot((a.X - b.X) / X.Length, (a.Y - b.Y) / Y.Length);

    /// <summary>Whether the point is in the window, or outside by less than this share of it.</summary>
    public bool Shows(Spot spot, double slack = 0) => Math.Abs(X.Share(spot.X) - 0.5) <= 0.5 + slack && Math.Abs(Y.Share(spot.Y) - 0.5) <= 0.5 + slack;
}

/// <summary>How a layer looks, and its entry in the legend. Colours are from Okabe and Ito's set, and dashes differ too, for print.</summary>
/// <param name="Label">The legend's text.</param>
/// <param name="Colour">The colour of lines and marks, as #rrggbb.</param>
/// <param name="Width">The width of lines, or the radius of marks.</param>
internal sealed record Style(string Label, string Colour, double Width)
{
    public static Style Region { get; } = new("proved region", "#0b5cad", 2.2) { Opacity = 0.13 };

    public static Style OtherRegions { get; } = new("regions for other parameters", "#5b9bd5", 1);

    public static Style Failing { get; } = new("fails in simulation", "#d55e00", 0) { Opacity = 0.13 };

    public static Style Required { get; } = new("required set", "#1a1a1a", 1.6) { Dashes = [4, 2.5] };

    public static Style RequiredPoint { get; } = new("required state", "#1a1a1a", 3.5) { IsMark = true };

    public static Style Contained { get; } = Required with { Label = "contained set" };

    public static Style ContainedPoint { get; } = RequiredPoint with { Label = "contained state" };

    public static Style StickingOut { get; } = new("required, not in the region", "#e69f00", 4.5);

    public static Style RequiredFailing { get; } = new("required, but fails", "#f4777f", 6);

    public static Style Baseline { get; } = new("baseline to keep", "#8e44ad", 1.6) { Dashes = [1.2, 1.8] };

    public static Style Limit { get; } = new("limit", "#8a6100", 1.5) { Dashes = [7, 2, 1.5, 2] };

    public static Style Converging { get; } = new("converges", "#009e73", 0.9) { Arrows = true };

    public static Style Diverging { get; } = new("does not converge", "#d55e00", 0.9) { Arrows = true };

    public static Style Breaking { get; } = Diverging with { Label = "breaks a limit", Colour = "#cc79a7" };

    public static Style Unclear { get; } = Converging with { Label = "too slow to tell", Colour = "#8c8c8c" };

    public static Style Counterexample { get; } = new("the failing solution", "#c1121f", 2.2) { Arrows = true };

    public static Style FailingStart { get; } = new("its start", "#c1121f", 4.5) { IsMark = true };

    public static Style Equilibrium { get; } = new("equilibrium", "#0b5cad", 3.5) { IsMark = true };

    public static Style Target { get; } = new("target", "#b0488a", 1.8);

    public static Style ProvedTarget { get; } = Target with { Label = "proved target", Dashes = [2, 1.5] };

    public static Style Bound { get; } = Region with { Label = "proved bound", Width = 1.6 };

    public static Style Response { get; } = new("simulated solutions", "#009e73", 0.9);

    public static Style Switching { get; } = new("switching disturbances", "#e69f00", 0.9);

    public static Style ProvedTime { get; } = new("proved time", "#1a1a1a", 1.4) { Dashes = [4, 2.5] };

    public static Style RequiredTime { get; } = ProvedTime with { Label = "required time", Dashes = [1.2, 1.8] };

    public static Style Levels { get; } = new("level sets", "#5f6b7a", 0.9);

    public static Style RegionStops { get; } = new("R stops decreasing", "#e69f00", 1.6) { Dashes = [4, 2.5] };

    public static Style LyapunovStops { get; } = new("V stops decreasing", "#b0488a", 1.6);

    /// <summary>The opacity of the area that the curves enclose, if they are loops.</summary>
    public double Opacity { get; init; }

    /// <summary>The lengths of dashes and gaps, in line widths.</summary>
    public double[]? Dashes { get; init; }

    public bool IsMark { get; init; }

    /// <summary>Whether each curve has a direction.</summary>
    public bool Arrows { get; init; }
}
