"""Obligations: the inequalities that the claim needs."""
from __future__ import annotations

from functools import partial
from typing import Callable, Iterable, Iterator, NamedTuple

from .formulas import expand
from .limits import MAX_OBLIGATIONS
from .polynomials import ONE, ZERO, Poly, constant, held, total, variable
from .rejection import harmless, require
from .system import Flow, System


class Obligation(NamedTuple):
    """The target is >= 0 wherever all the hypotheses are."""

    target: Callable[[], Poly]  # It is expanded only for its certificate.
    hypotheses: dict[str, Poly]
    strict: bool
    side: bool = False  # It is a side condition.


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


def obligations(system: System) -> Iterator[tuple[str, Obligation]]:
    """Derives them from the claim. The witness gives only the free p_i."""
    proof = system.proof
    claim = system.proof.claim
    flows, conditions, remainders = system.expand_claim()
    level = constant(claim.level)
    at_star = proof.at(system.star)
    # A gap is the level less a piece. The two lists differ only if x* is not the anchor.
    anchor_gaps = held(level - expand(piece, proof.at_anchor) for piece in claim.pieces)
    gaps = [level - system.simplify(expand(piece, at_star)) for piece in claim.pieces]
    v = expand(claim.lyapunov, proof.at_anchor)
    inside = numbered("region", gaps) | parameter_hypotheses(system, remainders)

    def free(name: str) -> Poly:
        node = proof.certificates[name].free
        return expand(node, proof.values) if node else ZERO

    def invariance(gap: Poly, flow: Flow, name: str) -> Poly:
        return system.invariance(gap, flow, free(name))

    def rational(flow: Flow, name: str) -> Poly:
        return system.decrease(v, flow) + v * free(name)

    def active(i: int) -> dict[str, Poly]:
        return {f"active.{j}": other - gaps[i] for j, other in enumerate(gaps) if j != i}

    region = numbered("region", anchor_gaps)
    squared_distance = total(variable(j) ** 2 for j in range(len(claim.states)))
    yield "bounded", Obligation(known(constant(claim.bound) - squared_distance), region, strict=False)
    for j, reach in enumerate(proof.reach):
        target = constant(reach**2) - variable(j) ** 2
        yield f"reach.{j}", Obligation(known(target), region, strict=False)

    actives = [{} if claim.discrete else active(i) for i in range(len(gaps))]
    for index, flow in enumerate(flows):
        given = inside | numbered("guard", flow.guards) | flow.errors
        for i, gap in enumerate(gaps):
            name = f"invariant.{i}{flow.suffix}"
            hypotheses = given | actives[i]
            yield name, Obligation(partial(invariance, gap, flow, name), hypotheses, strict=True)
            if claim.rational:
                yield f"rational.{i}{flow.suffix}", Obligation(partial(rational, flow, name), hypotheses, strict=True)
        if index == 0:
            yield "positive", Obligation(known(v), inside, strict=True)
        yield f"decreasing{flow.suffix}", Obligation(partial(system.decrease, v, flow), given, strict=True)

    for k, entry in enumerate(claim.contains):
        if entry.point:
            continue
        where = numbered("where", held(expand(g, proof.at_anchor) for g in entry.where))
        for i, gap in enumerate(anchor_gaps):
            yield f"contains.{k}.{i}", Obligation(known(gap), where, strict=False)
    for name, condition in conditions.items():
        hypotheses = inside | numbered("guard", condition.guards) | condition.errors
        yield name, Obligation(known(condition.target), hypotheses, condition.strict, side=True)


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
