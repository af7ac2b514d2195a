"""Widening: a set in deviations that holds a set of states, wherever the equilibrium is."""
from __future__ import annotations

from fractions import Fraction
from functools import reduce

from ..claim import Claim, Ranges, Starts
from ..formulas import Node, expand, number, shared, sum_of, tree
from ..limits import STEPS_PER_WIDENING, Memory, Work
from ..polynomials import ONE, Poly, combine, constant, degree, exponents, held, product, variable
from ..rejection import require
from .substitution import inequalities

Ends = tuple[Fraction, Fraction]


def bits_of(*values: Fraction) -> int:
    return max((abs(value.numerator) | value.denominator).bit_length() for value in values)


def ends_of(node: Node, ranges: Ranges) -> Ends:
    """Encloses a polynomial as it is written. The ends go into exact identities, so none is rounded."""
    if not node.args:
        return ranges[node.name] if node.op == "name" else (node.value, node.value)
    args = [ends_of(arg, ranges) for arg in node.args]
    a, b = args[0]
    c, d = args[-1]
    power = int(node.value)
    Work.spend(30, bits_of(a, b) * max(power, 1), bits_of(c, d) * max(power, 1))
    if node.op == "+":
        values = [a + c, b + d]
    elif node.op in ("neg", "-"):
        values = [-a, -b]
    elif node.op == "*":
        values = [a * c, a * d, b * c, b * d]
    elif node.op == "/":
        require(c, "Malformed", "a polynomial divides by 0")
        values = [a / c, b / c]
    else:
        values = [u**power for u in (a, b, min(max(a, Fraction(0)), b))]  # The last is the nearest to 0.
    return min(values), max(values)


class Widening:
    def __init__(self, claim: Claim, sizes: list[Fraction]) -> None:
        self.states = claim.states
        self.nodes = [shared("name", name=x) for x in claim.states]
        self.sizes = sizes
        self.memory = Memory()
        # For each state, d + m and d + w.
        self.shifted: dict[str, Poly] = {}
        self.spread: dict[str, Poly] = {}
        self.plain = {x: variable(j) for j, x in enumerate(claim.states)}
        for x, coordinate in zip(claim.states, claim.moving):
            low, high = ends_of(coordinate.centre, claim.parameters)
            self.shifted[x] = self.plain[x] + constant((low + high) / 2)
            self.spread[x] = self.plain[x] + constant((high - low) / 2 + coordinate.radius)

    def widened(self, entry: Starts) -> Starts:
        relative = {x: self.plain[x] for x in entry.relative}
        shifted = self.shifted | relative
        spread = list((self.spread | relative).values())
        return Starts([self.inequality(g, shifted, spread) for g in inequalities(entry, self.states)], by=entry.by)

    def narrowed(self, target: Starts) -> Starts:
        """A set in deviations that lies in the target, wherever the equilibrium is."""
        beyond = self.widened(target._replace(where=[tree("neg", g) for g in target.where]))
        return Starts([tree("neg", g) for g in beyond.where])

    def inequality(self, g: Node, shifted: dict[str, Poly], spread: list[Poly]) -> Node:
        with Work.grant(STEPS_PER_WIDENING):
            p = expand(g, shifted)
            size = Poly({m: abs(c) for m, c in p.terms.items()}, p.denominator)
            growth = size.at(spread, ONE) - size
            means = held(map(self.mean, growth.terms))
            return self.written(p + combine(zip(map(growth.coefficient, growth.terms), means)))

    def mean(self, monomial: int) -> Poly:
        """A_alpha, which is at least the monomial's size since a geometric mean is at most the arithmetic one."""
        n = degree(monomial)
        k = max(2, n + n % 2)
        alpha = [(j, e) for j, e in enumerate(exponents(monomial)) if e]
        powers = [(e, variable(j).scaled(1 / self.sizes[j]) ** k) for j, e in alpha]
        scale = product([constant(self.sizes[j]) ** e for j, e in alpha])
        return scale * combine([(k - n, ONE), *powers]).scaled(Fraction(1, k))

    def written(self, p: Poly) -> Node:
        """A polynomial in the states, as a formula."""
        self.memory.keep(len(p.terms), p.bits)
        terms = [number(p.coefficient(0))]
        for m in filter(None, p.terms):
            powers = [tree("^", x, power=e) for x, e in zip(self.nodes, exponents(m)) if e]
            terms.append(reduce(lambda a, b: tree("*", a, b), powers, number(p.coefficient(m))))
        return sum_of(terms)
