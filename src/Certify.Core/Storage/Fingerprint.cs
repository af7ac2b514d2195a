using System.Globalization;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Storage;

/// <summary>
/// Short digests that are the same in every process. They only decide what work to do, never what is proved.
/// </summary>
internal static class Fingerprint
{
    private const int LongestWrittenOut = 10_000;

    // FNV-1a.
    public static string Of(string text) => text
        .Aggregate(0xCBF29CE484222325, (hash, character) => unchecked((hash ^ character) * 0x100000001B3))
        .ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>
    /// Of what can change the best region while an old proof stays valid: the sets, limits, parameters and search options.
    /// Labels, the names of signals, order and the spelling of polynomials play no part.
    /// </summary>
    public static string Of(Problem problem)
    {
        (DynamicalSystem system, SearchSettings search) = (problem.System, problem.Search);
        string[] names = system.VariableNames();
        return Of(Unordered(
        [
            .. problem.Contains.Select(set => "contains " + All(set.Value.AsInequalities())
                + string.Concat(set.Value.Relative.Select(j => $" {names[j]}"))),
            .. problem.BaselineCells.Select(cell => "keeps " + All(cell.Set.AsInequalities())),
            .. problem.Within.Select(limit => "within " + Formula(limit.Value.Holds)),
            .. system.Parameters.Select(parameter => $"{parameter.Name} in {parameter.Min} {parameter.Max}"),
            .. problem.Target is { } target ? ["settles " + All(target.Value.AsInequalities())] : Array.Empty<string>(),
            .. system.Sampling is { } sampling
                ? [$"period {sampling.Period.Low} {sampling.Period.High}"]
                : Array.Empty<string>(),
            "constraints " + All(system.ParameterConstraints),
            "initial " + (search.Initial is null ? "" : Terms(search.Initial)),
            FormattableString.Invariant($"{search.Method} {search.RegionDegree} {search.LyapunovDegree} ")
                + FormattableString.Invariant($"{search.Restarts} {search.MaxIterations} {search.TimeLimit}"),
            $"{search.Lyapunov is null} {search.Pieces is null} {search.RationalLyapunov}",
        ]));

        string All(IEnumerable<Polynomial> polynomials) => Unordered(polynomials.Select(Terms));

        string Terms(Polynomial p)
        {
            Rational largest = p.Terms.Select(term => term.Coefficient.Abs()).DefaultIfEmpty().Max();
            return Unordered(p.Terms.Select(term => $"{term.Coefficient / largest} {Powers(term.Monomial)}"));
        }

        string Powers(Monomial monomial) =>
            Unordered(Enumerable.Range(0, monomial.Length).SelectMany(j => Enumerable.Repeat(names[j], monomial[j])));

        string Formula(Expression formula)
        {
            try
            {
                return formula.ToPolynomial() is Polynomial p ? Terms(p) : Tree(formula, names);
            }
            catch (LimitException)
            {
                return "too long";
            }
        }
    }

    // A large tree is given as its distinct parts, numbered, so that the names of its signals play no part.
    private static string Tree(Expression formula, string[] names)
    {
        Notation notation = new(names);
        return Parts.WrittenSizes([formula])[formula] <= LongestWrittenOut
            ? notation.Format(formula)
            : string.Join(';', formula.Nodes().Select((part, k) => notation.Define(new($"#{k}", part))));
    }

    private static string Unordered(IEnumerable<string> parts) =>
        $"({string.Join(',', parts.Order(StringComparer.Ordinal))})";
}
