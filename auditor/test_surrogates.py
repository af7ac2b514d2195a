"""Tests signals and surrogates, on their own and against RoaCertify's checker. See test_check_proof.py."""
from __future__ import annotations

import json
import math
import random
import re
import unittest
from fractions import Fraction
from typing import Any, Callable, Sequence

from roa_proof.claim import Claim, read_claim
from roa_proof.extensions.intervals import Box, Interval
from roa_proof.extensions.jets import Jet, Jets
from roa_proof.extensions.models import Arithmetic, Model, Models
from roa_proof.extensions.surrogates import Surrogate
from roa_proof.file import Field
from roa_proof.limits import MAX_STEPS, Work
from test_check_proof import SEED, Comparison, approximation, broken_rule, example, random_formula, vacuous_proof

Entry = dict[str, Any]
AT_ORIGIN: Entry = {"equilibrium": ["0", "0"], "dynamics": ["-x", "-y"]}
EQUILIBRIA = [
    {"equilibrium": ["0", "0"]},
    {"equilibrium": ["1", "1/2"]},
    {"equilibrium": ["pi/4", "sqrt(2) - 1"], "anchor": ["0.785", "0.41"]},
    {"equilibrium": ["1", "0.5"], "equilibriumRadius": ["1e-30", "0"]},
]
# Curves in x on [-0.9, 0.9], with their functions.
CURVES: dict[str, Callable[[float], float]] = {
    "sin(2*x)": lambda u: math.sin(2 * u),
    "tan(x)*cos(x^2)": lambda u: math.tan(u) * math.cos(u * u),
    "atan(3*x - tanh(x))": lambda u: math.atan(3 * u - math.tanh(u)),
    "exp(x)/(2 + x)^3": lambda u: math.exp(u) / (2 + u) ** 3,
    "log(1 + x) - sqrt(1 - x)": lambda u: math.log(1 + u) - math.sqrt(1 - u),
    "max(x, 0)": lambda u: max(u, 0),
    "sat(3*x, -1, 0.5) + abs(x - 0.3)": lambda u: min(max(3 * u, -1), 0.5) + abs(u - 0.3),
    "abs(-x^2) + min(sin(x), x^2)": lambda u: u * u + min(math.sin(u), u * u),
}


def curve(term: str, argument: str, **changes: object) -> Entry:
    entry = {"term": term, "argument": argument, "low": "-20", "high": "20", "centre": "0"}
    return {**entry, "coefficients": [], "remainder": "2", **changes}


def surrogate(term: str, *inputs: str, **changes: object) -> Entry:
    """An entry with a remainder to spare."""
    ranges = [{"value": u, "low": "-0.5", "high": "0.25", "weight": f"1/{j + 1}"} for j, u in enumerate(inputs)]
    return {"term": term, "inputs": ranges, "degree": "3", "polynomial": "u0", "remainder": "1000", **changes}


def called(function: str, argument: str, **changes: object) -> Entry:
    term = f"{function}({argument})"
    return surrogate(term, argument, curves=[curve(term, argument)], **changes)


def proof_of(claim: Entry, entries: Sequence[Entry]) -> bytes:
    return vacuous_proof(claim, [], [{"name": f"q{i}", **entry} for i, entry in enumerate(entries)])


def with_limit(limit: str, *entries: Entry) -> tuple[str, bytes]:
    claim = {**AT_ORIGIN, "within": [{"name": "", "holds": limit}]}
    return json.dumps([limit, entries]), proof_of(claim, entries)


def in_dynamics(factor: str, *entries: Entry) -> tuple[str, bytes]:
    claim = {**AT_ORIGIN, "dynamics": [f"x*({factor})", "-y"]}
    return json.dumps([factor, entries]), proof_of(claim, entries)


def tamed(formula: str) -> str:
    """Puts atan for the functions whose slope has no bound."""
    return re.sub(r"\b(tan|exp|log|sqrt)\((?!2\))", "atan(", formula)


