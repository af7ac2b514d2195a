"""The system of a core proof: polynomial, in continuous time, with a rational equilibrium."""
from __future__ import annotations

from typing import Iterable, NamedTuple

from .formulas import Node, expand, operate
from .limits import Work
from .polynomials import ONE, ZERO, Poly, combine, constant, mask, variable
from .rejection import require
from .witness import Certificate, Proof


class Condition(NamedTuple):
    """A limit, or a side condition: the target is >= 0 where the guards are."""

    target: Poly
    guards: list[Poly]
    strict: bool
    errors: dict[str, Poly] = {}  # The hypotheses error.i of the surrogates so far.


class Flow(NamedTuple):
    """The dynamics field / denominator, where the guards are >= 0. A core proof has one, with no guard."""

    field: list[Poly]
    denominator: Poly
    guards: list[Poly]
    suffix: str
    errors: dict[str, Poly] = {}  # The hypotheses error.i of the case's surrogates.
    is_jump: bool = False  # It gives the next d, in discrete time or at a sample.


class Expansion(NamedTuple):
    """The dynamics and the limits as polynomials in d = x - x*."""

    flows: Iterable[Flow]
    conditions: dict[str, Condition]
    remainders: dict[str, Poly]  # Further variables in [-1, 1]. A core proof has none.


def evaluate(node: Node, values: dict[str, Poly]) -> Poly:
    """Expands the dynamics or a limit. That work has no grant."""
    Work.spend(50)
    if not node.args:
        return expand(node, values)
    args = [evaluate(arg, values) for arg in node.operands()]
    require(node.op != "/" or args[1].terms, "Lifting", "a divisor may be 0")
    return operate(node, args)


class System:
    """The steps that the extensions change, each as the core defines it."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof
        self.d = mask(0, len(proof.claim.states))
        self.star = [constant(a) for a in proof.claim.anchor]
        self.plain = proof.at([ZERO] * len(self.star))

    def simplify(self, p: Poly) -> Poly:
        """The core has no irrational constants to rewrite."""
        return p

    def surely_positive(self, value: Poly) -> bool:
        """For a constant."""
        return value.coefficient(0) > 0

    def check_equilibrium(self) -> None:
        at_star = self.proof.at(self.star, moving=False)
        rates = [evaluate(f, at_star) for f in self.proof.claim.dynamics]
        require(all(rate == ZERO for rate in rates), "Equilibrium", "x* is not shown to be an equilibrium")

    def check_surrogates(self) -> None:
        """The core has none."""

    def expand_claim(self) -> Expansion:
        claim = self.proof.claim
        values = self.proof.at(self.star)
        field = [evaluate(f, values) for f in claim.dynamics]
        limits = {f"within.{k}": Condition(evaluate(g, values), [], False) for k, g in enumerate(claim.limits)}
        return Expansion([Flow(field, ONE, [], "")], limits, {})

    def before(self, p: Poly, flow: Flow) -> Poly:
        """A polynomial where this flow or jump starts. The core has no clock to set."""
        return p

    def rate(self, p: Poly, flow: Flow) -> Poly:
        """The rate of change of a polynomial, times the flow's denominator."""
        return p.along(flow.field)

    def decrease(self, v: Poly, flow: Flow) -> Poly:
        """The target of `decreasing`."""
        return -self.rate(v, flow)

    def invariance(self, gap: Poly, flow: Flow, free: Poly) -> Poly:
        """The target of `invariant.i`, where the gap is the level less piece i."""
        return self.rate(gap, flow) - free * gap

    def margin(self, certificate: Certificate) -> Poly:
        return combine((certificate.margin or 0, variable(j) ** k) for j, k in enumerate(certificate.powers))

    def check_residual(self, residual: Poly, certificate: Certificate) -> None:
        require(not residual.terms, "Identity", "the two sides are not the same polynomial")
