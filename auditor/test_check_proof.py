"""Tests the Python checker on its own, and against RoaCertify's checker.

ROA_CERTIFY       the command that runs roa-certify (required)
ROA_FRESH_PROOFS  a folder of further proofs, which both checkers must accept
ROA_SEED          the seed of the mutations and the random formulas
"""
from __future__ import annotations

import decimal
import json
import math
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import Any, Iterator, Sequence

from roa_proof.checker import check
from roa_proof.claim import INEXACT, read_claim
from roa_proof.command import describe
from roa_proof.contents import Contents
from roa_proof.extensions.functions import PI, SMOOTH, F, cos, enclose_call, sin, taylor, taylor_box
from roa_proof.extensions.intervals import Interval
from roa_proof.extensions.system import ExtendedSystem
from roa_proof.file import Field
from roa_proof.formulas import DECIMAL
from roa_proof.limits import MAX_STEPS, Work
from roa_proof.obligations import obligations
from roa_proof.polynomials import ONE, Poly, combine, constant, exponents, mask, variable
from roa_proof.rejection import Rejected
from roa_proof.semidefinite import is_semidefinite
from roa_proof.witness import Certificate, Proof

ROOT = Path(__file__).resolve().parent.parent
SCRIPT = ROOT / "auditor/check_proof.py"
VALID = sorted((ROOT / "tests/proofs/valid").glob("*.json"))
FORGED = sorted((ROOT / "tests/proofs/forged").glob("*.json"))
SEED = int(os.environ.get("ROA_SEED", "1"))

# Limits that take the rarer paths of lifting, each with its calls.
CORNERS = [
    ["sat(x, abs(y), abs(x - y))"], ["abs(x) + abs(-2*x) + max(x, x)"],
    ["x/(-((1 + x)*(2 + y)))"], ["x/((1 + x)/(2 + y)*(1 + k))"],
    ["x/(1 + x)^2 + y/(2 + 2*x)"], ["x/(1/(1 + x)) + (1/(2 + y))^0"],
    ["0/(1 + x) + y"], ["abs(x)/(k - 0.3)"], ["abs(k - 0.25)*x"],
    ["x/sqrt(2) + x/(2*pi^2) + x/(1 + sqrt(2)) + x/sin(1e-80)/1e80"],
    ["abs(sin(pi/5) - sin(4*pi/5)) + abs(atan(-1) + pi/4) + x"],
    ["abs(tan(pi/3) - sqrt(3)) + abs(tan(atan(2)) - exp(log(2))) + x"],
    ["abs(sqrt(8) - 2*sqrt(2)) + x"], ["sin(x - x)", "sin(x - x)"],
    ["sin(x) + cos(y)", "sin(-x)", "cos(-y)"],
    ["sin(sat(x, 1))", "sin(sat(x, -1, 1))"],
    ["sin(x - pi) + sin(x + -pi)", "sin(x - pi)", "sin(x + -pi)"],
    ["sin(x + y + pi/2)", "sin((+x + y) + pi/(4/2))"],
    ["sin(k) - sin(x + k)", "sin(k)", "sin(x + k)"],
    ["sin(k + sin(x + k))", "sin(k + sin(x + k))", "sin(x + k)"],
    ["sin(k/(pi + y))", "sin(k/(pi + y))"],
    ["exp((x + k)/(1 + k + y)) + 1/(1 + k)", "exp((x + k)/(1 + k + y))"],
]

# Replacements in the example of docs/proof-format.md.
DYNAMICS = "-x + x^3"
HARMLESS_EDITS = [
    (DYNAMICS, "-x+\\tx^03\\n"), (DYNAMICS, "+-(x) + 1.*x^3/.1e1*x^0"), ("x", "pi"),
    ("x", "sin"), ("x", "\u03b8\u2081"), ('"1/2"', '" + .5e1 / 10."'),
    ('"claim"', '"uses": [], "about": [null, 1.5, 1e999], "claim"'),
]
BAD_EDITS = [(DYNAMICS, DYNAMICS + " + 0*" + formula) for formula in [
    "2x", "x^2^3", "x^-1", "x^1.0", "x^(2)", "x**2", "X", "\u0663", "1_0",
    "1e", "", "(x", "x)", "x/0", "x/(1 - 1)", "abs(x, x)", "x\u00a0", "x^101",
    "x^999999999", "1e999999999", "9" * 5000, "(" * 100_000 + "x",
    "-" * 100_000 + "x", "x*" * 1000 + "x", "((9^100)^100)^100",
    "(x^100)^100"]]