def random_lifting(rng: random.Random) -> tuple[str, bytes]:
    """Each call of a random formula becomes a surrogate, whose input is its argument."""
    calls: list[str] = []
    f = tamed(random_formula(rng, 3, calls))
    limit = tamed(random_formula(rng, 3, calls))
    bounded = dict.fromkeys(map(tamed, calls))
    polynomials = ["0", "u0", "u0*p0 - u0^2/2"]
    entries = [called(*call[:-1].split("(", 1), polynomial=rng.choice(polynomials)) for call in bounded]
    entries.append(surrogate("x*y", "y", "x", polynomial="u0*u1"))
    claim: Entry = dict(rng.choice(EQUILIBRIA))
    x, y = claim["equilibrium"]
    claim["signals"] = [{"name": "f", "value": f}, {"name": "g", "value": f"(y - ({y}))*f"}]
    claim["dynamics"] = [f"g - 2*(x - ({x}))", f"({y} - y)/3"]
    claim["within"] = [{"name": "", "holds": limit}]
    if rng.random() < 0.3:
        claim["dynamics"] = [f"{state} + {rate}" for state, rate in zip("xy", claim["dynamics"])]
        claim["time"] = "discrete"
    return json.dumps([claim, entries]), proof_of(claim, entries)


def random_model(rng: random.Random) -> Entry:
    """Sums, products and curves of the inputs x + k and y, and of k."""
    curves: dict[str, Entry] = {}

    def part(depth: int) -> str:
        if not depth:
            return rng.choice(["(x + k)", "y", "y", "(k*y)", "(y + pi/9)"])
        a, b = part(depth - 1), part(rng.randrange(depth))
        shape = rng.choice(["({} - {})", "({}*{})", "({}*{}/3)", "({}^2)", "sin({})", "tanh({})"])
        text = shape.format(a, b)
        if not shape.startswith("("):
            q = ["0.1", "0.9", "0.05", "-0.01"][: rng.randrange(5)]
            curves[text] = curve(text, a, low="-6", high="7", centre="0.125", coefficients=q, remainder="3")
        return text

    term = f"{part(3)} + (x + k)*y"
    return surrogate(term, "x + k", "y", curves=list(curves.values()), degree=str(rng.randrange(5)), polynomial="0")


def claim_in_x_y_k() -> Claim:
    return read_claim(Field(json.loads(with_limit("x")[1])["claim"], ""))


def term_at(claim: Claim, entry: Surrogate, x: Fraction, y: Fraction, k: Fraction) -> Interval:
    return Jets({name: Jet(Interval(value)) for name, value in zip(claim.names, (x, y, k))})[entry.term].value


def model_of(claim: Claim, entry: Surrogate) -> tuple[Arithmetic, Model]:
    k = Interval(*claim.parameters["k"])
    at_rest = Jets({"x": Jet(Interval(0)), "y": Jet(Interval(0)), "k": Jet(k)})
    arithmetic = Arithmetic([Interval(item.low, item.high) for item in entry.inputs], [k], entry.degree)
    models = Models(arithmetic, [item.value for item in entry.inputs], {"k": 0}, entry.curves, at_rest)
    return arithmetic, models[entry.term]


def least_remainder(fields: Entry) -> float:
    """For an entry whose polynomial is 0."""
    claim = claim_in_x_y_k()
    Work.left = MAX_STEPS
    entry = Surrogate(Field({"name": "q", **fields}, ""), claim)
    arithmetic, (p, error) = model_of(claim, entry)
    slopes = (error + arithmetic.bound(p)).slopes
    return math.sqrt(sum(s * s / item.weight for s, item in zip(slopes, entry.inputs)))


def with_signals(signals: dict[str, str], dynamics: str, *uses: str) -> bytes:
    """The example of the format's page, with other dynamics."""
    proof = json.loads(example())
    proof["uses"] = ["signals", *uses]
    proof["claim"]["signals"] = [{"name": name, "value": value} for name, value in signals.items()]
    proof["claim"]["dynamics"] = [dynamics]
    return json.dumps(proof).encode()


def doubling(step: str, count: int) -> dict[str, str]:
    """Each signal is the step, with the signal before it for each s."""
    return {"s0": "x", **{f"s{i + 1}": re.sub(r"\bs\b", f"s{i}", step) for i in range(count)}}


