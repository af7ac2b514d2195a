"""Tests conditionals, on their own and against RoaCertify's checker. See test_check_proof.py."""
from __future__ import annotations

import json
import random
import re
import unittest
from fractions import Fraction
from itertools import product
from typing import Sequence

from roa_proof.checker import check
from roa_proof.command import describe
from roa_proof.extensions.intervals import Interval
from roa_proof.extensions.jets import Jet, Jets
from roa_proof.extensions.lifting import Case, Lifter
from roa_proof.limits import MAX_STEPS, Work
from roa_proof.polynomials import ONE, Poly, constant
from test_check_proof import SEED, Comparison, approximation, limit_proof, ordinary_proof, random_formula, vacuous_proof
from test_surrogates import AT_ORIGIN, EQUILIBRIA, Entry, called, curve, proof_of, surrogate, tamed, with_limit

# Few tests, so that they meet again with either sign. k is in [1/4, 1/2].
TESTS = ["0 < x", "x < 0", "0 < 2*x", "x < y", "y < x", "k < 0.375", "0.25 < k", "0.5 < k", "x/(2 + y) < 0"]
LEAVES = ["x", "y", "k", "1", "abs(x)", "abs(-x)", "max(x, y)", "min(x, 0)", "1/(2 + y)"]
JUMP = "if(1 < x, 1, -x)"
BOX: Entry = {"equilibrium": ["0", "0"], "equilibriumRadius": ["1e-30", "0"]}


def random_conditional(rng: random.Random, depth: int, leaves: Sequence[str]) -> str:
    if not depth:
        return rng.choice(leaves)
    a, b, c = (random_conditional(rng, rng.randrange(depth), leaves) for _ in range(3))
    test = rng.choice([*TESTS, f"{c} < 0", f"y < {c}"])
    return rng.choice([f"if({test}, {a}, {b})", f"({c} + if({test}, {a}, {b}))", f"({c}*if({test}, {a}, {b}))"])


def random_claim(rng: random.Random) -> tuple[str, bytes]:
    """Conditionals around random formulas, whose calls have approximations or surrogates."""
    calls: list[str] = []
    leaves = LEAVES + [tamed(random_formula(rng, 2, calls)) for _ in range(4)]
    f = random_conditional(rng, 2, leaves)
    limit = random_conditional(rng, 3, leaves)
    claim: Entry = dict(rng.choice(EQUILIBRIA))
    x, y = claim["equilibrium"]
    rates = [f"(y - ({y}))*f - 2*(x - ({x}))", f"({y} - y)/3"]
    if rng.random() < 0.3:
        rates = [f"{state} + {rate}" for state, rate in zip("xy", rates)]
        claim["time"] = "discrete"
    claim |= {"signals": [{"name": "f", "value": f}], "dynamics": rates, "within": [{"name": "", "holds": limit}]}
    used = [call for call in dict.fromkeys(map(tamed, calls)) if call in f + limit]
    if rng.random() < 0.3:
        entries = [called(*call[:-1].split("(", 1)) for call in used]
        return json.dumps([claim, entries]), proof_of(claim, [*entries, surrogate("x*y", "x", "y")])
    return json.dumps(claim), vacuous_proof(claim, [approximation(call) for call in used])


def with_rate(rate: str, claim: Entry = AT_ORIGIN, calls: Sequence[Entry] = (), entries: Sequence[Entry] = ()) -> bytes:
    """A claim in which x has this rate."""
    claim = {**claim, "dynamics": [rate, "-y"]}
    return proof_of(claim, entries) if entries else vacuous_proof(claim, list(calls))