BAD_EDITS += [("[2]", f"[{power}]") for power in [
    "2.0", '"2"', "true", "2e0", "-2", "102", "2" * 5000]]
BAD_EDITS += [('"1/2"', number) for number in [
    '"(1/2)"', '"1/+2"', '"1/0"', '"1/2/1"', "0.5", "null", '"nan"']]
BAD_EDITS += [('"claim"', extra + ', "claim"') for extra in [
    '"about": NaN', '"about": {"a": 1, "a": 2}', '"uses": null',
    '"about": ' + "[" * 100_000, '"about": ' + "[" * 33 + "]" * 33,
    '"about": "\\ud800"', '/* */ "about": 1', '"uses": ["cases"]']]


def example() -> str:
    page = (ROOT / "docs/proof-format.md").read_text(encoding="utf-8")
    return page.split("```json")[1].split("```")[0]


def rejection(data: bytes) -> Rejected | None:
    try:
        check(data)
    except Rejected as error:
        return error
    return None


def broken_rule(data: bytes) -> str:
    error = rejection(data)
    return error.rule if error else "valid"


def ordinary_proof(data: bytes) -> Proof:
    contents = Contents(data)
    return Proof(contents.claims[0], contents.witnesses[0])


def run(command: Sequence[object]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], check=False,
                          capture_output=True, encoding="utf-8", timeout=900)


def run_script(*arguments: object) -> subprocess.CompletedProcess[str]:
    return run([sys.executable, SCRIPT, *arguments])


def first_checker(files: Sequence[bytes]) -> list[dict[str, Any]]:
    """What `roa-certify verify --json` says about each file."""
    command = shlex.split(os.environ.get("ROA_CERTIFY", ""))
    if not command:
        raise AssertionError("Set ROA_CERTIFY to the roa-certify command.")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{i:05}.json") for i in range(len(files))]
        for path, data in zip(paths, files):
            path.write_bytes(data)
        done = run([*command, "verify", "--json", *paths])
    results = {result["input"]: result for result in json.loads(done.stdout)}
    return [results[str(path)] for path in paths]


def strings(value: Any) -> Iterator[tuple[Any, Any]]:
    """The container and key of each string or integer in a JSON value."""
    keys = list(value) if isinstance(value, dict) else range(len(value))
    for key in keys:
        if isinstance(value[key], (dict, list)):
            yield from strings(value[key])
        elif not isinstance(value[key], bool):
            yield value, key


def mutate_one_number(data: bytes, rng: random.Random) -> tuple[str, bytes]:
    proof = json.loads(data)
    number = re.compile(rf"(?<![\w.]){DECIMAL}")
    witness = proof["witness"]
    if isinstance(witness, list):
        witness = rng.choice(witness)
    entries = witness.get("approximations") or witness.get("surrogates")
    part = rng.choice([proof["claim"], witness, entries or witness])
    holder, key = rng.choice([(holder, key) for holder, key in strings(part)
                              if number.search(str(holder[key]))])
    old = holder[key]
    if isinstance(old, int):
        holder[key] += rng.choice([-2, -1, 1, 2])
    else:
        found = rng.choice(list(number.finditer(old)))
        value = Fraction(found[0])
        value = rng.choice([value + 1, value * 3, value * Fraction(7, 10),
                            value + Fraction(1, 10**20), -value, value * 0])
        with decimal.localcontext() as context:
            context.prec = 100
            text = decimal.Decimal(value.numerator) / value.denominator
        holder[key] = f"{old[:found.start()]}{text}{old[found.end():]}"
    change = f"{key}: {str(old)[:60]} to {str(holder[key])[:60]}"
    return change, json.dumps(proof).encode()


# A vacuous proof compares the two checkers' obligations, term by term. Its
# two parameter constraints sum to -1, and with them any polynomial has a
# certificate. So we can write one for each obligation that the Python checker
# derives, and the other checker accepts it only if it derives the same.
# A set has no such hypotheses, so its first two polynomials must sum to -1.

