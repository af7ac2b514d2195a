"""Polynomial models: a formula as a polynomial in the changes and the parameters, with a bound on the rest."""
from __future__ import annotations

from fractions import Fraction
from math import ceil
from typing import Iterable, NamedTuple

from ..formulas import Node, number, tree
from ..limits import Memory, Work
from ..polynomials import ONE, ZERO, Poly, constant, mask, total, variable
from ..rejection import Rejected, require
from .chebyshev import Chebyshev, size
from .curves import Curve
from .intervals import Interval, shorten
from .jets import Jets

LONG_BITS = 256  # A model whose numbers are longer is rounded.
KEPT_BITS = 80


class Bound:
    """For a function g: |g at rest| <= rest, and |g - g at rest| <= the sum of slope * |change|."""

    def __init__(self, rest: Fraction, slopes: Iterable[Fraction]) -> None:
        self.rest = shorten(rest, ceil)
        self.slopes = [shorten(slope, ceil) for slope in slopes]

    def __add__(self, other: Bound) -> Bound:
        return Bound(self.rest + other.rest, (a + b for a, b in zip(self.slopes, other.slopes)))

    def scaled(self, factor: Fraction) -> Bound:
        return Bound(self.rest * factor, (slope * factor for slope in self.slopes))

    def moving(self) -> Bound:
        """The bound of g - g at rest."""
        return Bound(Fraction(0), self.slopes)


class Model(NamedTuple):
    """The formula less the polynomial has the bound `error`."""

    polynomial: Poly
    error: Bound


