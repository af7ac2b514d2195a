using System.Text.Json;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Files;

/// <summary>Reads a proof file. It checks the form only: nothing that it returns is known to be true.</summary>
internal sealed class ProofReader
{
    public const string Format = "roa-proof/1";

    private static readonly string[] SharedKeys =
    [
        "time", "sampled", "states", "parameters", "parameterConstraints", "disturbances", "signals", "dynamics",
        "rationalLyapunov", "contains", "within", "settles",
    ];

    private static readonly string[] CellKeys =
        ["equilibrium", "anchor", "equilibriumRadius", "movingEquilibrium", "region", "lyapunov"];

    private readonly JsonSource _json;

    // The names declared so far: states, parameters, then shorthands.
    private readonly List<string> _names = [];

    // Each text is parsed once, and a large Gram matrix has every entry twice.
    private readonly Dictionary<string, Rational> _numbers = [];

    // The variables and the signals declared so far.
    private Notation _notation = new([]);

    private long _formulaParts;
    private long _excessBytes;

    private ProofReader(JsonSource json) => _json = json;

    /// <exception cref="ProofFormatException">The bytes are not a proof in a known format, or are past a limit.</exception>
    public static Cover Read(ReadOnlySpan<byte> bytes, CancellationToken cancellation = default)
    {
        using JsonSource json = new(bytes);
        using Budget budget = new(2_000_000, cancellation) { Bytes = Limits.SharedBytes };
        try
        {
            return new ProofReader(json).ReadProof(json.Root);
        }
        catch (LimitException fault)
        {
            throw json.Error(json.Root, fault.Message);
        }
    }

    private static Budget GrantFor(string text) => Budget.Grant(10L * text.Count(c => !char.IsWhiteSpace(c)));

    private Cover ReadProof(JsonElement root)
    {
        _ = _json.Members(root);
        JsonElement format = _json.Required(root, "format");
        if (_json.Text(format) != Format)
        {
            string stated = PlainText.Quote(_json.Text(format));
            throw _json.Error(format, $"unknown format {stated}; this checker reads \"{Format}\"");
        }

        _json.AllowKeys(root, "format", "uses", "claim", "witness", "about");
        string[] uses = _json.OptionalList(root, "uses", entry => _json.Parse(entry, name =>
            Uses.Known.Contains(name) ? name : throw new FormatException($"unknown extension {PlainText.Quote(name)}")));
        JsonElement claim = _json.Required(root, "claim");
        _ = _json.Members(claim);
        bool hasCells = claim.TryGetProperty("cells", out JsonElement list);
        _json.AllowKeys(claim, [.. SharedKeys, .. hasCells ? ["cells"] : CellKeys]);
        DynamicalSystem system = ReadSystem(claim);
        bool isRational = claim.TryGetProperty("rationalLyapunov", out JsonElement flag)
            && (flag.ValueKind is JsonValueKind.True or JsonValueKind.False
                ? flag.GetBoolean()
                : throw _json.Error(flag, "expected true or false"));
        Claim shared = new(
            system,
            new([], 0, 0),
            Polynomial.Zero,
            isRational,
            ReadSets(claim, system),
            _json.OptionalList(claim, "within", ReadLimit, Limits.Sets))
        {
            Target = claim.TryGetProperty("settles", out JsonElement target) ? ReadTarget(target, system) : null,
        };

        JsonElement witness = _json.Required(root, "witness");
        JsonElement[] cells = hasCells ? _json.List(list, cell => cell, 2, Limits.Cells) : [claim];
        JsonElement[] witnesses = hasCells ? _json.List(witness, each => each, cells.Length, cells.Length) : [witness];
        Notation notation = _notation;
        Cover cover = new(system.Parameters, [.. cells.Zip(witnesses, (cell, evidence) =>
        {
            // A cell's own names end with it.
            Use(notation);
            Claim whole = ReadClaim(cell, hasCells ? InCell(cell, shared) : shared);
            return new Proof(whole, ReadWitness(evidence, whole));
        })]);
        string[] needed = Uses.Of(cover);
        return uses.Order(StringComparer.Ordinal).SequenceEqual(needed) ? cover : throw _json.Error(
            root.TryGetProperty("uses", out JsonElement listed) ? listed : root,
            $"\"uses\" must list exactly the extensions that the claim needs: [{string.Join(", ", needed)}]");
    }