def vacuous_terms(system: ExtendedSystem, p: Poly, group: str) -> list[dict[str, Any]]:
    """Terms that sum to p, with its symbols rounded to 40 decimals. The group's first two hypotheses sum to -1."""
    space, claim = system.space, system.proof.claim
    names = [f"({x} - ({a}))" for x, a in zip(claim.states, claim.anchor)]
    names += claim.parameters
    calls = range(len(system.proof.approximations))
    bounds = [f"min.{kind}.{i}" for kind in ("remainder", "offset")
              for i in calls]
    names += system.proof.errors
    shifted = [variable(j) - constant(j >= len(names))
               for j in range(space.first_symbol)]
    rounded = combine(
        (round(space.enclose(c).middle(), 40) if c.degree
         else c.coefficient(0), Poly({m: 1}))
        for m, c in p.split(space.variables).items())
    terms = []
    for m, c in rounded.at(shifted, ONE).split(
            mask(len(names), len(bounds))).items():
        times = [name for name, e in
                 zip(bounds, exponents(m)[len(names):])
                 for _ in range(e)]
        text = " + ".join("*".join(
            [f"({c.coefficient(n)})"]
            + [f"{x}^{e}" for x, e in zip(names, exponents(n)) if e])
            for n in c.terms)
        # c = (c + 1)^2 / 4 + (-1) (c - 1)^2 / 4
        parts: list[tuple[str, list[str]]] = [
            ("+", []), ("-", [f"{group}.0"]), ("-", [f"{group}.1"])]
        terms += [{"times": times + extra, "basis": [f"{text} {sign} 1"],
                   "gram": [["1/4"]]} for sign, extra in parts]
    return terms


def vacuous_proof(claim: dict[str, Any], approximations: list[dict[str, Any]],
                  surrogates: Sequence[dict[str, Any]] = (), **keys: object) -> bytes:
    """Completes a claim in x, y and k, and a witness with further keys. It lacks certificates if lifting fails."""
    anchor = claim.get("anchor", claim.get("equilibrium", ["0", "0"]))
    ball = f"(x - ({anchor[0]}))^2 + (y - ({anchor[1]}))^2"
    claim = {"states": ["x", "y"], "lyapunov": f"(2 + k)*({ball})",
             "parameters": [{"name": "k", "min": "0.25", "max": "0.5"}],
             "parameterConstraints": ["8*k - 3.5", "2.5 - 8*k"],
             "region": {"pieces": [ball, "(x - y)/100"], "level": "0.25",
                        "bound": "0.25"}, **claim}
    certificates: dict[str, Any] = {}
    witness: dict[str, Any] = {"approximations": approximations, "obligations": certificates, **keys}
    if "movingEquilibrium" in claim:
        witness["sizes"] = ["0.7", "3"]
    proof = {"format": "roa-proof/1", "claim": claim, "witness": witness}
    Work.left = 1_000_000  # A larger claim would slow the tests.
    try:
        uses = read_claim(Field(claim, "")).uses
        if surrogates:
            witness["surrogates"] = surrogates
            uses.add("surrogates")
        proof["uses"] = sorted(uses)
        system = ExtendedSystem(ordinary_proof(json.dumps(proof).encode()))
        n = len(system.proof.claim.states)
        for name, obligation in obligations(system):
            certificate: dict[str, Any] = {"free": "x"} if obligation.free else {}
            system.proof.certificates[name] = Certificate(
                Field({**certificate, "terms": []}, ""), lambda text: Field(text, "").polynomial("x"))
            # Each hypothesis gets a weight of its own, so its value counts.
            weights = {h: i + 1 for i, h in enumerate(obligation.hypotheses)}
            rest = obligation.target() - combine(
                (w, obligation.hypotheses[h]) for h, w in weights.items())
            if obligation.strict or obligation.side and uses & INEXACT:
                certificate |= {"margin": "1e-9", "powers": [0] * n}
                # Each state and each error adds to the margin.
                rest -= constant(Fraction(n + sum(h.startswith("error.") for h in weights), 10**9))
            group = "where" if name.startswith("contains.") else "constraint"
            certificate["terms"] = [
                *vacuous_terms(system, system.space.simplify(rest), group),
                *({"times": [h], "basis": ["1"], "gram": [[str(w)]]}
                  for h, w in weights.items())]
            certificates[name] = certificate
        certificates["bounded"] = {"terms": [
            {"times": ["region.0"], "basis": ["1"], "gram": [["1"]]}]}
    except Rejected:
        certificates.clear()
    return json.dumps(proof).encode()


