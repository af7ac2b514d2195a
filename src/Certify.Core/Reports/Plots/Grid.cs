namespace RoaCertify.Reports.Plots;

/// <summary>A function sampled over a window, and its level curves by marching squares.</summary>
internal sealed class Grid(Window window, double[,] values)
{
    private readonly int _cells = values.GetLength(0) - 1;

    public IEnumerable<double> Values => values.Cast<double>();

    public static Grid Sample(Window window, Func<Spot, double> function, int cells = 200)
    {
        double[,] values = new double[cells + 1, cells + 1];
        for (int i = 0; i <= cells; i++)
        {
            for (int j = 0; j <= cells; j++)
            {
                values[i, j] = function(window.At((double)i / cells, (double)j / cells));
            }
        }

        return new(window, values);
    }

    /// <summary>The sampled points at which the function is at least 0.</summary>
    public IEnumerable<Spot> Inside() =>
        from i in Enumerable.Range(0, _cells + 1)
        from j in Enumerable.Range(0, _cells + 1)
        where values[i, j] >= 0
        select window.At((double)i / _cells, (double)j / _cells);

    /// <summary>
    /// The loops around the points at or above the level, each with those points on its left, so that holes run the other way.
    /// A loop that meets the window's edge is closed just outside it.
    /// </summary>
    public Spot[][] Loops(double level = 0)
    {
        // Each crossed side of a cell is named by its node inside and its node outside, and leads to the next.
        Dictionary<(int, int, int, int), (int, int, int, int)> next = [];
        (int I, int J)[] corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
        for (int i = -2; i <= _cells + 1; i++)
        {
            for (int j = -2; j <= _cells + 1; j++)
            {
                for (int side = 0; side < 4; side++)
                {
                    if (Above(side) && !Above(side + 1))
                    {
                        int entry = Above(side + 2) ? side + 1 : Above(side + 3) ? side + 2 : side + 3;
                        next[Side(side, side + 1)] = Side(entry + 1, entry);
                    }
                }

                bool Above(int corner) => Height(i + corners[corner % 4].I, j + corners[corner % 4].J, level) >= 0;

                (int, int, int, int) Side(int inner, int outer) =>
                    (i + corners[inner % 4].I, j + corners[inner % 4].J, i + corners[outer % 4].I, j + corners[outer % 4].J);
            }
        }

        List<Spot[]> loops = [];
        foreach ((int, int, int, int) first in next.Keys.ToArray())
        {
            List<Spot> loop = [];
            for ((int, int, int, int) side = first; next.Remove(side, out (int, int, int, int) following); side = following)
            {
                loop.Add(Crossing(side, level));
            }

            if (loop.Count > 0)
            {
                loops.Add([.. loop, loop[0]]);
            }
        }

        return [.. loops];
    }

    /// <summary>The loops at level 0, without those that only go round the window, of which nothing would be seen.</summary>
    public Spot[][] VisibleLoops() => [.. Loops().Where(loop => loop.Any(spot => window.Shows(spot)))];

    // The edge of the grid is repeated once, and beyond that everything is below the level.
    private double Height(int i, int j, double level) =>
        Math.Min(i, j) < -1 || Math.Max(i, j) > _cells + 1 ? double.NaN : values[Math.Clamp(i, 0, _cells), Math.Clamp(j, 0, _cells)] - level;

    private Spot Crossing((int I, int J, int OuterI, int OuterJ) side, double level)
    {
        (double inner, double outer) = (Height(side.I, side.J, level), Height(side.OuterI, side.OuterJ, level));
        double share = double.IsFinite(inner - outer) ? inner / (inner - outer) : 0.5;
        return window.At((side.I + (share * (side.OuterI - side.I))) / _cells, (side.J + (share * (side.OuterJ - side.J))) / _cells);
    }
}
