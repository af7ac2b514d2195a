using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;

namespace RoaCertify.Specs.Matching;

/// <summary>
/// Decides whether a valid file's moving equilibrium is the spec's. Two equilibria are the same if a box holds both and
/// has at most one. On a cell the claim's is continuous, so it is one branch there.
/// </summary>
internal static class SameBranch
{
    private const int MostRounds = 40;

    // How often a cell is halved to enclose a formula tightly enough.
    private const int MostHalvings = 8;

    /// <param name="problem">The spec, whose dynamics are the file's.</param>
    /// <param name="cover">The file.</param>
    public static bool Holds(Problem problem, Cover cover)
    {
        try
        {
            using Budget budget = new(SpecLimits.Steps * cover.Cells.Count);
            problem = problem with { System = problem.System.Ideal() };
            (Problem Part, DynamicalSystem Claimed)[] cells =
                [.. CoverMatch.Shares(problem, cover).Select(share => (share.Problem, share.Cell.Claim.System))];
            if (problem.Target is not null && !cells.All(cell => MayBeTheCentre(cell.Part, cell.Claimed)))
            {
                return false;
            }

            (Problem Part, MovingCoordinate[] Claimed)[] shares =
                [.. cells.Select(cell => (cell.Part, Renamed(cell.Part, cell.Claimed)))];
            return problem.Branch!.Formulas is null
                ? AreLinked(problem, shares)
                : shares.All(share => FollowsFormulas(share.Part, share.Claimed));
        }
        catch (Exception fault) when (fault is InputException or LimitException or LiftingException)
        {
            return false;
        }
    }

    /// <summary>
    /// Whether an enclosure on one cell suits the formulas, or else what is proposed in the middle of the cell.
    /// </summary>
    public static bool IsProposed(Problem cell, DynamicalSystem claimed) => cell.Branch!.Formulas is null
        ? Meet(cell, cell.System.Parameters.Middle(), [.. claimed.Equilibrium.Moving!])
        : FollowsFormulas(cell, [.. claimed.Equilibrium.Moving!]);

    private static MovingCoordinate[] Renamed(Problem problem, DynamicalSystem claimed)
    {
        Renaming renaming = new(problem, claimed);
        return [.. problem.System.States
            .Select(state => claimed.Equilibrium.Moving![claimed.States.ToList().IndexOf(state)])
            .Select(coordinate => coordinate with { Centre = renaming.Apply(coordinate.Centre) })];
    }

    // The centre of a claim with a target need not rest, or may rest under other calm disturbances than the spec's.
    // Uniqueness ties it to the spec's only if it is an equilibrium of the spec's own calm loop.
    private static bool MayBeTheCentre(Problem cell, DynamicalSystem claimed)
    {
        MovingCoordinate[] centre = Renamed(cell, claimed);
        if (centre.All(coordinate => coordinate.Radius.IsZero))
        {
            Equilibrium moving = new(new Rational[centre.Length]) { Moving = centre };
            DynamicalSystem aboutCentre = cell.System with { Equilibrium = moving };
            return AreWritten(centre, cell.Branch!.Formulas) || Lifting.VanishesAtEquilibrium(Recentring.Of(aboutCentre));
        }

        Renaming renaming = new(cell, claimed);
        Func<Expression, Expression> calm = Expansion.Substituting(cell.System.CalmVariables());
        return claimed.CalmVariables().Index().All(each =>
            each.Item is Expression.Variable || calm(renaming.Apply(new Expression.Variable(each.Index))) == each.Item);
    }

    private static bool AreWritten(MovingCoordinate[] claimed, IReadOnlyList<Expression>? formulas) => formulas is not null
        && claimed.Zip(formulas).All(pair =>
            pair.First.Radius.IsZero && pair.First.Centre.ToPolynomial()!.Equals(pair.Second.ToPolynomial()));