def approximation(term: str, order: int = 1, q: Sequence[str] = ("0", "1")
                  ) -> dict[str, Any]:
    low, high = {"log": ("0.5", "5"), "sqrt": ("0.5", "5"),
                 "tan": ("-1", "1.1")}.get(term.split("(")[0], ("-2", "3.5"))
    return {"term": term, "low": low, "high": high, "order": str(order),
            "coefficients": list(q), "remainder": "100"}


def limit_proof(limit: str, entries: list[dict[str, Any]]) -> bytes:
    return vacuous_proof({"equilibrium": ["0", "0"], "dynamics": ["-x", "-y"],
                          "within": [{"name": "", "holds": limit}]}, entries)


def sampled_remainder(entry: dict[str, Any]) -> float:
    """The least remainder for order 1 or 2, by finite differences."""
    def error(u: float) -> float:
        value: float = getattr(math, entry["term"].split("(")[0])(u)
        return value - sum(float(c) * u ** j
                           for j, c in enumerate(entry["coefficients"]))

    low, high, h = float(entry["low"]), float(entry["high"]), 1e-4
    return max(abs((error(u + h) - error(u - h)) / (2 * h)
                   if entry["order"] == "1" else
                   (error(u + h) - 2 * error(u) + error(u - h)) / (2 * h * h))
               for u in (low + (high - low) * i / 1000 for i in range(1001)))


def random_formula(rng: random.Random, depth: int, calls: list[str]) -> str:
    if depth == 0:
        return rng.choice(["x", "x", "y", "k", "2", "0.5", "pi", "(x + k)",
                           "(1 + y)", "(x + pi/3)", "sqrt(2)", "(2 - x*y)"])
    shape = rng.choice([
        "({} + {})", "({} - {})", "({}*{})", "({}/{})", "({}/{})", "(-{})",
        "({}^2)", "abs({})", "max({}, {})", "min({}, {})", "sat({}, {})",
        "sat({}, {}, {})", *(f + "({})" for f in SMOOTH)])
    text = shape.format(*(random_formula(rng, rng.randrange(depth), calls)
                          for _ in range(shape.count("{}"))))
    if shape[:-4] in SMOOTH and re.search(r"\b[xyk]\b", text):
        calls += [] if text in calls else [text]
    return text


def random_proof(rng: random.Random) -> tuple[str, bytes]:
    calls: list[str] = []
    f, limit = random_formula(rng, 3, calls), random_formula(rng, 4, calls)
    claim = rng.choice([
        {"equilibrium": ["0", "0"]}, {"equilibrium": ["1", "1/2"]},
        {"equilibrium": ["pi/4", "sqrt(2) - 1"], "anchor": ["0.785", "0.41"]},
        {"equilibrium": ["1", "0.5"], "equilibriumRadius": ["1e-30", "0"]}])
    x, y = claim["equilibrium"]
    dynamics = [f"(y - ({y}))*{f} - 2*(x - ({x}))", f"({y} - y)/3"]
    rest: dict[str, Any] = {"rationalLyapunov": rng.random() < 0.3}
    if rng.random() < 0.3:
        dynamics = ["x + " + dynamics[0], "y + " + dynamics[1]]
        rest = {"time": "discrete"}
    rest |= {"dynamics": dynamics, "within": [{"name": "", "holds": limit}]}
    entries = [approximation(call, rng.choice([1, 1, 2, 3]),
                             ["0.5", "1", "-0.25"][:rng.randrange(4)])
               for call in calls]
    return json.dumps([claim, rest, entries]), vacuous_proof(
        {**claim, **rest}, entries)


class Comparison(unittest.TestCase):
    def agree(self, cases: Sequence[tuple[str, bytes]]) -> list[str]:
        """Asserts that the verdicts are the same, and returns ours."""
        rules, differences = [], []
        for (name, data), theirs in zip(
                cases, first_checker([data for _, data in cases])):
            error = rejection(data)
            rules.append(error.rule if error else "valid")
            if theirs["verdict"] != ("invalid" if error else "valid"):
                differences.append(f"{name}\n  Python: {rules[-1]} {error}"
                                   f"\n  C#: {theirs['summary']}")
        if differences:
            self.fail("The checkers differ:\n" + "\n".join(differences))
        return rules

    def expect(self, cases: Sequence[tuple[str, bytes]]) -> None:
        """Each file comes with its rule."""
        named = [(f"{i}: {json.loads(data)['claim']}", data) for i, (_, data) in enumerate(cases)]
        self.assertEqual(self.agree(named), [rule for rule, _ in cases])


