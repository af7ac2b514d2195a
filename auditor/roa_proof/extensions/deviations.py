"""An equilibrium that moves: the ordinary claim in deviations from it."""
from __future__ import annotations

from copy import copy

from ..claim import Claim
from ..file import Field
from ..formulas import Node, number, tree
from .substitution import Substitution, calm, difference, name_of
from .widening import Widening


def in_deviations(claim: Claim, witness: Field) -> Claim:
    """The claim that the witness is for. Its equilibrium is 0, and the e_j are further parameters."""
    keys = witness.entries()
    witness.expect("sizes" in keys, "lacks sizes")
    sizes = keys["sizes"].numbers(len(claim.states))
    keys["sizes"].expect(min(sizes) > 0, "has one that is not above 0")
    unknowns = claim.unknowns()
    star = [tree("+", c.centre, name_of(c.name) if c.radius else number(c.radius)) for c in claim.moving]
    moved = Substitution({x: tree("+", s, name_of(x)) for x, s in zip(claim.states, star)})
    at_rest = Substitution(dict(zip(claim.states, star)) | calm(claim))
    updated = claim.sampling.updated if claim.sampling else []

    def rate(x: str, f: Node, s: Node) -> Node:
        if unknowns:
            return difference(moved[f], at_rest[f])
        return difference(moved[f], s) if claim.discrete or x in updated else moved[f]

    result = copy(claim)
    result.moving = []
    result.uses = claim.uses - {"moving-equilibrium"}
    result.names = [*claim.names, *unknowns]
    result.parameters = claim.parameters | unknowns
    result.signals = {name: moved[value] for name, value in claim.signals.items()}
    result.limits = [moved[g] for g in claim.limits]
    result.dynamics = list(map(rate, claim.states, claim.dynamics, star))
    widening = Widening(claim, sizes)
    result.contains = list(map(widening.widened, claim.contains))
    result.target = widening.narrowed(claim.target) if claim.target else None
    return result
