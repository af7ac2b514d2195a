"""Lifting with surrogates: a term becomes its polynomial, its value at rest and its error."""
from __future__ import annotations

from functools import reduce
from operator import mul

from ..formulas import Node
from ..polynomials import ZERO, Poly, constant, exponents
from .lifting import Case, Lifter, Walk
from .ratios import Ratio, add


class SurrogateCase(Case):
    """A case with two walks, at x and at x*, which share its guards and factors."""

    def __init__(self, lifter: Lifter, values: dict[str, Poly], given: str) -> None:
        super().__init__(lifter, values, given)
        self.rest = Walk(lifter.values_at_rest())
        self.numbers = {entry.term: i for i, entry in enumerate(lifter.proof.surrogates)}
        self.targets: set[Poly] = set()

    def forget(self) -> None:
        super().forget()
        self.rest = Walk({})

    def demand(self, name: str, target: Poly, strict: bool = False) -> None:
        """An earlier condition has no hypothesis that this one lacks, so it proves an equal target."""
        target = self.space.simplify(target)
        if strict or target not in self.targets:
            super().demand(name, target, strict)
        self.targets.add(target)

    def operate(self, node: Node) -> Ratio:
        if node not in self.numbers:
            return super().operate(node)
        i = self.numbers[node]
        return Ratio(self.term_at_rest(i)) if self.walk is self.rest else self.expand_surrogate(i)

    def needs_no_factor(self, divisor: Node, numerator: Poly) -> bool:
        if self.walk is self.rest and divisor.varies:
            return not numerator.degree
        return super().needs_no_factor(divisor, numerator)

    def change(self, node: Node) -> Ratio:
        """A formula less its value at rest."""
        value = self.lift(node)
        moving = self.walk
        self.walk = self.rest
        at_rest = self.lift(node)
        self.walk = moving
        return value - at_rest

    def term_at_rest(self, i: int) -> Poly:
        term = self.lifter.proof.surrogates[i].term
        enclosure = self.lifter.at_rest[term].value
        if enclosure.low == enclosure.high:
            return constant(enclosure.low)
        return self.space.symbol("term", constant(i), enclosure)

    def expand_surrogate(self, i: int) -> Ratio:
        proof = self.lifter.proof
        entry = proof.surrogates[i]
        q = proof.errors[entry.name]
        changes = []
        room = Ratio(-q * q)
        for j, item in enumerate(entry.inputs):
            delta = self.change(item.value)
            self.demand(f"low.{i}.{j}", (delta - Ratio(constant(item.low))).numerator)
            self.demand(f"high.{i}.{j}", (Ratio(constant(item.high)) - delta).numerator)
            changes.append(delta)
            room += Ratio(constant(item.weight)) * delta * delta
        self.errors[f"error.{i}"] = self.space.simplify(room.numerator)
        parameters = [Ratio(self.walk.values[name]) for name in proof.claim.parameters]
        rest = Ratio(self.term_at_rest(i) + q.scaled(entry.remainder))
        return substitute(entry.polynomial, changes + parameters) + rest


class DifferenceCase(SurrogateCase):
    """For the dynamics: f - f(x*) takes the place of f."""

    def result(self, node: Node) -> Ratio:
        return self.change(node)


def substitute(p: Poly, values: list[Ratio]) -> Ratio:
    """Each term is a product of fractions."""
    terms = [Ratio(ZERO)]
    for m in p.terms:
        powers = [value**e for value, e in zip(values, exponents(m)) if e]
        terms.append(reduce(mul, powers, Ratio(constant(p.coefficient(m)))))
    return add(terms)