class Conditionals(Comparison):
    def test_random_conditionals_get_the_same_obligations(self) -> None:
        rng = random.Random(SEED)
        rules = self.agree([random_claim(rng) for _ in range(60)])
        self.assertGreater(rules.count("valid"), 30)

    def test_corners_of_lifting_get_the_same_obligations(self) -> None:
        corners = [
            # A guard shows that a test is <= 0, but never that it is > 0.
            ["abs(x) + if(0 < x, y, k)"],
            ["if(0 < x, y, k) + if(0 < 2*x, 1, x) + if(x < 0, 2, 3) + abs(x)"],
            # Both x and -x are guards, and the earlier one decides the last kink.
            ["abs(x) + if(0 < x, y, k) + y*abs(2*x)"],
            ["abs(x) + if(x < 0, y, k) + y*abs(2*x) + k*abs(x)"],
            ["if(0.5 < k, 1/0, x) + if(0.25 < k, y, 1) + if(0 < k, x, log(0)) + if(x < x, 1, y)"],
            ["if(abs(x) < abs(y), 1/(1 + x), 1/(1 + y)) + 1/(1 + x)"],
            ["x/if(0 < x, 1 + x, 2) + y/if(0 < k, 1 + y, 1/0) + 1/if(0 < y, -1, 1 + x)"],
            ["if(sin(x) < y, sin(-x), cos(y))", "sin(x)", "cos(y)"],
            ["sin(if(0 < x, x, 1)) + sin(if(pi < 3, 1, 2))", "sin(if(0 < x, x, 1))"],
        ]
        self.expect([("valid", limit_proof(limit, list(map(approximation, calls)))) for limit, *calls in corners])

    def test_a_branch_that_no_case_takes_may_have_calls(self) -> None:
        limit = "if(0 < 1, x, sin(x))"
        self.expect([
            ("valid", limit_proof(limit, [approximation("sin(x)")])),
            ("valid", limit_proof("if(0 < 1, x, sin(x/0))", [approximation("sin(x/0)")])),
            ("valid", with_limit(limit, called("sin", "x"))[1]),
            ("Lifting", limit_proof(limit, [approximation("cos(x)")])),
            ("Lifting", limit_proof(limit, [approximation("sin(x)"), approximation("sin(-x)")])),
        ])

    def test_a_call_needs_an_entry_only_if_a_case_takes_its_branch(self) -> None:
        cases = []
        for rule, test in [("valid", "0 < 1"), ("valid", "0 < k"), ("Lifting", "0 < y"), ("Lifting", "1 < 0")]:
            limit = f"if({test}, sin(x), cos(x))"
            cases += [
                (rule, limit_proof(limit, [approximation("sin(x)")])),
                (rule, with_limit(limit, called("sin", "x"))[1]),
                (rule, with_rate(f"if({test}, -x, -sin(x))")),
            ]
        cases.append(("valid", limit_proof("if(0 < x, if(0 < 2*x, y, exp(y)), k)", [])))
        self.expect(cases)

    def test_a_jump_needs_no_equilibrium_unless_there_are_surrogates(self) -> None:
        relay = "if(0 < x, -1, 1)"
        self.expect([
            ("valid", with_rate(relay)),
            ("valid", with_rate(relay, {**AT_ORIGIN, "time": "discrete"})),
            ("Equilibrium", with_rate("1", {**AT_ORIGIN, "within": [{"name": "", "holds": relay}]})),
            ("Equilibrium", with_rate(relay, entries=[called("sin", "x")])),
            ("valid", with_rate("if(0 < x, -1, -sin(x))", entries=[called("sin", "x")])),
        ])

    def test_a_jump_allows_no_remainder_of_0(self) -> None:
        # No formula uses the entry, so the certificates suit any remainder.
        entry = surrogate("2*x", "x", polynomial="2*u0", remainder="1")
        cases = [
            ("Lifting", with_rate(JUMP, entries=[entry])),
            ("Lifting", with_rate(JUMP, {**AT_ORIGIN, "time": "discrete"}, entries=[entry])),
            ("valid", with_limit(JUMP, entry)[1]),
        ]
        exact = [(rule, data.replace(b'"remainder": "1"', b'"remainder": "0"')) for rule, data in cases]
        self.expect(exact + [("valid", data) for _, data in cases])

    def test_a_box_holds_no_jump(self) -> None:
        self.expect([
            ("valid", with_rate(JUMP, BOX)),
            ("valid", with_rate("if(x < 1, -x, if(0 < x, 1, 0))", BOX)),
            ("EquilibriumBox", with_rate("if(1e-30 < x, 1, -x)", BOX)),
            ("EquilibriumBox", with_rate("if(0.5 < k, 1, -x)", BOX)),
            ("EquilibriumBox", with_rate("if(0 < 0, 1, -x)", BOX)),
            ("EquilibriumBox", with_rate("if(1 < x, 1, 1 - x)", BOX)),
        ])

    def test_a_surrogate_has_its_conditionals_in_inputs(self) -> None:
        fixed = "sin(x*if(0 < 1, 1, 2))"
        cases = [
            ("valid", called("sin", "if(0 < x, x, y)")),
            ("valid", called("sin", "if(k < 0.375, x, y)")),
            ("valid", surrogate("x*if(0 < 1, 2, 1/0)", "x")),
            ("valid", surrogate("x*y", "x", "y", curves=[curve(fixed, "x")])),
            ("Lifting", surrogate("y*if(0 < k, x, 1)", "x", "y")),
            ("Lifting", surrogate(fixed, "x", curves=[curve(fixed, "x")])),
        ]
        self.expect([(rule, with_limit(entry["term"], entry)[1]) for rule, entry in cases])

    def test_an_undecided_conditional_is_the_hull_of_its_branches(self) -> None:
        cases = []
        for rule, test in [("valid", "0.5 < k"), ("Lifting", "0.25 < k"), ("Lifting", "k < 0.5")]:
            entry = called("sin", f"if({test}, x + 30, x)")  # At rest, 30 is outside the curve's range.
            cases.append((rule, with_limit("x", entry)[1]))
        self.expect(cases)

    def test_the_equilibrium_may_be_a_conditional(self) -> None:
        claim = {"equilibrium": ["if(3 < pi, 0, 1/0)", "0"], "anchor": ["0", "0"]}
        self.expect([("valid", with_rate("-x", claim))])

    def test_a_conditional_has_one_form(self) -> None:
        good = "if(0 < x, y, k)"
        text = limit_proof(good, []).decode()
        bad = [
            "if(x > 0, y, k)", "if(0 <= x, y, k)", "if(0, x, y, k)", "if((0 < x), y, k)", "if(0 < x < 1, y, k)",
            "if(0 < x, y)", "if(0 < x, y, k, 1)", "if(0 < x, y < 1, k)", "if()", f"0 < {good}", f"max(0 < x, {good})",
        ]
        cases = [("Malformed", text.replace(good, formula)) for formula in bad]
        cases.append(("Malformed", text.replace("(x - y)/100", "if(0 < 1, (x - y)/100, 0)")))
        cases.append(("valid", text.replace(good, "if (0<x,y,k)")))
        cases.append(("valid", re.sub(r"\by\b", "if", text)))
        self.expect([(rule, edited.encode()) for rule, edited in cases])