class BothCheckers(Comparison):
    def accept(self, paths: Sequence[Path]) -> None:
        rules = self.agree([(str(p), p.read_bytes()) for p in paths])
        self.assertEqual(set(rules), {"valid"})

    def test_valid_proofs_are_accepted(self) -> None:
        self.accept(VALID)

    @unittest.skipUnless(os.environ.get("ROA_FRESH_PROOFS"), "no folder named")
    def test_fresh_proofs_are_accepted(self) -> None:
        self.accept(
            sorted(Path(os.environ["ROA_FRESH_PROOFS"]).rglob("*.json")))

    def test_forged_proofs_are_rejected(self) -> None:
        rules = self.agree([(p.name, p.read_bytes()) for p in FORGED])
        self.assertTrue(rules)
        self.assertNotIn("valid", rules)

    def test_one_changed_number_gets_one_verdict(self) -> None:
        rng, cases = random.Random(SEED), []
        for path in VALID:
            data = path.read_bytes()
            for _ in range(40 if len(data) < 10_000 else 4):
                change, mutant = mutate_one_number(data, rng)
                cases.append((f"{path.name}, {change}", mutant))
        self.assertLessEqual(
            {"valid", "Identity", "Residual", "Approximation", "Equilibrium",
             "GramSemidefinite", "Powers", "SurrogateShape", "Surrogate", "Curve"}, set(self.agree(cases)))

    def test_random_formulas_get_the_same_obligations(self) -> None:
        rng = random.Random(SEED)
        rules = self.agree([random_proof(rng) for _ in range(100)])
        self.assertGreater(rules.count("valid"), 50)

    def test_corners_of_lifting_get_the_same_obligations(self) -> None:
        cases = [(limit, limit_proof(limit, [
            approximation(call, q=["1", "1", "1", "0"]) for call in calls]))
            for limit, *calls in CORNERS]
        self.assertEqual(set(self.agree(cases)), {"valid"})

    def test_a_call_has_exactly_one_approximation(self) -> None:
        cases = [(limit, limit_proof(limit, list(map(approximation, calls))))
                 for limit, *calls in [
                     ["sin(x) + sin(-x)", "sin(x)", "sin(-x)"],
                     ["sin(x)", "sin(x)", "sin(x)"], ["exp(x)", "exp(-x)"],
                     ["sin(x - pi)", "sin(x + -pi)"], ["sin(1)", "sin(1)"]]]
        self.assertEqual(set(self.agree(cases)), {"Lifting"})

    def test_a_remainder_must_cover_the_sampled_error(self) -> None:
        rng, cases = random.Random(SEED), []
        for name in SMOOTH:
            for order in (1, 2):
                q = [rng.randrange(-9, 10) / 8 for _ in range(5)]
                entry = approximation(f"{name}(x)", order, list(map(str, q)))
                worst = sampled_remainder(entry)
                cases += [(f"{entry}, {factor}", limit_proof(entry["term"], [
                    {**entry, "remainder": str(worst * factor)}]))
                    for factor in (1.01, 0.99)]
        self.assertEqual(self.agree(cases), ["valid", "Approximation"] * 16)

    def test_form_and_encoding_get_one_verdict(self) -> None:
        text = example()
        good = [(name, (mark + text.replace("\n", "\r\n")).encode(name))
                for name in ("utf-8", "utf-16-le", "utf-16-be")
                for mark in ("", "\ufeff")]
        good += [(new, text.replace(old, new).encode())
                 for old, new in HARMLESS_EDITS]
        bad = [(new[:80], text.replace(old, new).encode())
               for old, new in BAD_EDITS]
        bad.append(("utf-32", text.encode("utf-32")))
        rules = self.agree(good + bad)
        self.assertEqual([rule == "valid" for rule in rules],
                         [True] * len(good) + [False] * len(bad))


