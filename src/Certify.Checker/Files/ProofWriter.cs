using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using Member = (string Key, string? Value);

namespace RoaCertify.Checker.Files;

/// <summary>
/// Writes a proof file: the same bytes for the same proof, with the claim first and one formula or Gram row a line.
/// </summary>
internal static class ProofWriter
{
    /// <param name="cover">The proofs, which need not be valid.</param>
    /// <param name="about">Notes that no checker trusts.</param>
    public static byte[] Write(Cover cover, IReadOnlyList<KeyValuePair<string, string>> about)
    {
        string[] uses = Uses.Of(cover);
        string[] witnesses = [.. cover.Cells.Select(cell => Write(cell.Witness, Recentring.Of(cell.Claim.System)))];
        return Encoding.UTF8.GetBytes(Block(
            ("format", Text(ProofReader.Format)),
            ("uses", uses.Length == 0 ? null : Row(uses.Select(Text))),
            ("claim", WriteClaim(cover)),
            ("about", about.Count == 0 ? null : Block(about.Select(note => new Member(note.Key, Text(note.Value))))),
            ("witness", cover.IsWhole ? witnesses[0] : Column(witnesses))) + "\n");
    }

    private static string WriteClaim(Cover cover)
    {
        Claim claim = cover.Cells[0].Claim;
        DynamicalSystem system = claim.System;
        string[] names = system.VariableNames();
        Notation notation = new(names);
        IReadOnlyList<ContainedSet> shared = cover.SharedSets;
        string? signals = Optional(
            system.Signals,
            signal => Line(("name", Text(signal.Name)), ("value", Text(notation.Define(signal)))));
        return Block([
            ("time", system.Discrete ? Text("discrete") : null),
            ("sampled", system.Sampling is not (Interval period, IReadOnlyList<int> updated) ? null : Line(
                ("period", Row([Number(period.Low), Number(period.High)])),
                ("updated", Row(updated.Select(j => Text(names[j])))))),
            ("states", Row(system.States.Select(Text))),
            .. cover.IsWhole ? EquilibriumOf(system) : [],
            ("parameters", Ranges(varying: false)),
            ("parameterConstraints", Optional(system.ParameterConstraints, constraint => Formula(constraint, names))),
            ("disturbances", Ranges(varying: true)),
            ("signals", signals),
            ("dynamics", Column(system.Dynamics.Select(rate => Formula(rate, notation)))),
            .. cover.IsWhole ? RegionOf(claim) : [],
            ("rationalLyapunov", claim.RationalLyapunov ? "true" : null),
            ("contains", Optional(shared, set => Write(set, names))),
            ("within", Optional(
                claim.Within,
                limit => Block(("name", Text(limit.Name)), ("holds", Formula(limit.Holds, notation))))),
            ("settles", claim.Target is null ? null : Write(claim.Target, names)),
            ("cells", cover.IsWhole ? null : Column(cover.Cells.Select(cell => Cell(cell.Claim))))]);

        string? Ranges(bool varying) => Optional(
            [.. cover.Parameters.Where(p => p.Varies == varying)],
            p => Line(("name", Text(p.Name)), ("min", Number(p.Min)), ("max", Number(p.Max))));

        string Cell(Claim cell) => Block([
            ("ranges", Row(cell.System.Parameters.Where(p => !p.Varies).Select(p => Row([Number(p.Min), Number(p.Max)])))),
            .. EquilibriumOf(cell.System),
            .. RegionOf(cell),
            ("contains", Optional([.. cell.Contains.Skip(shared.Count)], set => Write(set, names)))]);
    }

    private static Member[] EquilibriumOf(DynamicalSystem system)
    {
        Equilibrium point = system.Equilibrium;
        Notation notation = new(system.VariableNames());
        return point.Moving is { } moving ? [("movingEquilibrium", Column(moving.Select(Coordinate)))] :
        [
            (
                "equilibrium",
                Row(point.Exact?.Select(coordinate => Formula(coordinate, notation)) ?? point.Anchor.Select(Number))),
            ("anchor", point.Exact is null ? null : Row(point.Anchor.Select(Number))),
            ("equilibriumRadius", point.Radius is null ? null : Row(point.Radius.Select(Number))),
        ];

        string Coordinate(MovingCoordinate each) => each.Name is null
            ? Line(("centre", Formula(each.Centre, notation)))
            : Line(("centre", Formula(each.Centre, notation)), ("radius", Number(each.Radius)), ("name", Text(each.Name)));
    }

    private static Member[] RegionOf(Claim claim)
    {
        string[] names = Recentring.Of(claim.System).VariableNames();
        string pieces = Column(claim.Region.Pieces.Select(piece => Formula(piece, names)));
        return
        [
            ("region", Block(
                ("pieces", pieces),
                ("level", Number(claim.Region.Level)),
                ("bound", Number(claim.Region.Bound)))),
            ("lyapunov", Formula(claim.Lyapunov, names)),
        ];
    }

    private static string Write(ContainedSet set, string[] names) => Block(
        ("name", Text(set.Name)),
        ("relative", set.Relative.Count == 0 ? null : Row(set.Relative.Select(j => Text(names[j])))),
        ("by", set.By is Rational time ? Number(time) : null),
        ("where", set is ContainedSet.Where where ? Column(where.Inequalities.Select(g => Formula(g, names))) : null),
        ("point", set is ContainedSet.Point point ? Row(point.State.Select(Number)) : null));