    private void Use(Notation notation)
    {
        _names.Clear();
        _names.AddRange(notation.Variables);
        _notation = notation;
    }

    // An empty name matches nothing, so the others keep their numbers.
    private string[] NamesBut(IEnumerable<string> hidden) => [.. _names.Select(name => hidden.Contains(name) ? "" : name)];

    private static string[] Varying(IEnumerable<Parameter> parameters) =>
        [.. parameters.Where(each => each.Varies).Select(each => each.Name)];

    private Claim InCell(JsonElement cell, Claim shared)
    {
        _json.AllowKeys(cell, ["ranges", "contains", .. CellKeys]);
        IReadOnlyList<Parameter> whole = [.. shared.System.Parameters.Where(parameter => !parameter.Varies)];
        Rational[][] ranges =
            _json.List(_json.Required(cell, "ranges"), range => ReadPoint(range, 2), whole.Count, whole.Count);
        IEnumerable<Parameter> own = whole.Zip(ranges, (each, ends) => each with { Min = ends[0], Max = ends[1] });
        return shared with
        {
            System = shared.System with { Parameters = [.. own, .. shared.System.Parameters.Skip(whole.Count)] },
            Contains = [.. shared.Contains, .. ReadSets(cell, shared.System)],
        };
    }

    // Adds the equilibrium, the region and V.
    private Claim ReadClaim(JsonElement claim, Claim shared)
    {
        string[] disturbances = Varying(shared.System.Parameters);
        Equilibrium point = ReadEquilibrium(claim, shared.System) with { IsOnlyCentre = shared.Target is not null };
        DynamicalSystem system = shared.System with { Equilibrium = point };
        string? conflict = point switch
        {
            { Moving: null } when shared.Contains.Append(shared.Target).Any(set => set?.Relative.Count > 0) =>
                "a set with \"relative\" needs \"movingEquilibrium\"",
            { IsOnlyCentre: false } when shared.Contains.Any(set => set.By is not null) =>
                "a set with \"by\" needs \"settles\"",
            { IsOnlyCentre: true } and not { Exact: null, Radius: null } =>
                "\"settles\" excludes \"anchor\" and \"equilibriumRadius\"",
            { Radius: not null } when disturbances.Length > 0 => "\"disturbances\" excludes \"equilibriumRadius\"",
            _ => null,
        };
        if (conflict is not null)
        {
            throw _json.Error(claim, conflict);
        }

        JsonElement region = _json.Required(claim, "region");
        _json.AllowKeys(region, "pieces", "level", "bound");
        Polynomial[] pieces = _json.List(
            _json.Required(region, "pieces"),
            piece => ReadPolynomial(piece, system.States),
            1,
            Limits.Pieces);
        return shared with
        {
            System = system,
            Region = new(pieces, ReadNumber(region, "level"), ReadNumber(region, "bound")),
            Lyapunov = ReadPolynomial(_json.Required(claim, "lyapunov"), NamesBut(disturbances)),
        };
    }

    private DynamicalSystem ReadSystem(JsonElement claim)
    {
        string[] states = _json.List(_json.Required(claim, "states"), state => Declare(_json.Text(state), state), min: 1);
        Parameter[] parameters = _json.OptionalList(claim, "parameters", ReadParameter);
        string[] parametersOnly = NamesBut(states);
        Parameter[] disturbances = claim.TryGetProperty("disturbances", out JsonElement entries)
            ? _json.List(entries, ReadParameter, min: 1)
            : [];
        Sampling? sampling = claim.TryGetProperty("sampled", out JsonElement sampled) ? ReadSampling(sampled, states) : null;
        if (sampling is not null && claim.TryGetProperty("time", out _))
        {
            throw _json.Error(sampled, "\"sampled\" and \"time\" exclude each other");
        }

        _notation = new([.. _names]) { HasHold = sampling is not null };
        Signal[] signals = claim.TryGetProperty("signals", out JsonElement list)
            ? _json.List(list, ReadSignal, 1, Limits.Signals)
            : [];
        return new(
            states,
            [.. parameters, .. disturbances.Select(each => each with { Varies = true })],
            _json.OptionalList(
                claim,
                "parameterConstraints",
                constraint => ReadPolynomial(constraint, parametersOnly),
                Limits.Constraints),
            _json.List(_json.Required(claim, "dynamics"), ReadFormula, states.Length, states.Length),
            new([]),
            claim.TryGetProperty("time", out JsonElement time)
                && (_json.Text(time) == "discrete" ? true : throw _json.Error(time, "expected \"discrete\"")))
        {
            Signals = signals,
            Sampling = sampling,
        };
    }