class SecondChecker(unittest.TestCase):
    def test_forged_proofs_break_their_own_rule(self) -> None:
        table = (ROOT / "tests/proofs/forged/reasons.tsv").read_text("utf-8")
        rows = {name: row for line in table.splitlines()[1:]
                for name, *row in [line.split("\t")]}
        self.assertEqual(sorted(rows), sorted(path.name for path in FORGED))
        for path in FORGED:
            rule, obligation, _ = rows[path.name]
            error = rejection(path.read_bytes())
            assert error, path.name
            self.assertEqual(error.rule, rule, path.name)
            if obligation != "-":
                self.assertEqual(error.obligation, obligation, path.name)

    def test_exit_codes(self) -> None:
        cases: list[tuple[int, Sequence[object]]] = [
            (0, VALID[:2]), (1, [FORGED[0], VALID[0]]), (2, []), (2, [ROOT]),
            (2, [ROOT / "missing.json", FORGED[0]]), (2, ["-z", VALID[0]])]
        for code, arguments in cases:
            done = run_script(*arguments)
            self.assertEqual(done.returncode, code, arguments)
            self.assertNotIn("Traceback", done.stderr)

    def test_text_from_the_file_is_harmless(self) -> None:
        name = json.dumps("\x1b[2J\n<b>\u202e a.cs(1,1): error X1: ##[error]")
        text = example()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof.json")
            for old, new in [
                    ('"x"', name), (f'"{DYNAMICS}"', name), ('"region.0"', name),
                    ('"level"', name + ': 1, "level"'),
                    ('"bounded"', name + ': {"terms": []}, "bounded"'),
                    ('"claim"', f'{name}: 1, {name}: 1, "claim"')]:
                path.write_text(text.replace(old, new), encoding="utf-8")
                done = run_script(path)
                self.assertEqual(done.returncode, 1)
                self.assertRegex(done.stdout, r"\A[ -~]+\n\Z")
                self.assertNotRegex(done.stdout, "<b>|: error|X1:|##")

    def test_success_shows_lookalike_names_and_empty_claims(self) -> None:
        def says(data: bytes) -> str:
            return " ".join(describe(check(data)))

        cyrillic = says(example().replace("x", "\u0445").encode())
        self.assertIn("States: \\u{445}", cyrillic)
        self.assertNotIn("the claim is empty", cyrillic)
        self.assertIn("the claim is empty", says(limit_proof("x", [])))

    def test_a_short_file_gets_little_work(self) -> None:
        proof = json.loads(example())
        proof["claim"].update(states=list("xabcd"), equilibrium=["0"] * 5,
                              dynamics=["(x + a + b + c + d)^100"] * 5)
        self.assertEqual(broken_rule(json.dumps(proof).encode()), "Limit")

    def test_padding_buys_no_work(self) -> None:
        def padded(gram: list[list[str]], size: int) -> str:
            proof = json.loads(example())
            proof["claim"].update(states=list("xabcd"), equilibrium=["0"] * 5,
                                  dynamics=["(x + a + b + c + d)^30"] * 5)
            proof["about"] = " " * 1_000_000
            proof["witness"]["obligations"]["bounded"]["terms"].append(
                {"basis": ["1"] * size, "gram": gram})
            return broken_rule(json.dumps(proof).encode())

        self.assertEqual(padded([["0"] * 300] * 300, 1), "GramShape")
        self.assertEqual(padded([["0"] * 300] * 300, 300), "Limit")
        self.assertEqual(padded([["1"] * 300] * 300, 300), "Limit")

    def test_a_shorthand_is_expanded_only_if_it_is_used(self) -> None:
        for entry, rule in [("0", "valid"), ("1", "Limit")]:
            proof = json.loads(example())
            proof["witness"]["let"] = {"s": "(x^100)^100"}
            proof["witness"]["obligations"]["bounded"]["terms"].append(
                {"basis": ["s"], "gram": [[entry]]})
            self.assertEqual(broken_rule(json.dumps(proof).encode()), rule)

    def test_damaged_files_get_a_verdict(self) -> None:
        rng, rules = random.Random(SEED), set()
        small = [data for path in VALID + FORGED
                 if len(data := path.read_bytes()) < 5000]
        junk: list[object] = [
            None, True, 0, [], {}, [[]], [""], "", "0", "-1", "x", "1e1000",
            "1e-1000", "1/x", "sin(x)", "tan(pi/2)", "sqrt(-1)", "log(x)",
            "exp(1e9)", "abs(x)", "pi", "atan(1e999)", "sin(1e999)", "0/0"]
        for _ in range(1000):
            data = rng.choice(small)
            proof = json.loads(data)
            holder, key = rng.choice(list(strings(proof)))
            holder[key] = rng.choice(junk)
            at = rng.randrange(len(data))
            rules.add(broken_rule(json.dumps(proof).encode()))
            rules.add(broken_rule(data[:at] + rng.randbytes(rng.randrange(2))
                                  + data[at + rng.randrange(1, 9):]))
        self.assertLessEqual({"Malformed", "Identity", "Lifting"}, rules)


