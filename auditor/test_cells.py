"""Tests cells and moving equilibria, on their own and against RoaCertify's checker. See test_check_proof.py."""
from __future__ import annotations

import json
import random
import unittest
from fractions import Fraction
from itertools import product
from typing import Sequence

from roa_proof.checker import check
from roa_proof.claim import REGION_KEYS, read_claim
from roa_proof.command import describe, verify
from roa_proof.extensions.equilibrium import check_moving_equilibrium
from roa_proof.extensions.intervals import Interval
from roa_proof.extensions.jets import Jet, Jets
from roa_proof.extensions.widening import ends_of
from roa_proof.file import Field
from roa_proof.formulas import Node
from roa_proof.limits import MAX_CELLS, MAX_STEPS, Work
from roa_proof.rejection import Rejected
from test_check_proof import (
    ROOT,
    SEED,
    Comparison,
    approximation,
    broken_rule,
    example,
    ordinary_proof,
    random_formula,
    vacuous_proof,
)
from test_surrogates import EQUILIBRIA, Entry, called, proof_of, tamed

PROOFS = ROOT / "tests/proofs"
# As written, these have enclosures that their expansions do not have. k is in [1/4, 1/2].
CENTRES = ["0", "1/2", "k", "1 - k/3", "k - k", "(k - 0.3)^2", "(k - 0.3)*(k - 0.3)", "-(0.3 - k)^3", "k^0 - k^2/(-2)"]
Box = Sequence[tuple[Fraction, Fraction]]


def moving(centres: Sequence[str], radii: Sequence[object] = (0, 0)) -> Entry:
    entries: list[Entry] = [{"centre": centre} for centre in centres]
    for j, radius in enumerate(radii):
        if radius:
            entries[j] |= {"radius": str(radius), "name": f"e{j}"}
    return {"movingEquilibrium": entries}


def about(centres: Sequence[str], radii: Sequence[object] = (0, 0)) -> Entry:
    """A claim whose equilibrium is its centre."""
    return {**moving(centres, radii), "dynamics": [f"({c}) - {x}" for c, x in zip(centres, "xy")]}


def written_out(formula: str, claim: Entry, at_rest: bool = False) -> str:
    """The formula moved, or at rest. Only the states have an x or a y in their names."""
    trees = {}
    for x, entry in zip("xy", claim["movingEquilibrium"]):
        star = f"(({entry['centre']}) + {entry.get('name', 0)})"
        trees[ord(x)] = star if at_rest else f"({star} + {x})"
    return formula.replace("max", "MAX").translate(trees).replace("MAX", "max")


def random_claim(rng: random.Random, claim: Entry) -> bytes:
    """Random formulas about the given equilibrium. If it moves, a call is approximated both moved and at rest."""
    in_rate: list[str] = []
    in_limit: list[str] = []
    f = tamed(random_formula(rng, rng.randrange(3), in_rate))
    limit = tamed(random_formula(rng, rng.randrange(3), in_limit))
    entries = claim.get("movingEquilibrium", [])
    x, y = claim.get("equilibrium") or [entry["centre"] for entry in entries]
    rates = [f"(y - ({y}))*f/100 - 2*(x - ({x}))", f"({y} - y)/3"]
    if "time" in claim:
        rates = [f"{state} + {rate}" for state, rate in zip("xy", rates)]
    claim = {**claim, "signals": [{"name": "f", "value": f}], "dynamics": rates}
    claim["within"] = [{"name": "", "holds": limit}]
    calls = list(map(tamed, in_rate + in_limit))
    if entries:
        at_rest = [written_out(tamed(call), claim, True) for call in in_rate if len(max(entries, key=len)) > 1]
        calls = [written_out(call, claim) for call in calls] + [call for call in at_rest if set(call) & set("ke")]
    calls = list(dict.fromkeys(calls))
    if calls and rng.random() < 0.3:
        return proof_of(claim, [called(*call[:-1].split("(", 1)) for call in calls])
    return vacuous_proof(claim, [approximation(call) for call in calls])


def random_movement(rng: random.Random) -> Entry:
    return moving(rng.choices(CENTRES, k=2), rng.choice([(0, 0), (0, 0), ("0.3", "0.2"), ("0.5", "0.25")]))