    // For all values on the cell: if the formulas give an equilibrium, it is the claim's.
    private static bool FollowsFormulas(Problem cell, MovingCoordinate[] claimed, int halvings = 0)
    {
        IReadOnlyList<Expression> formulas = cell.Branch!.Formulas!;
        if (AreWritten(claimed, formulas))
        {
            return true;
        }

        IReadOnlyList<Parameter> ranges = cell.System.Parameters;
        if (cell.Centre?.IsOnlyCentre == true)
        {
            return false;
        }

        Enclosures values = new([.. new Interval[claimed.Length], .. ranges.Select(parameter => parameter.Range)]);
        Interval?[] written = [.. formulas.Select(values.Value)];
        if (!written.Contains(null) && HoldsOnlyOne(cell.System, claimed, written.Select(range => range!.Value)))
        {
            return true;
        }

        int k = halvings % ranges.Count(parameter => !parameter.Varies);
        Rational middle = ranges[k].Range.Midpoint;
        Parameter[] halves = [ranges[k] with { Max = middle }, ranges[k] with { Min = middle }];
        return halvings < MostHalvings && halves.All(half => FollowsFormulas(CellOn(half), claimed, halvings + 1));

        Problem CellOn(Parameter half) => cell.On([.. ranges.Select((range, i) => i == k ? half : range)]);
    }

    // From the central parameters, where the spec's equilibrium is known, through a common point of each two cells.
    private static bool AreLinked(Problem problem, (Problem Part, MovingCoordinate[] Claimed)[] shares)
    {
        IReadOnlyList<Rational> central = problem.Branch!.Central;
        Interval[] known = EquilibriumBox.Enclose(problem.Centre ?? problem.System.Equilibrium);
        List<(Problem Part, MovingCoordinate[] Claimed)> linked = [.. shares.Where(share =>
            share.Part.System.Parameters.Holds(central) && HoldsOnlyOne(problem.System.At(central), share.Claimed, known))];
        for (int next = 0; next < linked.Count; next++)
        {
            (Problem part, MovingCoordinate[] claimed) = linked[next];
            linked.AddRange([.. shares.Except(linked).Where(other =>
                Common(part, other.Part) is Rational[] point && Meet(problem, point, claimed, other.Claimed))]);
        }

        return linked.Count == shares.Length;
    }

    private static Rational[]? Common(Problem first, Problem second)
    {
        Parameter[] common = [.. first.System.Parameters.Zip(second.System.Parameters, (a, b) =>
            a with { Min = Rational.Max(a.Min, b.Min), Max = Rational.Min(a.Max, b.Max) })];
        return common.All(range => range.Min <= range.Max) ? common.Middle() : null;
    }

    // Whether each of the claims has the one equilibrium that is proposed for these parameters.
    private static bool Meet(Problem problem, Rational[] parameters, params MovingCoordinate[][] claims)
    {
        DynamicalSystem system = problem.System.At(parameters);
        return problem.Branch!.Propose(parameters) is Equilibrium point
            && ExactEquilibrium.Holds(system with { Equilibrium = point })
            && claims.All(claimed => HoldsOnlyOne(system, claimed, EquilibriumBox.Enclose(point)));
    }

    private static bool HoldsOnlyOne(DynamicalSystem system, MovingCoordinate[] claimed, IEnumerable<Interval> other)
    {
        Interval[] stated = Recentring.Enclose(system with { Equilibrium = system.Equilibrium with { Moving = claimed } });
        Interval[] both = [.. stated.Zip(other, (a, b) => a.Hull(b))];
        return both.All(range => range.Radius.IsZero) || HoldsAtMostOne(system, both);
    }

    // If |I − Y·J|·w < w for some w > 0, then x − Y·g(x) contracts on the box. Iterating w ← 1 + |I − Y·J|·w finds one.
    private static bool HoldsAtMostOne(DynamicalSystem system, Interval[] box)
    {
        Enclosures onBox = new([.. box, .. system.Parameters.Select(parameter => parameter.Range)], box.Length);
        Interval[]?[] slopes = [.. system.Dynamics.Select((f, j) =>
            onBox.Slopes(system.Discrete ? Formulas.Parts.Difference(f, new Expression.Variable(j)) : f))];
        Interval?[] noResidual = [.. box.Select(_ => (Interval?)default(Interval))];
        Rational[] weights = [.. box.Select(_ => Rational.One)];
        for (int round = 0;
            round < MostRounds && EquilibriumBox.Image(noResidual, slopes, weights) is Rational[] image;
            round++)
        {
            if (image.Zip(weights).All(pair => pair.First < pair.Second))
            {
                return true;
            }

            weights = [.. image.Select(weight => Decimals.Up(1 + (weight * new Rational(101, 100)), digits: 6))];
        }

        return false;
    }
}