    private static string Write(Witness witness, DynamicalSystem system)
    {
        Notation asSampled = system.Notation();
        system = witness.Tube is null ? system : new SampledLoop(system, witness.Tube.Clock, witness.Tube.Lags).System;
        Notation notation = system.Notation();
        string[] names = [.. notation.Variables];
        string[] allNames =
        [
            .. names,
            .. witness.Surrogates.Select(surrogate => surrogate.Name),
            .. witness.Let.Select(shorthand => shorthand.Name),
        ];
        return Block(
            ("sizes", witness.Sizes.Count == 0 ? null : Row(witness.Sizes.Select(Number))),
            ("tube", witness.Tube is not Tube tube ? null : Block(
                ("clock", Text(tube.Clock)),
                ("lags", Optional(
                    tube.Lags,
                    lag => Line(("name", Text(lag.Name)), ("value", Formula(lag.Value, asSampled))))),
                ("pieces", Column(tube.Pieces.Select(piece => Formula(piece, names)))),
                ("lyapunov", Formula(tube.Lyapunov, names)))),
            ("inner", witness.Inner is null ? null : Formula(witness.Inner, names)),
            ("decay", witness.Decay is not Decay decay ? null
                : Line(("rate", Number(decay.Rate)), ("low", Number(decay.Low)), ("high", Number(decay.High)))),
            ("let", witness.Let.Count == 0 ? null
                : Block(witness.Let.Select(shorthand => new Member(shorthand.Name, Formula(shorthand.Value, names))))),
            ("approximations", Optional(witness.Approximations, approximation => Write(approximation, notation))),
            ("surrogates", Optional(witness.Surrogates, surrogate => Write(surrogate, system, notation))),
            ("reach", witness.Reach.Count == 0 ? null : Row(witness.Reach.Select(Number))),
            ("obligations", Block(witness.Obligations.Select(certificate =>
                new Member(certificate.Id, Write(certificate, allNames))))));
    }

    private static string Write(Approximation approximation, Notation notation) => Block(
        ("term", Formula(approximation.Term, notation)),
        ("low", Number(approximation.Low)),
        ("high", Number(approximation.High)),
        ("order", Number(approximation.Order)),
        ("coefficients", Coefficients(approximation.Polynomial)),
        ("remainder", Number(approximation.Remainder)));

    private static string Write(Surrogate surrogate, DynamicalSystem system, Notation notation) => Block(
        ("name", Text(surrogate.Name)),
        ("term", Formula(surrogate.Term, notation)),
        ("inputs", Column(surrogate.Inputs.Select(input => Line(
            ("value", Formula(input.Value, notation)),
            ("low", Number(input.Range.Low)),
            ("high", Number(input.Range.High)),
            ("weight", Number(input.Weight)))))),
        ("curves", Optional(surrogate.Curves, curve => Line(
            ("term", Formula(curve.Term, notation)),
            ("argument", Formula(curve.Argument, notation)),
            ("low", Number(curve.Fit.Range.Low)),
            ("high", Number(curve.Fit.Range.High)),
            ("centre", Number(curve.Fit.Centre)),
            ("coefficients", Coefficients(curve.Fit.Polynomial)),
            ("remainder", Number(curve.Fit.Remainder))))),
        ("degree", Number(surrogate.Degree)),
        ("polynomial", Formula(surrogate.Polynomial, SurrogateText.Variables(surrogate.Inputs.Count, system))),
        ("remainder", Number(surrogate.Remainder)));

    private static string Coefficients(Polynomial polynomial) =>
        Row(Enumerable.Range(0, polynomial.Degree + 1).Select(power => Number(polynomial[Monomial.Of(0, power)])));

    private static string Write(Certificate certificate, string[] names) => Block(
        ("margin", certificate.Margin is null ? null : Number(certificate.Margin.Size)),
        ("powers", certificate.Margin is null ? null
            : Row(certificate.Margin.Powers.Select(power => power.ToString(CultureInfo.InvariantCulture)))),
        ("free", certificate.Free is null ? null : Formula(certificate.Free, names)),
        ("terms", Column(certificate.Terms.Select(term => Block(
            ("times", Row(term.Times.Select(Text))),
            ("basis", Row(term.Basis.Select(entry => Formula(entry, names)))),
            ("gram", Column(term.Gram.Select(row => Row(row.Select(Number))))))))));

    private static string Text(string text) =>
        $"\"{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string Number(Rational value) => $"\"{ExpressionText.Format(value)}\"";

    private static string Formula(Polynomial polynomial, string[] names) => Text(ExpressionText.Format(polynomial, names));

    private static string Formula(Expression expression, Notation notation) => Text(notation.Format(expression));

    private static string Row(IEnumerable<string> entries) => $"[{string.Join(", ", entries)}]";

    private static string? Optional<T>(IReadOnlyList<T> entries, Func<T, string> write) =>
        entries.Count == 0 ? null : Column(entries.Select(write));

    private static string Column(IEnumerable<string> entries) => $"[{Indented(entries)}]";

    private static string Line(params IEnumerable<Member> members) =>
        $"{{{string.Join(", ", members.Select(member => $"{Text(member.Key)}: {member.Value}"))}}}";

    // A member without a value is left out.
    private static string Block(params IEnumerable<Member> members)
    {
        IEnumerable<string> entries = members
            .Where(member => member.Value is not null)
            .Select(member => $"{Text(member.Key)}: {member.Value}");
        return $"{{{Indented(entries)}}}";
    }

    private static string Indented(IEnumerable<string> entries) =>
        string.Join(",\n", entries) is { Length: > 0 } lines
            ? $"\n  {lines.Replace("\n", "\n  ", StringComparison.Ordinal)}\n"
            : "";
}