def random_set(rng: random.Random) -> Entry:
    def polynomial() -> str:
        terms = [f"({rng.randint(-9, 9)}/4)*x^{rng.randrange(4)}*y^{rng.randrange(3)}" for _ in range(3)]
        return " + ".join(terms)

    relative = rng.choice([[], [], ["x"], ["y"], ["y", "x"]])
    return {"name": "", "where": [polynomial(), polynomial()], **({"relative": relative} if relative else {})}


def joined(proofs: Sequence[Entry], box: Box) -> bytes:
    """One file, with a cell for each of these proofs of one loop."""
    own = " ".join(REGION_KEYS).split()
    claim = {key: value for key, value in proofs[0]["claim"].items() if key not in own}
    claim["parameters"] = [{**p, "min": str(low), "max": str(high)} for p, (low, high) in zip(claim["parameters"], box)]
    claim["cells"] = [
        {
            "ranges": [[p["min"], p["max"]] for p in proof["claim"]["parameters"]],
            **{key: value for key, value in proof["claim"].items() if key in own},
        }
        for proof in proofs
    ]
    uses = sorted({"cells", *(name for proof in proofs for name in proof.get("uses", []))})
    witnesses = [proof["witness"] for proof in proofs]
    return json.dumps({"format": "roa-proof/1", "uses": uses, "claim": claim, "witness": witnesses}).encode()


def covering(box: Box, cells: Sequence[Box]) -> bytes:
    """The example of the format, in cells of parameters that it does not name."""
    proofs = [json.loads(example()) for _ in cells]
    for proof, cell in zip(proofs, cells):
        ranges = [{"name": f"p{k}", "min": str(low), "max": str(high)} for k, (low, high) in enumerate(cell)]
        proof["claim"]["parameters"] = ranges
    return joined(proofs, box)


def value_of(node: Node, point: dict[str, Fraction]) -> Fraction:
    enclosure = Jets({name: Jet(Interval(value)) for name, value in point.items()})[node].value
    assert enclosure.low == enclosure.high
    return enclosure.low


class Cells(Comparison):
    def test_a_gap_is_a_point_in_no_cell(self) -> None:
        def random_box(ends: Sequence[int]) -> Box:
            pairs = [(Fraction(rng.choice(ends[:3])), Fraction(rng.choice(ends[-3:]))) for _ in range(n)]
            return [(min(pair), max(pair)) for pair in pairs]

        rng = random.Random(SEED)
        cases = []
        for _ in range(200):
            n = rng.randrange(4)
            box = random_box([0, 1, 2, 3])
            cells = [random_box([-1, 0, 2, 1, 3, 4]) for _ in range(rng.randint(2, 2 + 2 * n))]
            # All ends are whole, so a gap holds a point whose coordinates are halves.
            halves = [[low + Fraction(i, 2) for i in range(int(2 * (high - low)) + 1)] for low, high in box]
            covered = all(
                any(all(low <= p <= high for p, (low, high) in zip(point, cell)) for cell in cells)
                for point in product(*halves)
            )
            cases.append(("valid" if covered else "Gap", covering(box, cells)))
        self.expect(cases)
        self.assertGreater(sum(rule == "Gap" for rule, _ in cases), 10)

    def test_each_cell_gets_the_obligations_of_its_own_proof(self) -> None:
        rng = random.Random(SEED)
        loops: list[Entry] = [{}, {"time": "discrete"}, {"rationalLyapunov": True}]
        cases = []
        for _ in range(15):
            x, y = rng.choice(EQUILIBRIA[:2])["equilibrium"]
            equilibria = [
                {"equilibrium": [x, y]},
                {"equilibrium": [x, y], "anchor": [x, "0.1"]},
                {"equilibrium": [x, y], "equilibriumRadius": ["1e-30", "0"]},
                moving([x, y]),
                moving([x, y], ["0.1", 0]),
            ]
            loop = rng.choice(loops)
            formulas = rng.random()
            proofs = []
            for ends, claim in zip([("0.2", "0.4"), ("0.4", "0.45"), ("0.3", "0.6")], rng.sample(equilibria, 3)):
                parameters = [{"name": "k", "min": ends[0], "max": ends[1]}]
                claim = {**claim, **loop, "parameters": parameters}
                proofs.append(json.loads(random_claim(random.Random(formulas), claim)))
            data = joined(proofs, [(Fraction(1, 4), Fraction(1, 2))])
            cases.append((json.dumps(json.loads(data)["claim"]), data))
        self.assertGreater(self.agree(cases).count("valid"), 7)

    def test_the_cells_are_limited_in_number(self) -> None:
        def slices(count: int) -> bytes:
            cells = [[(Fraction(i), Fraction(i + 1))] for i in range(count)]
            return covering([(Fraction(0), Fraction(count))], cells)

        self.expect([("valid", slices(MAX_CELLS)), ("Malformed", slices(MAX_CELLS + 1))])