class Signals(Comparison):
    def test_a_signal_is_only_an_abbreviation(self) -> None:
        signals = {"two": "2", "a": "1 + x", "b": "a*(2 + y)", "c": "x + pi", "unused": "log(x)/0"}
        listed = [{"name": name, "value": value} for name, value in signals.items()]
        cases = []
        for limit, *calls in [
            ["x/b"], ["x/-b"], ["sin(sat(x, two))", "sin(sat(x, -2, 2))"], ["sin(c + y)", "sin(x + pi + y)"],
            ["sin(a) + sin(-1 - x)", "sin(a)"], ["abs(b) + max(b, 0)/a"], ["sin(two) + x/two"],
        ]:
            claim = {**AT_ORIGIN, "signals": listed, "within": [{"name": "", "holds": limit}]}
            cases.append((limit, vacuous_proof(claim, [approximation(call) for call in calls])))
        self.assertEqual(set(self.agree(cases)), {"valid"})

    def test_signals_alone_leave_out_no_limit(self) -> None:
        claim = {**AT_ORIGIN, "signals": [{"name": "s", "value": "k"}], "within": [{"name": "", "holds": "s"}]}
        data = vacuous_proof(claim, [])
        self.assertIn("within.0", json.loads(data)["witness"]["obligations"])
        self.assertEqual(self.agree([("s", data)]), ["valid"])

    def test_signals_are_never_written_out(self) -> None:
        cases = [
            ("sum", with_signals(doubling("(s + s)/2", 100), "-s100 + x^3")),
            ("kink", with_signals(doubling("max(s, s)", 100), "-s100 + x^3", "cases")),
            ("divisor", with_signals({**doubling("s*s", 100), "s0": "x^0"}, "-x/s100 + x^3", "division")),
            ("degree", with_signals(doubling("s*s", 100), "-x + s100")),
            ("depth", with_signals(doubling("-s", 400), "-s400 + x^3")),
            ("count", with_signals({f"s{i}": "x" for i in range(10_001)}, "-x + x^3")),
        ]
        self.assertEqual(self.agree(cases), ["valid", "valid", "valid", "Limit", "Malformed", "Malformed"])


