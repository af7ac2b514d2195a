"""Tests disturbances, sampled loops and settling, on their own and against RoaCertify's checker.

See test_check_proof.py.
"""
from __future__ import annotations

import json
import math
import random
import re
import unittest
from fractions import Fraction
from typing import Sequence

from roa_proof.checker import check
from roa_proof.claim import read_claim
from roa_proof.command import describe
from roa_proof.file import Field
from roa_proof.formulas import SMOOTH_NAMES, Node, parts
from roa_proof.limits import MAX_STEPS, Work
from test_cells import CENTRES, PROOFS, joined, moving, random_movement, random_set, value_of
from test_check_proof import SEED, Comparison, approximation, broken_rule, ordinary_proof, random_formula, vacuous_proof
from test_surrogates import AT_ORIGIN, EQUILIBRIA, Entry, called, curve, surrogate, tamed

NOISE: Entry = {"disturbances": [{"name": "w", "min": "-0.1", "max": "0.3"}]}
PERIODS = [["0.5", "0.5"], ["0.1", "0.3"], ["2", "7"]]
LAGS = ["y", "x - 2*y", "-(k*y + 1)", "(x + y)/(1 + k)", "abs(k - 0.3)*y"]
NOISY_LAGS = ["w", "y + w", "x*w - y", "w^2 + y/(2 + w)"]
SETTLES: Entry = {"settles": {"name": "", "where": ["1 - x^2", "x*y + 2"]}}
DECAY = {"rate": "0.75", "low": "0.5", "high": "2"}


def text_of(node: Node) -> str:
    """A formula that is read as this tree."""
    args = list(map(text_of, node.args))
    if not args:
        return f"({node.value})" if node.op == "number" else node.name or "pi"
    if node.op == "+":
        return f"({args[0]} {'' if node.args[1].op == '-' else '+'} {args[1]})"
    shapes = {"-": "- {}", "neg": "(-{})", "*": "({}*{})", "/": "({}/{})", "if": "if({} < {}, {}, {})"}
    shapes["^"] = f"({{}}^{node.value})"
    return shapes[node.op].format(*args) if node.op in shapes else f"{node.op}({', '.join(args)})"


def signals(**values: str) -> Entry:
    return {"signals": [{"name": name, "value": value} for name, value in values.items()]}


def tube(*lags: str) -> Entry:
    """With it, the first piece is still the squared distance. V is 0 at rest if there is a lag."""
    return {
        "clock": "s",
        "lags": [{"name": f"l{i}", "value": value} for i, value in enumerate(lags)],
        "pieces": [" + ".join(["0", *(f"l{i}^2" for i in range(len(lags)))]), "(s^2*x + s*y)/100"],
        "lyapunov": "k*s*l0^2 + s^2*l0" if lags else "0",
    }


def sampled(dynamics: Sequence[str], lags: Sequence[str], calls: Sequence[str] = (), **keys: object) -> bytes:
    claim: Entry = {**AT_ORIGIN, "sampled": {"period": PERIODS[1]}, "dynamics": dynamics, **keys}
    return vacuous_proof(claim, list(map(approximation, calls)), tube=tube(*lags))


def with_calls(claim: Entry, witness: Entry, use_surrogates: bool) -> bytes:
    """Gives each call that Python's reduced claim has an approximation or a surrogate."""
    bare = vacuous_proof(claim, [], **witness)
    Work.left = MAX_STEPS
    reduced = ordinary_proof(bare).claim
    formulas = parts(reduced.dynamics + reduced.jumps + reduced.limits)
    calls = sorted(text_of(node) for node in formulas if node.op in SMOOTH_NAMES and node.varies)
    if not calls:
        return bare
    if use_surrogates:
        entries = [{"name": f"q{i}", **called(*call[:-1].split("(", 1))} for i, call in enumerate(calls)]
        return vacuous_proof(claim, [], entries, **witness)
    return vacuous_proof(claim, list(map(approximation, calls)), **witness)


def settling(dynamics: Sequence[str], *entries: Entry, **keys: object) -> bytes:
    """A disturbed loop with these surrogates. Its parameters are k and w."""
    claim: Entry = {**AT_ORIGIN, **NOISE, **SETTLES, "dynamics": dynamics, **keys}
    witness: Entry = {"tube": tube("x + w")} if "sampled" in claim else {}
    named = [{"name": f"q{i}", **entry} for i, entry in enumerate(entries)]
    return vacuous_proof(claim, [], named, inner="1 - x^2", **witness)