class MovingEquilibria(Comparison):
    def test_random_formulas_get_the_same_obligations(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for _ in range(60):
            data = random_claim(rng, random_movement(rng) | rng.choice([{}, {}, {"time": "discrete"}]))
            cases.append((json.dumps(json.loads(data)["claim"]), data))
        self.assertGreater(self.agree(cases).count("valid"), 30)

    def test_random_sets_are_widened_alike(self) -> None:
        rng = random.Random(SEED)
        cases = []
        for _ in range(40):
            sets = [random_set(rng), random_set(rng)]
            for entry in sets:
                entry["where"] = ["-1", "0", *entry["where"]]
            claim = about(rng.choices(CENTRES, k=2), rng.choice([(0, 0), ("0.3", "0.2")]))
            cases.append(("valid", vacuous_proof({**claim, "contains": sets}, [])))
        self.expect(cases)

    def test_the_least_radius_is_the_same(self) -> None:
        def holds(claim: Entry) -> bool:
            Work.left = MAX_STEPS
            rest = {"states": ["x", "y"], "parameters": [{"name": "k", "min": "0.25", "max": "0.5"}]}
            region = {"lyapunov": "0", "region": {"pieces": ["0"], "level": "1", "bound": "1"}}
            try:
                check_moving_equilibrium(read_claim(Field({**claim, **rest, **region}, "")))
            except Rejected:
                return False
            return True

        rng = random.Random(SEED)
        cases = []
        for _ in range(20):
            x, y = centres = rng.choices(CENTRES, k=2)
            f, g = (rng.choice(["x*y", "k", "x^3", "abs(x - k)", "1/(3 + y)", "sat(y, k)", "k*x"]) for _ in "fg")
            loop: Entry = {"dynamics": [f"({x}) - x + (y - ({y}))/4 + {f}/30", f"2*(({y}) - y) + {g}/20"]}
            if rng.random() < 0.3:
                loop = {"time": "discrete", "dynamics": [f"{s} + {rate}" for s, rate in zip("xy", loop["dynamics"])]}
            low, high = Fraction(0), Fraction(1)
            for _ in range(20):
                r = (low + high) / 2
                low, high = (low, r) if holds(loop | moving(centres, [r, r])) else (r, high)
            if low and high < 1:
                cases.append(("valid", vacuous_proof(loop | moving(centres, [high, high]), [])))
                cases.append(("MovingEquilibrium", vacuous_proof(loop | moving(centres, [low, low]), [])))
        self.assertGreater(len(cases), 20)
        self.expect(cases)

    def test_corners_of_the_proof_in_deviations(self) -> None:
        exact = about(["k", "0"])
        boxed = about(["k", "0"], ["0.1", 0])
        sine = {"signals": [{"name": "s", "value": "sin(x - k)"}], "dynamics": ["-s", "-y"]}
        moved, at_rest = approximation("sin(x)"), approximation("sin(e0)")
        relay = {"dynamics": ["if(k < x, -1, 1)", "-y"]}
        constant = {"dynamics": ["pi*(k - x)", "-y"]}
        repeated = {"contains": [{"name": "", "relative": ["x", "x"], "where": ["-1", "0", "x - y"]}]}
        self.expect([
            # A signal in the witness is moved, and a call at rest is one of its own.
            ("valid", vacuous_proof(exact | sine, [moved | {"term": "s"}])),
            ("valid", vacuous_proof(exact | sine, [moved])),
            ("valid", vacuous_proof(boxed | sine, [moved | {"term": "s"}, at_rest])),
            ("Lifting", vacuous_proof(boxed | sine, [moved | {"term": "s"}])),
            ("Lifting", vacuous_proof(exact | sine, [moved, approximation("sin(k - k)")])),
            # The solution rests on a jump, which no box may hold.
            ("valid", vacuous_proof(exact | relay, [])),
            ("MovingEquilibrium", vacuous_proof(boxed | relay, [])),
            ("valid", vacuous_proof(boxed | {"dynamics": ["if(x < 1, k - x, 1)", "-y"]}, [])),
            ("valid", vacuous_proof(boxed | {"lyapunov": "(2 + e0*k)*x^2 + y^2", "rationalLyapunov": True}, [])),
            ("valid", vacuous_proof(boxed | constant, [])),
            ("valid", vacuous_proof(boxed | constant, []).replace(b"e0", b"pi")),
            ("valid", vacuous_proof(exact | repeated, [])),
            ("valid", vacuous_proof(about(["0", "0"]), [])),
        ])


class Meaning(unittest.TestCase):
    def test_a_widened_set_holds_each_deviation_of_the_set(self) -> None:
        rng = random.Random(SEED)
        for _ in range(30):
            entry = random_set(rng)
            data = vacuous_proof({**random_movement(rng), "dynamics": ["0", "0"], "contains": [entry]}, [])
            Work.left = MAX_STEPS
            claim = read_claim(Field(json.loads(data)["claim"], ""))
            widened = ordinary_proof(data).claim.contains[0].where
            for _ in range(20):
                k = {"k": Fraction(rng.choice([25, 30, 40, 50]), 100)}
                star = [value_of(c.centre, k) + rng.randint(-1, 1) * c.radius for c in claim.moving]
                d = {x: Fraction(rng.randint(-30, 30), 10) for x in "xy"}
                state = {x: d[x] + s * (x not in entry.get("relative", [])) for x, s in zip("xy", star)}
                for g, wide in zip(claim.contains[0].where, widened):
                    self.assertGreaterEqual(value_of(wide, d), value_of(g, state), entry)

    def test_a_centre_is_enclosed_as_written_and_without_rounding(self) -> None:
        long = Fraction(3**300, 2**480)
        Work.left = MAX_STEPS
        for centre, ends in [
            ("k^2", (0, 4)), ("k*k", (-2, 4)), ("k^3", (-1, 8)), ("k^0", (1, 1)), ("(k - 3)^2", (1, 16)),
            ("k - k", (-3, 3)), ("k/(1 - 2)", (-2, 1)), (f"k*{long}", (-long, 2 * long)),
        ]:
            self.assertEqual(ends_of(Field(centre, "").polynomial("k"), {"k": (Fraction(-1), Fraction(2))}), ends)

    def test_each_cell_has_its_own_steps(self) -> None:
        proof = json.loads(example())
        proof["claim"].update(parameters=[{"name": name, "min": "0", "max": "1"} for name in "abc"])
        proof["claim"]["dynamics"][0] += " + 0*(x + a + b + c)^20"
        self.assertEqual(broken_rule(json.dumps(proof).encode()), "valid")
        left = Work.left
        self.assertEqual(broken_rule(joined([proof] * 3, [(Fraction(0), Fraction(1))] * 3)), "valid")
        self.assertAlmostEqual(Work.left, left, delta=1000)

    def test_success_says_what_depends_on_the_parameters(self) -> None:
        def says(name: str) -> str:
            return " ".join(describe(check((PROOFS / f"valid/{name}.json").read_bytes())))

        phrases = ["No one region", "deviations", "radius", "relative to", "its own cell"]
        for name, expected in [
            ("sine", []),
            ("cells", ["No one region", "its own cell"]),
            ("moving-exact", ["deviations"]),
            ("moving-radius", ["deviations", "radius"]),
            ("moving-relative", ["deviations", "relative to"]),
            ("cells-moving", ["No one region", "deviations", "radius", "relative to"]),
        ]:
            self.assertEqual([phrase for phrase in phrases if phrase in says(name)], expected, name)

    def test_a_refusal_names_the_cell(self) -> None:
        self.assertIn("in cells[1], ", verify(str(PROOFS / "forged/cells-second-unstable.json"))[1])
        self.assertNotIn("cells[", verify(str(PROOFS / "forged/cells-gap.json"))[1])


if __name__ == "__main__":
    unittest.main()