class Mathematics(unittest.TestCase):
    def setUp(self) -> None:
        Work.left = MAX_STEPS
        self.rng = random.Random(SEED)

    def test_pi_has_its_known_digits(self) -> None:
        low = Fraction("3.14159265358979323846264338327950288419716939937510")
        self.assertTrue(low < PI.low < PI.high
                        < low + Fraction(1, 10**50))

    def test_enclosures_hold_the_values_of_the_decimal_module(self) -> None:
        context = decimal.Context(prec=120)
        for _ in range(100):
            x = decimal.Decimal(self.rng.randrange(1, 10**6)).scaleb(
                -self.rng.randrange(3, 9))
            for name, value in [("exp", context.exp(x)),
                                ("log", context.ln(x)),
                                ("sqrt", context.sqrt(x))]:
                found = enclose_call(name, Interval(Fraction(x)))
                self.assertTrue(found.low <= Fraction(value) <= found.high)
                self.assertLess(found.high - found.low, found.size() / 2**150)

    def test_sine_and_cosine_hold_their_exact_series(self) -> None:
        for _ in range(20):
            x = Fraction(self.rng.randrange(-200, 200), 10)
            for first, function in enumerate([cos, sin]):
                value = sum((-1) ** (n // 2) * x ** n / math.factorial(n)
                            for n in range(first, 250, 2))
                found = function(Interval(x))
                self.assertTrue(found.low <= value <= found.high)
                self.assertLess(found.high - found.low, Fraction(1, 2**150))

    def test_ranges_and_slopes_hold_floating_point_samples(self) -> None:
        for name in list(SMOOTH) * 30:
            low = Fraction(self.rng.randrange(-800, 800), 100)
            high = low + Fraction(self.rng.randrange(400), 100)
            try:
                box = taylor_box(name, Interval(low, high))
            except Rejected:
                pole = (math.floor(low / math.pi + 0.5)
                        != math.floor(high / math.pi + 0.5))
                self.assertTrue(name in ("log", "sqrt") and low <= 0
                                or name == "tan" and pole)
                continue
            f, h = getattr(math, name), 1e-4
            x = self.rng.uniform(float(low), float(high))
            samples = [f(x), (f(x + h) - f(x - h)) / (2 * h),
                       (f(x + h) - 2 * f(x) + f(x - h)) / (2 * h * h)]
            for p, value in zip(taylor(F, 3, name), samples):
                found, slack = box.enclose(p), 1e-3 * (1 + abs(value))
                self.assertTrue(
                    found.low - slack <= value <= found.high + slack, name)

    def test_semidefinite_means_no_negative_principal_minor(self) -> None:
        def minor(a: list[list[int]], rows: Sequence[int],
                  columns: Sequence[int]) -> int:
            return 1 if not rows else sum(
                (-1) ** (j % 2) * a[rows[0]][c]
                * minor(a, rows[1:], [k for k in columns if k != c])
                for j, c in enumerate(columns))

        verdicts = set()
        for _ in range(500):
            n, rank = self.rng.randint(1, 5), self.rng.randint(1, 6)
            b = [[self.rng.randint(-2, 2) for _ in range(rank)]
                 for _ in range(n)]
            scale = self.rng.choice([1, 10**80])
            a = [[scale * sum(x * y for x, y in zip(p, q)) for p in b]
                 for q in b]
            i, j = self.rng.randrange(n), self.rng.randrange(n)
            a[i][j] = a[j][i] = a[i][j] + self.rng.randint(-1, 1)
            expected = all(minor(a, rows, rows) >= 0
                           for size in range(1, n + 1)
                           for rows in combinations(range(n), size))
            self.assertEqual(is_semidefinite(a), expected, a)
            verdicts.add(expected)
        self.assertEqual(verdicts, {True, False})


if __name__ == "__main__":
    unittest.main()