    private Sampling ReadSampling(JsonElement sampled, string[] states)
    {
        _json.AllowKeys(sampled, "period", "updated");
        Rational[] period = _json.List(_json.Required(sampled, "period"), ReadLength, 2, 2);
        return period[0] <= period[1]
            ? new(new(period[0], period[1]), _json.OptionalList(sampled, "updated", state => ReadState(state, states)))
            : throw _json.Error(sampled, "the period's minimum is above its maximum");
    }

    // The value is read before the name is known, so it can name only earlier signals.
    private Signal ReadSignal(JsonElement entry)
    {
        _json.AllowKeys(entry, "name", "value");
        JsonElement name = _json.Required(entry, "name");
        Signal signal = new(Unused(_json.Text(name), name), ReadFormula(_json.Required(entry, "value")));
        _notation.Add(signal.Name != "pi" ? signal : throw _json.Error(name, "a signal hides the constant pi"));
        return signal;
    }

    private Equilibrium ReadEquilibrium(JsonElement claim, DynamicalSystem system)
    {
        int count = system.States.Count;
        if (claim.TryGetProperty("movingEquilibrium", out JsonElement moving))
        {
            string[] parametersOnly = NamesBut([.. system.States, .. Varying(system.Parameters)]);
            return CellKeys[..3].Any(key => claim.TryGetProperty(key, out _))
                ? throw _json.Error(moving, "\"movingEquilibrium\" excludes the other keys of an equilibrium")
                : new(new Rational[count])
                {
                    Moving = _json.List(moving, each => ReadCoordinate(each, parametersOnly), count, count),
                };
        }

        JsonElement point = _json.Required(claim, "equilibrium");
        bool inBox = claim.TryGetProperty("equilibriumRadius", out JsonElement radius);
        if (!claim.TryGetProperty("anchor", out JsonElement anchor))
        {
            return new(ReadPoint(point, count), Radius: inBox ? ReadPoint(radius, count) : null);
        }

        return inBox ? throw _json.Error(anchor, "\"anchor\" and \"equilibriumRadius\" exclude each other") : new(
            ReadPoint(anchor, count),
            _json.List(point, coordinate => _json.Parse(coordinate, text => _names.Contains("pi")
                ? throw new FormatException("a variable hides the constant pi")
                : Parse(text, new([]))), count, count));
    }

    private MovingCoordinate ReadCoordinate(JsonElement coordinate, string[] parametersOnly)
    {
        _ = _json.Members(coordinate);
        bool isEnclosed = coordinate.TryGetProperty("name", out _) || coordinate.TryGetProperty("radius", out _);
        JsonElement name = isEnclosed ? _json.Required(coordinate, "name") : default;
        _json.AllowKeys(coordinate, isEnclosed ? ["centre", "radius", "name"] : ["centre"]);
        JsonElement centre = _json.Required(coordinate, "centre");
        _ = ReadPolynomial(centre, parametersOnly);
        return new(
            _json.Parse(centre, text => Parse(text, new(parametersOnly))),
            isEnclosed ? ReadLength(_json.Required(coordinate, "radius")) : 0,
            isEnclosed ? Declare(_json.Text(name), name) : null);
    }

    private Rational ReadLength(JsonElement number) =>
        ReadNumber(number) is { Sign: > 0 } length ? length : throw _json.Error(number, "expected a number above 0");

    private Parameter ReadParameter(JsonElement parameter)
    {
        _json.AllowKeys(parameter, "name", "min", "max");
        JsonElement name = _json.Required(parameter, "name");
        return new(Declare(_json.Text(name), name), ReadNumber(parameter, "min"), ReadNumber(parameter, "max"));
    }

    private ContainedSet[] ReadSets(JsonElement owner, DynamicalSystem system) =>
        _json.OptionalList(owner, "contains", set => ReadSet(set, [.. system.States]), Limits.Sets);