def rounded(p: Poly) -> Poly:
    """Keeps the leading bits of each coefficient, over a power of 2."""
    shortest = min((c.bit_length() for c in p.terms.values()), default=0)
    places = max(KEPT_BITS + p.denominator.bit_length() - shortest, 0)
    Work.spend(len(p.terms), p.bits + places, p.denominator.bit_length())
    return Poly({m: (c << places) // p.denominator for m, c in p.terms.items()}, 1 << places)


class Arithmetic:
    """Bounds and models on one box. Its variables are the changes, then the parameters."""

    def __init__(self, changes: list[Interval], parameters: list[Interval], degree: int) -> None:
        self.box = Chebyshev(changes + parameters)
        self.reaches = [change.size() for change in changes]
        self.changes = mask(0, len(changes))
        self.degree = degree
        self.no_error = Bound(Fraction(0), [Fraction(0)] * len(changes))

    def largest(self, b: Bound) -> Fraction:
        """The size that a function with this bound can have on the box."""
        result = b.rest
        for slope, reach in zip(b.slopes, self.reaches):
            result = shorten(result + slope * reach, ceil)
        return result

    def times(self, a: Bound, b: Bound) -> Bound:
        """ab - a0 b0 = a0 (b - b0) + (a - a0) b."""
        return b.scaled(a.rest) + a.moving().scaled(self.largest(b))

    def quotients(self, p: Poly) -> list[Poly]:
        """S_j, where change j times S_j has the terms whose first change is j."""
        groups: list[dict[int, int]] = [{} for _ in self.reaches]
        for m, c in p.terms.items():
            if m & self.changes:
                lowest_bit = (m & -m).bit_length() - 1
                j = lowest_bit // 8
                groups[j][m - (1 << 8 * j)] = c
        return [Poly(group, p.denominator) if group else ZERO for group in groups]

    def bound(self, p: Poly) -> Bound:
        """N(p)."""
        rest = size(self.box.form(p.at_zero(self.changes)))
        return Bound(rest, (size(self.box.form(s)) for s in self.quotients(p)))

    def cut(self, p: Poly, error: Bound) -> Model:
        if p.degree > self.degree:
            start, lost = self.box.cut(p.at_zero(self.changes), self.degree)
            cuts = [self.box.cut(s, self.degree - 1) for s in self.quotients(p)]
            p = start + total(variable(j) * s for j, (s, _) in enumerate(cuts))
            error += Bound(lost, (slope for _, slope in cuts))
        return self.shortened(p, error)

    def shortened(self, p: Poly, error: Bound) -> Model:
        if p.denominator.bit_length() <= LONG_BITS:
            return Model(p, error)
        short = rounded(p)
        return Model(short, error + self.bound(p - short))

    def constant(self, enclosure: Interval) -> Model:
        return Model(constant(enclosure.middle()), Bound(enclosure.radius(), self.no_error.slopes))

    def add(self, a: Model, b: Model) -> Model:
        return self.shortened(a.polynomial + b.polynomial, a.error + b.error)

    def multiply(self, a: Model, b: Model) -> Model:
        """ab - p_a p_b = p_a e_b + (p_b + e_b) e_a."""
        first = self.times(self.bound(a.polynomial), b.error)
        second = self.times(self.bound(b.polynomial) + b.error, a.error)
        return self.cut(a.polynomial * b.polynomial, first + second)

    def through(self, curve: Curve, argument: Model) -> tuple[Model, Interval]:
        """The model of a curve's term, and the enclosure A of its argument at rest."""
        p, e = argument
        reached = self.box.range(p).widened(self.largest(e))
        start = self.box.range(p.at_zero(self.changes)).widened(e.rest)
        both = reached | start
        require(curve.low <= both.low and both.high <= curve.high, "Lifting", "an argument may leave its curve's range")
        require(curve.remainder >= 0, "Lifting", "a curve's remainder is negative")
        # Q(u - centre) - Q(p - centre), by the mean value theorem.
        line = Chebyshev([Interval(curve.low - curve.centre, curve.high - curve.centre)])
        slope = curve.q.derivative(0)
        steepest = line.range(slope).size()
        sharpest = line.range(slope.derivative(0)).size()
        change = self.bound(p).moving()
        carried = e.scaled(steepest) + change.scaled(sharpest * e.rest)
        # g(u), as its change and its value at rest.
        own = (change + e.moving()).scaled(curve.remainder)
        at_rest = self.constant(curve.g(start.middle()).widened(curve.remainder * start.radius()))
        value = curve.q_of(p - constant(curve.centre)) + at_rest.polynomial
        return self.cut(value, carried + own + at_rest.error), start


def reciprocal_of(divisor: Node) -> Node:
    return tree("/", number(Fraction(1)), divisor)


class Models(dict[Node, Model]):
    """The model of each part of one term. A tree is worked out once."""

    def __init__(
        self, arithmetic: Arithmetic, inputs: list[Node], places: dict[str, int], curves: list[Curve], at_rest: Jets
    ) -> None:
        """`places` has the position of each parameter that is its own model."""
        super().__init__()
        self.arithmetic = arithmetic
        self.inputs = {node: variable(j) for j, node in enumerate(inputs)}
        self.parameters = {name: variable(len(inputs) + j) for name, j in places.items()}
        self.curves = {curve.term: curve for curve in curves}
        self.at_rest = at_rest
        self.used: list[tuple[Curve, Interval]] = []  # Each with its A, for the rule Curve.
        self.memory = Memory()

    def __missing__(self, node: Node) -> Model:
        model = self.work_out(node)
        self.memory.keep(len(model.polynomial.terms) + len(model.error.slopes), model.polynomial.bits)
        self[node] = model
        return model

    def work_out(self, node: Node) -> Model:
        arithmetic = self.arithmetic
        if node in self.inputs or not node.varies:
            middle, error = arithmetic.constant(self.at_rest[node].value)
            return Model(self.inputs.get(node, ZERO) + middle, error)
        if node in self.curves:
            curve = self.curves[node]
            curve.check_argument()
            model, start = arithmetic.through(curve, self[curve.argument])
            self.used.append((curve, start))
            return model
        if node.name in self.parameters:
            return Model(self.parameters[node.name], arithmetic.no_error)
        return self.operate(node)

    def operate(self, node: Node) -> Model:
        arithmetic = self.arithmetic
        if node.op in ("neg", "-"):
            p, error = self[node.args[0]]
            return Model(-p, error)
        if node.op == "+":
            return arithmetic.add(self[node.args[0]], self[node.args[1]])
        if node.op == "*":
            return arithmetic.multiply(self[node.args[0]], self[node.args[1]])
        if node.op == "^":
            base = self[node.args[0]]  # Even with the exponent 0, it must be defined.
            model = Model(ONE, arithmetic.no_error)
            for _ in range(int(node.value)):
                model = arithmetic.multiply(model, base)
            return model
        if node.op == "/" and reciprocal_of(node.args[1]) is not node:
            return arithmetic.multiply(self[node.args[0]], self[reciprocal_of(node.args[1])])
        raise Rejected("Lifting", "no input or curve covers a state, call, kink or divisor in a surrogate's term")