def random_part(rng: random.Random, noisy: bool) -> str:
    text = tamed(random_formula(rng, rng.randrange(3), []))
    if rng.random() < 0.15:
        text = f"if(y < 0.2, {text}, k)"
    return re.sub(r"\bk\b", lambda _: rng.choice("kw"), text) if noisy else text


def random_loop(rng: random.Random, is_sampled: bool, settles: bool) -> tuple[str, bytes]:
    """Random formulas, with any kind of equilibrium that the extensions allow."""
    noisy = rng.random() < 0.5 or not (is_sampled or settles)
    use_surrogates = rng.random() < 0.3
    fixed = rng.choice(EQUILIBRIA[: 2 if settles else 3 if noisy else 4])
    claim: Entry = {**(random_movement(rng) if rng.random() < 0.3 else fixed), **(NOISE if noisy else {})}
    witness: Entry = {}
    x, y = claim.get("equilibrium") or [entry["centre"] for entry in claim["movingEquilibrium"]]
    f, g, limit = (random_part(rng, noisy) for _ in range(3))
    rates = [f"(y - ({y}))*f/100 - 2*(a - ({x}))", f"({y} - y)/3"]
    claim |= signals(a="x", f=f)
    if is_sampled:
        # Where surrogates subtract the jumps at rest, no disturbance may move a lag.
        lag = rng.choice(NOISY_LAGS if noisy and (settles or not use_surrogates) else LAGS)
        held = re.sub(r"\b[yw]\b", "b", f)
        claim |= signals(a="x", b=lag, f=rng.choice(["hold({})", "y*hold({})", "hold(hold({}) - b)"]).format(held))
        claim["sampled"] = {"period": rng.choice(PERIODS)}
        rates[0] = rates[0].replace("(a ", "(hold(a) ")
        if rng.random() < 0.5:
            claim["sampled"]["updated"] = ["y"]
            rates[1] = f"y + {rates[1]} + (hold(x) - ({x}))*{g}/100"
        limit += rng.choice(["", " + f", " - hold(b)"])
        witness["tube"] = tube("a", "b")
    elif rng.random() < 0.4:
        claim["time"] = "discrete"
        rates = [f"{state} + {rate}" for state, rate in zip("xy", rates)]
    if settles:
        claim |= SETTLES
        rates[0] += " + w/50" if noisy else " + 0.01"
        witness["inner"] = "1 - x^2 - y/2" + (" + s*l1 - s^2*x" if is_sampled else "")
        if rng.random() < 0.6:
            starts = {"name": "", "where": ["-1", "0", "x - y"]}
            claim["contains"] = [starts, {**starts, "by": "3.5"}]
            witness["decay"] = DECAY
    claim |= {"dynamics": rates, "within": [{"name": "", "holds": limit}]}
    return json.dumps([claim, witness]), with_calls(claim, witness, use_surrogates)


def random_rest(rng: random.Random, kind: str) -> bytes:
    """A disturbed loop that settles, with a surrogate. Each of its two formulas may or may not rest when calm."""
    a, b = rng.choices(["0", "w - 0.1", "(w - 0.1)*k", "w", "k - 0.375"], k=2)
    # The divisor is another factor at rest, so subtracting shows even where it takes away 0.
    rates = [f"(x + {a})/(k + w + 1) - x*w", f"(y + {b})/(k + w + 1)"]
    keys: Entry = {}
    if kind == "discrete":
        keys["time"] = "discrete"
    elif kind == "sampled":
        keys["sampled"] = {"period": PERIODS[0], "updated": ["y"]}
    return settling(rates, surrogate("x*w", "x", "w"), **keys)