    private ContainedSet ReadSet(JsonElement set, string[] states)
    {
        _json.AllowKeys(set, "name", "where", "point", "relative", "by");
        string name = _json.Text(_json.Required(set, "name"));
        bool hasWhere = set.TryGetProperty("where", out JsonElement where);
        bool hasPoint = set.TryGetProperty("point", out JsonElement point);
        ContainedSet shape = (hasWhere, hasPoint) switch
        {
            (true, false) =>
                new ContainedSet.Where(name, _json.List(where, g => ReadPolynomial(g, states), max: Limits.Sets)),
            (false, true) => new ContainedSet.Point(name, ReadPoint(point, states.Length)),
            _ => throw _json.Error(set, "expected either \"where\" or \"point\""),
        };
        return shape with
        {
            Relative = set.TryGetProperty("relative", out JsonElement list)
                ? _json.List(list, state => ReadState(state, states), 1, states.Length)
                : [],
            By = set.TryGetProperty("by", out JsonElement time) ? ReadLength(time) : null,
        };
    }

    private ContainedSet.Where ReadTarget(JsonElement target, DynamicalSystem system) =>
        ReadSet(target, [.. system.States]) is ContainedSet.Where { By: null } set
            ? set
            : throw _json.Error(target, "expected a set with \"where\", and no \"by\"");

    private int ReadState(JsonElement state, string[] states) =>
        Array.IndexOf(states, _json.Text(state)) is >= 0 and int index
            ? index
            : throw _json.Error(state, "expected the name of a state");

    private Limit ReadLimit(JsonElement limit)
    {
        _json.AllowKeys(limit, "name", "holds");
        return new(_json.Text(_json.Required(limit, "name")), ReadFormula(_json.Required(limit, "holds")));
    }

    // Its formulas are those of the system in deviations if the equilibrium moves, and as flows and jumps if it is sampled.
    private Witness ReadWitness(JsonElement witness, Claim claim)
    {
        _ = _json.Members(witness);
        bool moves = claim.System.Equilibrium.Moving is not null;
        bool isSampled = claim.System.Sampling is not null;
        bool isTimed = claim.Contains.Any(set => set.By is not null);
        bool allowsReach = Uses.AllowResidual(Uses.Of(claim)) || witness.TryGetProperty("surrogates", out _);
        (string Key, bool IsAllowed)[] more =
        [
            ("reach", allowsReach),
            ("sizes", moves),
            ("tube", isSampled),
            ("inner", claim.Target is not null),
            ("decay", isTimed),
        ];
        IEnumerable<string> allowed = more.Where(each => each.IsAllowed).Select(each => each.Key);
        _json.AllowKeys(witness, ["let", "approximations", "surrogates", "obligations", .. allowed]);
        DynamicalSystem system = Recentring.Of(claim.System);
        Rational[] sizes = moves
            ? _json.List(_json.Required(witness, "sizes"), ReadLength, system.States.Count, system.States.Count)
            : [];
        _notation = moves ? system.Notation() : _notation;
        Tube? tube = isSampled ? ReadTube(_json.Required(witness, "tube"), claim.Region.Pieces.Count, ref system) : null;
        Polynomial? inner = claim.Target is null ? null : ReadPolynomial(_json.Required(witness, "inner"), OfRegion(system));
        int states = system.States.Count;
        Rational[] reach = witness.TryGetProperty("reach", out JsonElement list)
            ? _json.List(list, ReadNumber, states, states)
            : [];
        Approximation[] approximations =
            _json.OptionalList(witness, "approximations", ReadApproximation, Limits.Approximations);
        string[] claimNames = [.. _names];
        Surrogate[] surrogates = witness.TryGetProperty("surrogates", out JsonElement entries)
            ? _json.List(entries, entry => ReadSurrogate(entry, system), 1, Limits.Surrogates)
            : [];
        Shorthand[] shorthands = witness.TryGetProperty("let", out JsonElement let)
            ? [.. _json.Members(let).Select(member =>
                new Shorthand(Declare(member.Name, member.Value), ReadPolynomial(member.Value, claimNames)))]
            : [];
        Certificate[] certificates = [.. _json.Members(_json.Required(witness, "obligations")).Select(ReadCertificate)];
        return new(shorthands, approximations, certificates)
        {
            Reach = reach,
            Surrogates = surrogates,
            Sizes = sizes,
            Tube = tube,
            Inner = inner,
            Decay = isTimed ? ReadDecay(_json.Required(witness, "decay")) : null,
        };
    }