class Meaning(unittest.TestCase):
    def test_some_case_has_the_true_value_even_on_a_jump(self) -> None:
        def at(p: Poly, point: Sequence[Fraction]) -> Fraction:
            return p.at(list(map(constant, point)), ONE).coefficient(0)

        rng = random.Random(SEED)
        states = [Fraction(-1), Fraction(0), Fraction(1)]
        points = list(product(states, states, [Fraction(1, 4), Fraction(3, 8), Fraction(1, 2)]))
        for _ in range(30):
            text = random_conditional(rng, 3, LEAVES)
            data = limit_proof(text, [])
            Work.left = MAX_STEPS
            proof = ordinary_proof(data)
            lifter = Lifter(proof)
            cases = lifter.lift(proof.claim.limits, proof.at(lifter.star), Case)
            for point in points:
                jets = Jets({name: Jet(Interval(value)) for name, value in zip("xyk", point)})
                true = jets[proof.claim.limits[0]].value
                results = [case.results[0] for case in cases if all(at(g, point) >= 0 for g in case.guards)]
                values = [at(f.numerator, point) / at(f.denominator(), point) for f in results]
                self.assertEqual(true.low, true.high)
                self.assertIn(true.low, values, (text, point))

    def test_success_says_what_a_solution_is_at_a_jump(self) -> None:
        def says(data: bytes) -> str:
            return " ".join(describe(check(data)))

        self.assertIn("slide", says(with_rate(JUMP)))
        self.assertNotIn("slide", says(with_rate(JUMP, {**AT_ORIGIN, "time": "discrete"})))
        self.assertNotIn("slide", says(with_limit(JUMP, surrogate("x*y", "x", "y"))[1]))


if __name__ == "__main__":
    unittest.main()
