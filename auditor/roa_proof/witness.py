"""The witness: certificates and shorthands, for one claim."""
from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Callable, NamedTuple

from .claim import INEXACT, Claim, check_names
from .file import NO_ENTRIES, NO_ITEMS, Field
from .formulas import Node, expand
from .limits import MAX_APPROXIMATIONS, MAX_GRAM, MAX_STEPS, MAX_SURROGATES, Work
from .polynomials import Poly, constant, held, variable
from .rejection import harmless, require

if TYPE_CHECKING:
    from .extensions.approximations import Approximation
    from .extensions.surrogates import Surrogate


class Term(NamedTuple):
    times: list[str]
    basis: list[Node]
    gram: list[list[Fraction]]

    def entries(self) -> int:
        return sum(sum(map(bool, row)) for row in self.gram)


class Decay(NamedTuple):
    """V starts at most at `high`, falls at this rate, and is above `low` outside the inner set."""

    rate: Fraction
    low: Fraction
    high: Fraction


class Certificate:
    def __init__(self, field: Field, read: Callable[[str], Node]) -> None:
        entry = field.record("terms", "margin powers free")
        field.expect(("margin" in entry) == ("powers" in entry), "must have both margin and powers, or neither")
        self.margin = entry["margin"].number() if "margin" in entry else None
        self.powers = [k.integer() for k in entry.get("powers", NO_ITEMS).items()]
        self.free = read(entry["free"].text()) if "free" in entry else None
        self.terms: list[Term] = []
        for item in entry["terms"].items():
            term = item.record("basis gram", "times")
            basis = term["basis"].items()
            rows = term["gram"].items()
            item.expect(max(len(basis), len(rows)) <= MAX_GRAM, "is too large")
            times = [name.text() for name in term.get("times", NO_ITEMS).items()]
            polynomials = [read(b.text()) for b in basis]
            gram = [row.row() for row in rows]
            self.terms.append(Term(times, polynomials, gram))


class Shorthands(dict[str, Poly]):
    """The value of each name. A shorthand is expanded when first used."""

    def __init__(self, values: dict[str, Poly], nodes: dict[str, Node]) -> None:
        super().__init__(values)
        self.nodes = nodes

    def __missing__(self, name: str) -> Poly:
        self[name] = expand(self.nodes[name], self)
        held(self.values())
        return self[name]


def read_approximations(field: Field, claim: Claim) -> list[Approximation]:
    entries = field.items()
    require(len(entries) <= MAX_APPROXIMATIONS, "Malformed", "too many approximations")
    if not entries:
        return []
    with Work.grant(MAX_STEPS):  # The file does not pay for the tables that an import computes.
        from .extensions.approximations import Approximation
    return [Approximation(entry, claim) for entry in entries]


def read_surrogates(field: Field, claim: Claim) -> list[Surrogate]:
    with Work.grant(MAX_STEPS):  # As for approximations.
        from .extensions.surrogates import Surrogate
    return [Surrogate(entry, claim) for entry in field.some_items(MAX_SURROGATES)]


def uses_of(claim: Claim, witness: Field) -> set[str]:
    return claim.uses | {"surrogates"} if "surrogates" in witness.entries() else claim.uses


def ordinary_claim(claim: Claim, witness: Field) -> Claim:
    if not claim.moving:
        return claim
    with Work.grant(MAX_STEPS):  # As for approximations.
        from .extensions.deviations import in_deviations
    return in_deviations(claim, witness)


def reduced_claim(claim: Claim, witness: Field) -> Claim:
    if not claim.sampling:
        return claim
    with Work.grant(MAX_STEPS):  # As for approximations.
        from .extensions.sampling import as_flows_and_jumps
    witness.expect("tube" in witness.entries(), "lacks tube")
    return as_flows_and_jumps(claim, claim.sampling, witness.entries()["tube"])


def read_decay(field: Field) -> Decay:
    entry = field.record("rate low high")
    return Decay(entry["rate"].positive(), entry["low"].positive(), entry["high"].positive())


class Proof:
    """An ordinary proof: it has no cells, and its equilibrium does not move.

    The witness is for `claim`. That differs from `stated` only for a sampled loop, where it has flows and jumps.
    The variables are d, the parameters, then the surrogates' errors.
    """

    def __init__(self, written: Claim, field: Field) -> None:
        self.stated = ordinary_claim(written, field)
        self.claim = claim = reduced_claim(self.stated, field)
        self.uses = uses_of(claim, field)
        needs = {"sizes": written.moving, "tube": claim.sampling, "inner": claim.target, "decay": claim.deadlines()}
        required = " ".join(["obligations", *(key for key in needs if needs[key])])
        witness = field.record(required, "let approximations surrogates" + (" reach" if self.uses & INEXACT else ""))
        self.inner = witness["inner"].polynomial(filter(None, [*claim.states, claim.clock])) if claim.target else None
        self.decay = read_decay(witness["decay"]) if "decay" in witness else None
        self.reach = [r.number() for r in witness.get("reach", NO_ITEMS).items()]
        if "reach" in witness:
            require(len(self.reach) == len(claim.states), "Malformed", "reach needs one number for each state")
        self.approximations = read_approximations(witness.get("approximations", NO_ITEMS), claim)
        self.surrogates = read_surrogates(witness["surrogates"], claim) if "surrogates" in witness else []
        self.at_anchor = self.at([constant(a) for a in claim.anchor])
        shorthands = witness.get("let", NO_ENTRIES).entries()
        error_names = [entry.name for entry in self.surrogates]
        check_names(claim.names + list(shorthands), [*claim.signals, *error_names])
        self.errors = {name: variable(len(claim.names) + i) for i, name in enumerate(error_names)}
        definitions = {name: field.polynomial(claim.names) for name, field in shorthands.items()}
        self.values = Shorthands(self.at_anchor | self.errors, definitions)

        @lru_cache(maxsize=None)
        def read(text: str) -> Node:
            field = Field(text, f'"{harmless(text)}"')
            return field.polynomial([*claim.names, *shorthands, *error_names])

        self.certificates = {name: Certificate(field, read) for name, field in witness["obligations"].entries().items()}

    def at(self, point: list[Poly], moving: bool = True) -> dict[str, Poly]:
        """The value of each name at x = point + d, or at the point itself."""
        values = {x: variable(j) for j, x in enumerate(self.claim.names)}
        for name, start in zip(self.claim.states, point):
            values[name] = start + values[name] if moving else start
        return values