    // The states, and the clock if there is one.
    private string[] OfRegion(DynamicalSystem system) =>
        NamesBut([.. system.Parameters.SkipLast(system.Jump is null ? 0 : 1).Select(each => each.Name)]);

    private Tube ReadTube(JsonElement tube, int pieces, ref DynamicalSystem system)
    {
        _json.AllowKeys(tube, "clock", "lags", "pieces", "lyapunov");
        string clock = Declare(_json.Text(_json.Required(tube, "clock")), tube);
        Signal[] lags = _json.OptionalList(tube, "lags", ReadLag);
        string[] disturbances = Varying(system.Parameters);
        try
        {
            system = new SampledLoop(system, clock, lags).System;
        }
        catch (LiftingException fault)
        {
            throw _json.Error(tube, fault.Message);
        }

        Use(system.Notation());
        string[] ofRegion = OfRegion(system);
        return new(
            clock,
            lags,
            _json.List(_json.Required(tube, "pieces"), piece => ReadPolynomial(piece, ofRegion), pieces, pieces),
            ReadPolynomial(_json.Required(tube, "lyapunov"), NamesBut(disturbances)));
    }

    private Signal ReadLag(JsonElement lag)
    {
        _json.AllowKeys(lag, "name", "value");
        JsonElement name = _json.Required(lag, "name");
        return new(Declare(_json.Text(name), name), ReadFormula(_json.Required(lag, "value")));
    }

    private Decay ReadDecay(JsonElement decay)
    {
        _json.AllowKeys(decay, "rate", "low", "high");
        return new(
            ReadLength(_json.Required(decay, "rate")),
            ReadLength(_json.Required(decay, "low")),
            ReadLength(_json.Required(decay, "high")));
    }

    private Surrogate ReadSurrogate(JsonElement surrogate, DynamicalSystem system)
    {
        _json.AllowKeys(surrogate, "name", "term", "inputs", "curves", "degree", "polynomial", "remainder");
        JsonElement name = _json.Required(surrogate, "name");
        Input[] inputs = _json.List(_json.Required(surrogate, "inputs"), ReadInput, 1, Limits.Inputs);
        return new(
            Declare(_json.Text(name), name),
            ReadFormula(_json.Required(surrogate, "term")),
            inputs,
            _json.OptionalList(surrogate, "curves", ReadCurve, Limits.Curves),
            ReadDegree(surrogate, "degree"),
            ReadPolynomial(_json.Required(surrogate, "polynomial"), SurrogateText.Variables(inputs.Length, system)),
            ReadNumber(surrogate, "remainder"));
    }

    private Input ReadInput(JsonElement input)
    {
        _json.AllowKeys(input, "value", "low", "high", "weight");
        return new(ReadFormula(_json.Required(input, "value")), ReadRange(input), ReadNumber(input, "weight"));
    }

    private Curve ReadCurve(JsonElement curve)
    {
        _json.AllowKeys(curve, "term", "argument", "low", "high", "centre", "coefficients", "remainder");
        Fit fit = new(
            ReadRange(curve),
            ReadNumber(curve, "centre"),
            ReadCoefficients(curve),
            ReadNumber(curve, "remainder"));
        return new(ReadFormula(_json.Required(curve, "term")), ReadFormula(_json.Required(curve, "argument")), fit);
    }

    private Interval ReadRange(JsonElement owner) => new(ReadNumber(owner, "low"), ReadNumber(owner, "high"));

    private Polynomial ReadCoefficients(JsonElement owner)
    {
        Rational[] coefficients =
            _json.List(_json.Required(owner, "coefficients"), ReadNumber, max: Limits.ApproximationDegree + 1);
        return Polynomial.FromTerms(coefficients.Select((coefficient, power) => (Monomial.Of(0, power), coefficient)));
    }

    private int ReadDegree(JsonElement owner, string key) =>
        ReadNumber(owner, key) is { IsInteger: true } degree && degree >= 0 && degree <= Limits.ApproximationDegree
            ? (int)degree.Numerator
            : throw _json.Error(owner.GetProperty(key), $"expected a whole number from 0 to {Limits.ApproximationDegree}");

