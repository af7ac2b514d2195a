"""Obligations: the inequalities that the claim needs."""
from __future__ import annotations

from functools import partial
from typing import Callable, Iterable, Iterator, NamedTuple

from .formulas import expand
from .limits import MAX_OBLIGATIONS, MAX_STEPS, Work
from .polynomials import ONE, ZERO, Poly, constant, held, total, variable
from .rejection import harmless, require
from .system import Flow, System


class Obligation(NamedTuple):
    """The target is >= 0 wherever all the hypotheses are."""

    target: Callable[[], Poly]  # It is expanded only for its certificate.
    hypotheses: dict[str, Poly]
    strict: bool
    side: bool = False  # It is a side condition.
    free: bool = False  # Its certificate may have `free`.
    flat: bool = False  # Its margin must be constant.


Named = Iterator[tuple[str, Obligation]]


def numbered(prefix: str, polys: Iterable[Poly]) -> dict[str, Poly]:
    return {f"{prefix}.{j}": p for j, p in enumerate(polys)}


def known(p: Poly) -> Callable[[], Poly]:
    return lambda: p


def parameter_hypotheses(system: System, remainders: dict[str, Poly]) -> dict[str, Poly]:
    claim = system.proof.claim
    values = system.plain
    ranges = {name: (values[name], constant(low), constant(high)) for name, (low, high) in claim.parameters.items()}
    ranges |= {name: (w, -ONE, ONE) for name, w in remainders.items()}
    result = numbered("constraint", (expand(c, values) for c in claim.constraints))
    for name, (value, low, high) in ranges.items():
        result[f"min.{name}"] = value - low
        result[f"max.{name}"] = high - value
    return result


class Obligations:
    """Derives them from the claim. The witness gives only the free p_i."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.proof = proof = system.proof
        self.claim = claim = proof.claim
        self.flows, self.conditions, remainders = system.expand_claim()
        self.level = level = constant(claim.level)
        at_star = proof.at(system.star)
        # A gap is the level less a piece. The two lists differ only if x* is not the anchor.
        self.anchor_gaps = held(level - expand(piece, proof.at_anchor) for piece in claim.pieces)
        self.gaps = [level - system.simplify(expand(piece, at_star)) for piece in claim.pieces]
        self.v = expand(claim.lyapunov, proof.at_anchor)
        self.parameters = parameter_hypotheses(system, remainders)
        self.inside = numbered("region", self.gaps) | self.parameters
        self.actives = [{} if claim.discrete else self.active(i) for i in range(len(self.gaps))]

    def __iter__(self) -> Named:
        yield from self.bounds()
        for index, flow in enumerate(self.flows):
            region = numbered("region", (self.system.before(gap, flow) for gap in self.gaps))
            given = self.inside | region | numbered("guard", flow.guards) | flow.errors
            yield from self.invariants(flow, given)
            if index == 0:
                yield from self.levels()
            yield from self.progress(flow, given)
        yield from self.sets()
        for name, (target, guards, strict, errors) in self.conditions.items():
            hypotheses = self.inside | numbered("guard", guards) | errors
            yield name, Obligation(known(target), hypotheses, strict, side=True, flat=strict)

    def active(self, i: int) -> dict[str, Poly]:
        return {f"active.{j}": other - self.gaps[i] for j, other in enumerate(self.gaps) if j != i}

    def free(self, name: str) -> Poly:
        node = self.proof.certificates[name].free
        return expand(node, self.proof.values) if node else ZERO

    def invariance(self, gap: Poly, flow: Flow, name: str) -> Poly:
        return self.system.invariance(gap, flow, self.free(name))

    def rational(self, flow: Flow, name: str) -> Poly:
        return self.system.decrease(self.v, flow) + self.v * self.free(name)

    def bounds(self) -> Named:
        claim = self.claim
        region = numbered("region", self.anchor_gaps)
        if claim.clock:
            region |= {name: self.parameters[name] for name in (f"min.{claim.clock}", f"max.{claim.clock}")}
        squared_distance = total(variable(j) ** 2 for j in range(len(claim.states)))
        yield "bounded", Obligation(known(constant(claim.bound) - squared_distance), region, strict=False)
        for j, reach in enumerate(self.proof.reach):
            target = constant(reach**2) - variable(j) ** 2
            yield f"reach.{j}", Obligation(known(target), region, strict=False)

    def invariants(self, flow: Flow, given: dict[str, Poly]) -> Named:
        flat = bool(self.claim.sampling or self.claim.target)
        for i, gap in enumerate(self.gaps):
            name = f"invariant.{i}{flow.suffix}"
            hypotheses = given if flow.is_jump else given | self.actives[i]
            target = partial(self.invariance, gap, flow, name)
            yield name, Obligation(target, hypotheses, strict=True, free=not flow.is_jump, flat=flat)
            if self.claim.rational:
                target = partial(self.rational, flow, name)
                yield f"rational.{i}{flow.suffix}", Obligation(target, hypotheses, strict=True)

    def levels(self) -> Named:
        """Those about V that do not depend on the dynamics."""
        yield "positive", Obligation(known(self.v), self.inside, strict=True)

    def progress(self, flow: Flow, given: dict[str, Poly]) -> Named:
        yield f"decreasing{flow.suffix}", Obligation(partial(self.system.decrease, self.v, flow), given, strict=True)

    def sets(self) -> Named:
        proof = self.proof
        gaps = self.anchor_gaps
        if self.claim.clock:  # The sets lie in the region, which is one slice of the tube.
            gaps = held(self.level - expand(piece, proof.at_anchor) for piece in proof.stated.pieces)
        for k, entry in enumerate(self.claim.contains):
            if entry.point:
                continue
            where = numbered("where", held(expand(g, proof.at_anchor) for g in entry.where))
            for i, gap in enumerate(gaps):
                yield f"contains.{k}.{i}", Obligation(known(gap), where, strict=False)


def obligations(system: System) -> Obligations:
    inner = system.proof.inner
    target = system.proof.claim.target
    if not (inner and target):
        return Obligations(system)
    with Work.grant(MAX_STEPS):  # The file does not pay for the tables that an import computes.
        from .extensions.settling import Settling
    return Settling(system, inner, target)


def match_obligations(system: System) -> dict[str, Obligation]:
    """The obligations, if the witness has exactly their ids."""
    proof = system.proof
    needed: dict[str, Obligation] = {}
    for name, obligation in obligations(system):
        require(len(needed) < MAX_OBLIGATIONS, "Limit", "too many obligations")
        needed[name] = obligation
    for name in proof.certificates:
        require(name in needed, "ExtraObligation", f'"{harmless(name)}" is not an obligation of this claim')
    for name in needed:
        require(name in proof.certificates, "MissingObligation", f"{name} has no certificate")
    return needed
