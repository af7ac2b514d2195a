"""Settling: the obligations by which solutions enter the target and stay, and the rule Time."""
from __future__ import annotations

from fractions import Fraction
from functools import partial
from math import floor

from ..claim import Claim, Starts
from ..formulas import Node, expand
from ..obligations import Named, Obligation, Obligations, known, numbered
from ..polynomials import Poly, constant, held
from ..rejection import require
from ..system import Flow, System
from ..witness import Decay
from .functions import enclose_call
from .intervals import Interval
from .substitution import inequalities


def check_time(claim: Claim, decay: Decay) -> None:
    """V has time to fall from high to low."""
    deadline = min(claim.deadlines())
    needed = enclose_call("log", Interval(decay.high / decay.low))
    if claim.discrete:
        fall = enclose_call("log", Interval(1 + decay.rate)).scaled(floor(deadline))
    else:
        fall = Interval(decay.rate * deadline)
    require(needed.high <= fall.low, "Time", "the decay is not shown to be fast enough for the least `by`")


class Settling(Obligations):
    """The inner set is where q >= 0. It lies in the target, no solution leaves it, and outside it V falls."""

    def __init__(self, system: System, inner: Node, target: Starts) -> None:
        super().__init__(system)
        self.q = expand(inner, self.proof.at_anchor)
        self.target = held(expand(g, self.proof.at_anchor) for g in target.where)
        self.decay = self.proof.decay

    def levels(self) -> Named:
        if self.decay:
            above_low = self.v - constant(self.decay.low)
            yield "positive", Obligation(known(above_low), self.inside | {"outside": -self.q}, strict=True, flat=True)
        for j, g in enumerate(self.target):
            yield f"inside.{j}", Obligation(self.q.__neg__, self.inside | {"beyond": -g}, strict=True, flat=True)

    def progress(self, flow: Flow, given: dict[str, Poly]) -> Named:
        q = self.system.before(self.q, flow)
        name = f"settled{flow.suffix}"
        hypotheses = given | numbered("target", self.target) | ({"inner": q} if flow.is_jump else {})
        stays = partial(self.invariance, self.q, flow, name)
        yield name, Obligation(stays, hypotheses, strict=True, free=not flow.is_jump, flat=True)
        falls = partial(self.decrease, flow)
        yield f"decreasing{flow.suffix}", Obligation(falls, given | {"outside": -q}, strict=True, flat=True)

    def decrease(self, flow: Flow) -> Poly:
        """A step in discrete time and a flow must bring the decay. The jump at a sample takes no time."""
        plain = self.system.decrease(self.v, flow)
        rate = self.decay.rate if self.decay else Fraction(0)
        if not rate or flow.is_jump and self.claim.sampling:
            return plain
        v = self.v.at(flow.field, flow.denominator) if flow.is_jump else self.v * flow.denominator
        return plain - v.scaled(rate)

    def sets(self) -> Named:
        yield from super().sets()
        if not self.decay:
            return
        proof = self.proof
        room = constant(self.decay.high) - expand(proof.stated.lyapunov, proof.at_anchor)
        for k, entry in enumerate(self.claim.contains):
            if entry.by:
                where = held(expand(g, proof.at_anchor) for g in inequalities(entry, proof.stated.states))
                yield f"ceiling.{k}", Obligation(known(room), numbered("where", where) | self.parameters, strict=False)