    private Approximation ReadApproximation(JsonElement approximation)
    {
        _json.AllowKeys(approximation, "term", "low", "high", "order", "coefficients", "remainder");
        JsonElement term = _json.Required(approximation, "term");
        return new(
            ReadFormula(term) is Expression.Call { Function: not Function.Abs } call
                ? call
                : throw _json.Error(term, "expected a call of a smooth function"),
            ReadNumber(approximation, "low"),
            ReadNumber(approximation, "high"),
            ReadDegree(approximation, "order"),
            ReadCoefficients(approximation),
            ReadNumber(approximation, "remainder"));
    }

    private Certificate ReadCertificate(JsonProperty member)
    {
        JsonElement certificate = member.Value;
        _json.AllowKeys(certificate, "margin", "powers", "free", "terms");
        return new(
            member.Name,
            certificate.TryGetProperty("margin", out _) || certificate.TryGetProperty("powers", out _)
                ? new Margin(ReadNumber(certificate, "margin"), _json.List(_json.Required(certificate, "powers"), ReadPower))
                : null,
            certificate.TryGetProperty("free", out JsonElement free) ? ReadPolynomial(free, _names) : null,
            _json.List(_json.Required(certificate, "terms"), ReadTerm));
    }

    private int ReadPower(JsonElement power) =>
        power.ValueKind == JsonValueKind.Number && power.TryGetInt32(out int value) && value <= Limits.Exponent
            ? value
            : throw _json.Error(power, $"expected a JSON integer, up to the limit of {Limits.Exponent}");

    private SquaresTerm ReadTerm(JsonElement term)
    {
        _json.AllowKeys(term, "times", "basis", "gram");
        return new(
            _json.OptionalList(term, "times", _json.Text, Limits.Degree),
            _json.List(_json.Required(term, "basis"), entry => ReadPolynomial(entry, _names), max: Limits.GramSize),
            _json.List(
                _json.Required(term, "gram"),
                row => _json.List(row, ReadNumber, max: Limits.GramSize),
                max: Limits.GramSize));
    }

    private string Declare(string name, JsonElement where)
    {
        _names.Add(Unused(name, where));
        return _names.Count <= Limits.Names
            ? name
            : throw _json.Error(where, $"the number of names is above the limit of {Limits.Names}");
    }

    private string Unused(string name, JsonElement where) =>
        !ExpressionParser.IsName(name) ? throw _json.Error(where, $"{PlainText.Quote(name)} is not a name")
        : _names.Contains(name) || _notation.ValueOf(name) is not null
            ? throw _json.Error(where, $"the name '{name}' is declared twice")
        : name;

    private Rational ReadNumber(JsonElement owner, string key) => ReadNumber(_json.Required(owner, key));

    private Rational ReadNumber(JsonElement number) => _numbers.TryGetValue(_json.Text(number), out Rational known)
        ? known
        : _json.Parse(number, text =>
        {
            using Budget grant = GrantFor(text);
            return _numbers[text] = ExpressionParser.ParseNumber(text);
        });

    private Rational[] ReadPoint(JsonElement point, int count) => _json.List(point, ReadNumber, count, count);

    private Expression ReadFormula(JsonElement formula) => _json.Parse(formula, text =>
    {
        using Budget grant = GrantFor(text);
        return Parse(text, _notation);
    });

    private Polynomial ReadPolynomial(JsonElement polynomial, IReadOnlyList<string> names) => _json.Parse(polynomial, text =>
    {
        using Budget grant = GrantFor(text);
        Polynomial expanded = Parse(text, new(names)).ToPolynomial()
            ?? throw new FormatException("expected a polynomial with rational coefficients");
        CountParts(expanded.Count + 1);

        // Written term by term, a polynomial takes less than 256 bytes for each character.
        _excessBytes += Math.Max(0, expanded.Bytes - (256L * text.Length));
        Limits.Require(_excessBytes, Limits.SharedBytes, "the number of bytes of memory");
        return expanded;
    });

    private Expression Parse(string text, Notation notation)
    {
        Expression formula = ExpressionParser.Parse(text, notation, out int parts);
        CountParts(parts);
        return formula;
    }

    // A formula takes far more memory than its text, so the limit on a file's size is not enough.
    private void CountParts(int parts) =>
        Limits.Require(_formulaParts += parts, Limits.FormulaParts, "the size of all formulas together");
}
