"""Formulas that are built from other formulas. Nothing is simplified, and a tree is rebuilt once."""
from __future__ import annotations

from typing import Mapping

from ..claim import Claim, Starts
from ..formulas import Node, number, shared, tree
from ..limits import Work


def name_of(name: str) -> Node:
    return shared("name", name=name)


def difference(a: Node, b: Node) -> Node:
    return tree("+", a, tree("-", b))


class Substitution(dict[Node, Node]):
    """Each formula with the given trees in place of some names."""

    def __init__(self, trees: Mapping[str, Node]) -> None:
        super().__init__((name_of(name), node) for name, node in trees.items())

    def __missing__(self, node: Node) -> Node:
        Work.spend(5)
        self[node] = self.image(node)
        return self[node]

    def image(self, node: Node) -> Node:
        return tree(node.op, *(self[arg] for arg in node.args), power=int(node.value)) if node.args else node


def calm(claim: Claim) -> dict[str, Node]:
    """The number in the middle of each disturbance's range."""
    return {name: number((low + high) / 2) for name, (low, high) in claim.disturbances.items()}


def inequalities(entry: Starts, states: list[str]) -> list[Node]:
    """The polynomials of a set. A point has two for each state."""
    where = list(entry.where)
    for x, a in zip(map(name_of, states), map(number, entry.point)):
        where += [difference(x, a), difference(a, x)]
    return where