class Loops(Comparison):
    def compare(self, count: int, is_sampled: bool, settles: bool) -> None:
        rng = random.Random(SEED)
        rules = self.agree([random_loop(rng, is_sampled, settles) for _ in range(count)])
        self.assertGreater(rules.count("valid"), count // 4)

    def test_disturbed_loops_get_the_same_obligations(self) -> None:
        self.compare(12, is_sampled=False, settles=False)

    def test_sampled_loops_get_the_same_obligations(self) -> None:
        self.compare(12, is_sampled=True, settles=False)

    def test_settling_loops_get_the_same_obligations(self) -> None:
        self.compare(12, is_sampled=False, settles=True)

    def test_sampled_loops_that_settle_get_the_same_obligations(self) -> None:
        self.compare(8, is_sampled=True, settles=True)

    def test_each_cell_has_its_own_tube_and_decay(self) -> None:
        loop: Entry = {**NOISE, **SETTLES, **signals(a="x + w"), "sampled": {"period": PERIODS[1]}}
        loop |= {"dynamics": ["k - hold(a)", "-y"], "contains": [{"name": "", "where": ["-1", "0"], "by": "3"}]}
        proofs = []
        for low, high, centre, lags, rate in [
            ("0.2", "0.4", {"equilibrium": ["0", "0"]}, ["x", "w"], "1"),
            ("0.4", "0.6", moving(["k", "0"], ["0.2", 0]), ["a"], "2"),
        ]:
            claim: Entry = {**loop, **centre, "parameters": [{"name": "k", "min": low, "max": high}]}
            proofs.append(vacuous_proof(claim, [], tube=tube(*lags), inner="s - x", decay={**DECAY, "rate": rate}))
        cells = list(map(json.loads, proofs))
        ends = [("valid", Fraction(3, 5)), ("Gap", Fraction(1))]
        self.expect([(rule, joined(cells, [(Fraction(1, 4), high)])) for rule, high in ends])


class SampledLoops(Comparison):
    def test_the_same_lags_are_affine(self) -> None:
        def formula(depth: int) -> str:
            if not depth:
                return rng.choice(["x", "y", "k", "k", "w", "2"])
            shape = rng.choice(["({} + {})", "({} - {})", "(-{})", "({}*{})", "({}/(3 + {}))", "({}^1)", "abs({})"])
            return shape.format(formula(rng.randrange(depth)), formula(rng.randrange(depth)))

        rng = random.Random(SEED)
        lags = [formula(2) for _ in range(30)]
        rules = self.agree([(lag, sampled([f"-x*hold({lag})", "-y"], [lag], **NOISE)) for lag in lags])
        self.assertEqual(set(rules), {"valid", "Malformed"})

    def test_a_signal_in_the_witness_is_the_image_that_the_flows_took(self) -> None:
        held = signals(u="hold(sin(x))")
        plain = signals(u="sin(x)")
        in_limit = {**held, "within": [{"name": "", "holds": "u"}]}
        update = {"sampled": {"period": PERIODS[0], "updated": ["y"]}}
        self.expect([
            ("valid", sampled(["-u", "-y"], ["x"], ["u"], **held)),
            ("valid", sampled(["-hold(u)", "-y"], ["x"], ["u"], **plain)),
            ("valid", sampled(["-hold(u)", "-u"], ["x"], ["u", "sin(x)"], **plain)),
            ("valid", sampled(["-hold(2*a)", "-sin(a)"], ["2*a"], ["sin(a)"], **signals(a="x"))),
            # Neither a limit nor an update is a flow.
            ("Lifting", sampled(["-hold(x)", "-y"], ["x"], ["u"], **in_limit)),
            ("valid", sampled(["-hold(x)", "-y"], ["x"], ["sin(x + l0)"], **in_limit)),
            ("valid", sampled(["-hold(x)", "u"], ["x"], ["u", "sin(x + l0)"], **in_limit, **update)),
        ])

    def test_corners_of_the_held_image(self) -> None:
        untaken = "if(0 < 1, -y, hold(y))"
        self.expect([
            ("valid", sampled(["-x", "-y*hold(k)"], [])),
            ("valid", sampled(["-hold(2*x)", "-y"], ["x", "2"])),
            ("valid", sampled(["-hold(x + y)", "-hold(y)"], ["y", "x + y"])),
            ("valid", sampled(["-hold(x + y + k*x)", "-y"], ["x", "x + y"])),
            ("Malformed", sampled(["-hold(k*x + x + y)", "-y"], ["x", "x + y"])),
            ("valid", sampled(["-hold(x*sin(k))", "-y"], ["x*sin(k)"], ["sin(k)"])),
            ("valid", sampled(["-hold(x)", "-y"], ["x"], [], **signals(u="hold(y)"))),
            ("Malformed", sampled(["-hold(x)", untaken], ["x"])),
            ("Lifting", sampled(["-hold(x)", "-y"], ["x"], within=[{"name": "", "holds": untaken}])),
        ])


class Settling(Comparison):
    def test_random_targets_are_narrowed_alike(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for _ in range(15):
            claim = {**moving(rng.choices(CENTRES, k=2)), "dynamics": ["-x", "-y"], "settles": random_set(rng)}
            cases.append(("valid", vacuous_proof(claim, [], inner="1 - x*y")))
        self.expect(cases)

    def test_the_least_time_is_the_same(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for discrete in [False, True] * 5:
            rate, low = rng.randint(1, 300) / 100, rng.randint(1, 999) / 1000
            decay = {"rate": str(rate), "low": str(low), "high": "1.7"}
            least = math.log(1.7 / low) / (math.log1p(rate) if discrete else rate)
            least = math.ceil(least) if discrete else least * (1 + 1e-10)
            for rule, by in [("valid", least), ("Time", least * (1 - 1e-9))]:
                sets = [{"name": "", "point": ["0.1", "0.2"], "by": str(time)} for time in (2 * least, by)]
                claim = AT_ORIGIN | SETTLES | {"contains": sets} | ({"time": "discrete"} if discrete else {})
                cases.append((rule, vacuous_proof(claim, [], inner="1 - x", decay=decay)))
        self.expect(cases)


class SettlingWithSurrogates(Comparison):
    def test_the_same_formulas_are_subtracted(self) -> None:
        rng = random.Random(SEED)
        self.expect([("valid", random_rest(rng, kind)) for kind in ["continuous", "discrete", "sampled"] * 2])

    def test_corners_of_a_disturbance_at_rest(self) -> None:
        sine = called("sin", "w")
        product = surrogate("x*w", "x", "w", polynomial="u0*p1 + u1*p0")
        nested = surrogate("sin(w)*x", "sin(w)", "x")
        self.expect([
            ("valid", settling(["sin(w) - x", "-y"], sine)),
            ("valid", settling(["sin(w - 0.1) - x", "-y"], called("sin", "w - 0.1"))),
            ("valid", settling(["sin(w)*x", "-y"], sine, nested)),
            ("valid", settling(["x*w", "y/(1 + w) + y/(pi + w) + y/(k + w)"], product)),
            ("valid", settling(["x*w", "abs(w - 0.1) + max(y, k - w - 0.25)*y"], product)),
            ("valid", settling(["x*w", "if(w < 0.1, 1, -y)"], product)),
            ("valid", settling(["x*w", "if(0.1 < w, -y, 1)"], product)),
            ("valid", settling(["-hold(x + w)*(x*w)", "-y"], product, sampled={"period": PERIODS[1]})),
            ("Lifting", settling(["x*w", "-y"], surrogate("x*w", "x"))),
            ("Lifting", settling(["-x", "-y"], surrogate("x*w^0", "x"))),
            ("Lifting", settling(["x*sin(w)", "-y"], surrogate("x*sin(w)", "x", curves=[curve("sin(w)", "w")]))),
        ])

    def test_every_formula_and_case_must_be_defined_at_rest(self) -> None:
        # Expanded, the argument of this root may be negative. As written it is not.
        root = "sqrt((8*k - 3)^2 + 1)"
        entry = surrogate(f"y*{root}", "y", curves=[curve(root, root[5:-1], low="0.9", high="2.1")])
        self.expect([
            ("valid", settling(["1 - x", "-y"], entry, within=[{"name": "", "holds": f"y*{root}"}])),
            ("Lifting", settling(["1 - x", f"y*{root}"], entry)),
            ("Lifting", settling([f"if(k < 0.3, 1, y*{root})", "-y"], entry)),
            ("Lifting", settling([f"if(0.3 < k, 1, y*{root})", "-y"], entry)),
        ])


class Meaning(unittest.TestCase):
    def test_flows_and_jumps_follow_the_sampled_loop(self) -> None:
        def point(*names: str) -> dict[str, Fraction]:
            return {name: Fraction(rng.randint(-9, 9), 10) for name in names}

        def value(text: str, at: dict[str, Fraction]) -> Fraction:
            return value_of(Field(text, "").formula(at), at)

        rng = random.Random(SEED)
        calm = {"w": Fraction(1, 10)}
        for lag in LAGS + NOISY_LAGS:
            held = f"max({lag}, 0.1)*({lag}) + k"
            update = "y/2 + x*w"
            loop: Entry = {**NOISE, "sampled": {"period": PERIODS[1], "updated": ["y"]}}
            data = sampled([f"x*hold({held}) - w*x", f"hold({update})"], [lag], **loop)
            Work.left = MAX_STEPS
            claim = ordinary_proof(data).claim
            before = point("x", "y", "w", "l0") | {"k": Fraction(2, 5)}
            after = before | {"y": value(update, before)}
            now = after | point("x", "w")
            for state in (after, now):
                state["l0"] = value(lag, before) - value(lag, state | calm)
            self.assertEqual([value_of(f, before) for f in claim.jumps], [after[x] for x in claim.states], lag)
            rate = now["x"] * (value(held, before) - now["w"])
            later = now | {"x": now["x"] + rate}
            # The calm lag is affine, so a whole step along the tangent gives its rate.
            lag_rate = value(lag, now | calm) - value(lag, later | calm)
            self.assertEqual([value_of(f, now) for f in claim.dynamics], [rate, 0, lag_rate], lag)

    def test_surrogates_do_not_subtract_the_noise_in_a_lag(self) -> None:
        # The instantaneous dynamics of both rest at 0, but in the first the lag jumps to w - 0.1 there.
        for lag, rule in [("w", "Equilibrium"), ("w*y", "valid")]:
            claim: Entry = {**AT_ORIGIN, **NOISE, "sampled": {"period": PERIODS[0]}}
            claim["dynamics"] = [f"-x*hold(1 + {lag})", "-sin(y)"]
            self.assertEqual(broken_rule(with_calls(claim, {"tube": tube(lag)}, use_surrogates=True)), rule)

    def test_a_narrowed_target_lies_in_the_target(self) -> None:
        rng = random.Random(SEED)
        for _ in range(15):
            entry = random_set(rng)
            data = vacuous_proof({**random_movement(rng), "dynamics": ["0", "0"], "settles": entry}, [], inner="0")
            Work.left = MAX_STEPS
            claim = read_claim(Field(json.loads(data)["claim"], ""))
            narrowed = ordinary_proof(data).claim.target
            assert claim.target and narrowed
            for _ in range(10):
                k = {"k": Fraction(rng.choice([25, 30, 40, 50]), 100)}
                star = [value_of(c.centre, k) + rng.randint(-1, 1) * c.radius for c in claim.moving]
                d = {x: Fraction(rng.randint(-30, 30), 10) for x in "xy"}
                state = {x: d[x] + s * (x not in entry.get("relative", [])) for x, s in zip("xy", star)}
                for g, narrow in zip(claim.target.where, narrowed.where):
                    self.assertLessEqual(value_of(narrow, d), value_of(g, state), entry)

    def test_held_signals_are_never_written_out(self) -> None:
        proof = json.loads((PROOFS / "valid/sampled.json").read_bytes())
        chain = {f"u{i + 1}": f"(u{i} + u{i})/2" for i in range(60)}
        proof["claim"] |= signals(u0="hold(x)", **chain) | {"dynamics": ["-(hold(u60) + u60)/2"]}
        proof["uses"].append("signals")
        self.assertEqual(broken_rule(json.dumps(proof).encode()), "valid")

    def test_success_says_no_more_than_is_proved(self) -> None:
        phrases = ["parameters:", "vary in time", "stays there", "converges", "before a sample", "enters", "`by`"]
        for name, expected in [
            ("sine", ["stays there", "converges"]),
            ("disturbance", ["vary in time", "stays there", "converges"]),
            ("disturbance-cells", ["parameters:", "vary in time", "stays there", "converges"]),
            ("sampled", ["converges", "before a sample"]),
            ("settles", ["stays there", "enters"]),
            ("settles-cells", ["parameters:", "stays there", "enters", "`by`"]),
            ("settles-by-sampled-noise", ["vary in time", "before a sample", "enters", "`by`"]),
        ]:
            says = " ".join(describe(check((PROOFS / f"valid/{name}.json").read_bytes())))
            self.assertEqual([phrase for phrase in phrases if phrase in says], expected, name)


if __name__ == "__main__":
    unittest.main()