class Surrogates(Comparison):
    def test_random_formulas_get_the_same_obligations(self) -> None:
        rng = random.Random(SEED)
        rules = self.agree([random_lifting(rng) for _ in range(40)])
        self.assertGreater(rules.count("valid"), 20)

    def test_corners_of_lifting_get_the_same_obligations(self) -> None:
        sine = called("sin", "x")
        long_sum = " - ".join(f"x/{i}" for i in range(1, 67))
        corners: list[list[Any]] = [
            # Which trees are terms and parts.
            ["x*y + pi + y", surrogate("x*y + pi", "x", "y")],
            ["x + y - pi", surrogate("x + y - pi", "x + y")],
            ["sat(x, 0, 1) + min(y, 1)", surrogate("max(x, 0)", "x", curves=[curve("max(x, 0)", "x")])],
            [long_sum, surrogate("-(x/65) - x/66", "x")],
            ["y/((1 + x)*(2 + y))", surrogate("(1 + x)*(2 + y)", "x", "y")],
            ["y/(1 + x)^2", surrogate("(1 + x)^2", "x")],
            ["y + k*x", surrogate("k*x", "k", "x", polynomial="u0*u1 + p0*u1")],
            ["y + 2*x", surrogate("2*x", "2", "x")],
            # Lifting at rest.
            ["sin(sin(x) + y)", called("sin", "sin(x) + y"), sine],
            ["0*sin(abs(x + k - 0.3))", called("sin", "abs(x + k - 0.3)")],
            ["sin(y/(pi + x))", called("sin", "y/(pi + x)", polynomial="u0^2")],
            ["sin(y/(1 + k + x))", called("sin", "y/(1 + k + x)")],
            ["1/(2 + sin(x + 1))", called("sin", "x + 1")],
            ["1/max(x, pi) + sin(x)", sine],
            ["1/(x - x + pi) + sin(x)", sine],
            # Values at rest that have no width.
            *([f"1/(2 + {f}({u}))", surrogate(f"{f}({u})", u, curves=[curve(f"{f}({u})", u, **ends)])]
              for ends in [{"low": "0.4", "high": "5", "remainder": "3"}]
              for f, u in [("log", "1 + x"), ("sqrt", "9/4 + x"), ("sqrt", "2 + x")]),
            *([f"1/(2 + {f}({u}))", called(f, u)] for f in ("sin", "cos", "atan", "tanh") for u in ("x", "x + pi/2")),
            ["1/exp(x)", surrogate("exp(x)", "x", curves=[curve("exp(x)", "x", low="-1", high="0.5")])],
            *([f"1/({term})", surrogate(term, "x")]
              for term in [f"{2**bits - 1}/{2**(bits - 1) + 3} + x" for bits in (384, 385)]),
            ["1/(1/3 + pi*k*x)", surrogate("1/3 + pi*k*x", "x")],
            # Side conditions with equal targets.
            ["sin(x) + cos(x)", sine, called("cos", "x")],
            ["1/(x + 0.5) + sin(x)", sine],
            ["sin(x) + 1/(x + 0.5)", sine],
            ["0*sin(x) + x + 0.5", sine],
            ["abs(x + 0.5) + sin(x)", sine],
        ]
        cases = [form(*corner) for corner in corners for form in (with_limit, in_dynamics)]
        self.assertEqual(set(self.agree(cases)), {"valid"})

    def test_a_value_at_rest_that_depends_on_a_parameter_must_cancel(self) -> None:
        entries = [called("sin", "x + k"), called("sin", "k")]
        cancelled = proof_of({**AT_ORIGIN, "dynamics": ["sin(k) - sin(x + k)", "-y"]}, entries)
        cases = [("dynamics", cancelled), with_limit("sin(x + k)", *entries)]
        self.assertEqual(self.agree(cases), ["valid", "Residual"])

    def test_only_the_curves_in_use_are_checked(self) -> None:
        unused = [
            curve("sin(y)", "y", remainder="0"), curve("sin(y)", "y", remainder="-1"),
            curve("sin(y)", "x"), curve("sin(y)", "sin(y)"), curve("x", "x"), curve("2", "x"),
        ]
        cases = [with_limit("2*x", surrogate("2*x", "x", curves=[entry])) for entry in unused]
        self.assertEqual(set(self.agree(cases)), {"valid"})

    def test_each_part_of_a_term_must_be_defined(self) -> None:
        terms = ["x + (1/x)^0", "x + 0*log(x)", "x/(1 - 1)", "x + sqrt(-1)"]
        cases = [with_limit("y", surrogate(term, "x")) for term in terms]
        self.assertEqual(set(self.agree(cases)), {"Lifting"})
        terms = ["x + (1/(x - 0.7))^0", "x + 0*log(0.7 - x)", "max(2, 1/(x - 0.7)^2)", "min(0, sqrt(0.7 - x))"]
        cases = [with_limit("y", surrogate(t, "x", curves=[curve(t, "x", low="-1", high="1")])) for t in terms]
        self.assertEqual(set(self.agree(cases)), {"Curve"})

    def test_random_models_need_the_same_remainder(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for _ in range(20):
            entry = random_model(rng)
            least = least_remainder(entry)
            cases += [with_limit("y", {**entry, "remainder": str(least * factor)}) for factor in (1.0001, 0.9999)]
        self.assertEqual(self.agree(cases), ["valid", "Surrogate"] * 20)

    def test_a_curve_must_cover_the_sampled_error(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for term, function in CURVES.items():
            q = [rng.randrange(-9, 10) / 8 for _ in range(4)]
            points = [0, *(0.9 * i / 2000 for i in range(-2000, 2001) if i)]
            g = [function(u) - sum(c * (u - 0.25) ** j for j, c in enumerate(q)) for u in points]
            worst = max(abs((value - g[0]) / u) for u, value in zip(points[1:], g[1:]))
            for factor in (1.05, 0.99):
                shape = {"low": "-0.9", "high": "0.9", "centre": "0.25", "coefficients": list(map(str, q))}
                entry = curve(term, "x", **shape, remainder=str(worst * factor))
                cases.append(with_limit("y", surrogate(term, "x", curves=[entry])))
        self.assertEqual(self.agree(cases), ["valid", "Curve"] * len(CURVES))


class Mathematics(unittest.TestCase):
    def test_a_model_holds_sampled_values(self) -> None:
        rng = random.Random(SEED)
        claim = claim_in_x_y_k()
        Work.left = MAX_STEPS
        zero = Fraction(0)
        for _ in range(20):
            entry = Surrogate(Field({"name": "q", **random_model(rng)}, ""), claim)
            _, (p, error) = model_of(claim, entry)
            for _ in range(10):
                x, y = (Fraction(rng.randint(-4, 2), 8) for _ in range(2))
                k = Fraction(rng.randint(2, 4), 8)
                here, at_rest = (
                    term_at(claim, entry, *point) - Box(list(map(Interval, point))).enclose(p)
                    for point in [(x, y, k), (zero, zero, k)]
                )
                self.assertLessEqual(abs(at_rest).low, error.rest)
                self.assertLessEqual(abs(here - at_rest).low, error.slopes[0] * abs(x) + error.slopes[1] * abs(y))

    def test_a_costly_model_is_refused(self) -> None:
        term = "((x + y + k)^100)^100"
        self.assertEqual(broken_rule(with_limit("y", surrogate(term, "x", "y", degree="40"))[1]), "Limit")


if __name__ == "__main__":
    unittest.main()
