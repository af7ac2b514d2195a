"""An equilibrium that moves: the ordinary claim in deviations from it."""
from __future__ import annotations

from copy import copy

from ..claim import Claim
from ..file import Field
from ..formulas import Node, number, shared, tree
from ..limits import Work
from .widening import Widening


class Substitution(dict[Node, Node]):
    """Each formula with a tree in place of each state. Nothing is simplified, and a tree is rebuilt once."""

    def __init__(self, states: list[Node], trees: list[Node]) -> None:
        super().__init__(zip(states, trees))

    def __missing__(self, node: Node) -> Node:
        Work.spend(5)
        self[node] = tree(node.op, *(self[arg] for arg in node.args), power=int(node.value)) if node.args else node
        return self[node]


def in_deviations(claim: Claim, witness: Field) -> Claim:
    """The claim that the witness is for. Its equilibrium is 0, and the e_j are further parameters."""
    keys = witness.entries()
    witness.expect("sizes" in keys, "lacks sizes")
    sizes = keys["sizes"].numbers(len(claim.states))
    keys["sizes"].expect(min(sizes) > 0, "has one that is not above 0")
    unknowns = claim.unknowns()
    states = [shared("name", name=x) for x in claim.states]
    star = [tree("+", c.centre, shared("name", name=c.name) if c.radius else number(c.radius)) for c in claim.moving]
    moved = Substitution(states, [tree("+", s, x) for s, x in zip(star, states)])
    at_rest = Substitution(states, star)

    def rate(f: Node, s: Node) -> Node:
        if unknowns:
            return tree("+", moved[f], tree("-", at_rest[f]))
        return tree("+", moved[f], tree("-", s)) if claim.discrete else moved[f]

    result = copy(claim)
    result.moving = []
    result.uses = claim.uses - {"moving-equilibrium"}
    result.names = [*claim.names, *unknowns]
    result.parameters = claim.parameters | unknowns
    result.signals = {name: moved[value] for name, value in claim.signals.items()}
    result.limits = [moved[g] for g in claim.limits]
    result.dynamics = list(map(rate, claim.dynamics, star))
    result.contains = list(map(Widening(claim, sizes).widened, claim.contains))
    return result
