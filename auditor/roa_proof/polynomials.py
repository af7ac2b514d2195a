"""Exact polynomials.

A monomial is an integer whose byte i is the exponent of variable i. So the
product of monomials is their sum, and a mask selects some of the variables.
"""
from __future__ import annotations

from fractions import Fraction
from functools import reduce
from math import gcd
from operator import mul, or_
from typing import Iterable, Sequence

from .limits import MAX_DEGREE, Work, common_denominator
from .rejection import require


def mask(first: int, count: int = 1) -> int:
    return (1 << 8 * count) - 1 << 8 * first


def exponents(monomial: int) -> bytes:
    return monomial.to_bytes((monomial.bit_length() + 7) // 8, "little")


def degree(monomial: int) -> int:
    """The sum of the bytes: it is at most 255, and 256 = 1 modulo 255."""
    return (monomial - 1) % 255 + 1 if monomial else 0


class Poly:
    """Integer coefficients over one positive denominator, in lowest terms."""

    def __init__(self, terms: dict[int, int], denominator: int = 1) -> None:
        self.bits = max(map(int.bit_length, [denominator, *terms.values()]))
        Work.hold(len(terms), self.bits)
        Work.spend(20 + 2 * len(terms), self.bits, denominator.bit_length())
        common = gcd(denominator, *terms.values())
        self.terms = {m: c // common for m, c in terms.items() if c}
        self.denominator = denominator // common
        self.degree = max(map(degree, self.terms), default=0)
        self.support = reduce(or_, self.terms, 0)  # The variables it names.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash((frozenset(self.terms.items()), self.denominator))

    def __add__(self, other: Poly) -> Poly:
        return total([self, other])

    def __sub__(self, other: Poly) -> Poly:
        return combine([(1, self), (-1, other)])

    def __neg__(self) -> Poly:
        return self.scaled(-1)

    def __mul__(self, other: Poly) -> Poly:
        require(self.degree + other.degree <= MAX_DEGREE, "Limit", "a degree is too high")
        Work.spend(len(self.terms) * len(other.terms), self.bits, other.bits)
        terms: dict[int, int] = {}
        for m, a in self.terms.items():
            for n, b in other.terms.items():
                terms[m + n] = terms.get(m + n, 0) + a * b
            Work.hold(len(terms), self.bits + other.bits)
        return Poly(terms, self.denominator * other.denominator)

    def __pow__(self, power: int) -> Poly:
        return product([self] * power)

    def scaled(self, factor: int | Fraction) -> Poly:
        return combine([(factor, self)])

    def coefficient(self, monomial: int) -> Fraction:
        return Fraction(self.terms.get(monomial, 0), self.denominator)

    def leading(self) -> Fraction:
        return self.coefficient(max(self.terms, default=0))

    def multiple_of(self, other: Poly) -> Fraction:
        """The rational q with self = q * other, or 0 if there is none."""
        q = self.leading() / (other.leading() or 1)
        return q if self == other.scaled(q) else Fraction(0)

    def derivative(self, index: int) -> Poly:
        shift = 8 * index
        terms = {m - (1 << shift): c * (m >> shift & 255) for m, c in self.terms.items() if m & mask(index)}
        return Poly(terms, self.denominator)

    def along(self, field: Sequence[Poly]) -> Poly:
        """The gradient in the first variables, times a vector field."""
        return total(self.derivative(j) * f for j, f in enumerate(field))

    def split(self, variables: int) -> dict[int, Poly]:
        """The coefficient of each monomial in the masked variables."""
        groups: dict[int, dict[int, int]] = {}
        for m, c in self.terms.items():
            groups.setdefault(m & variables, {})[m & ~variables] = c
        return {m: Poly(rest, self.denominator) for m, rest in groups.items()}

    def at_zero(self, variables: int) -> Poly:
        return Poly({m: c for m, c in self.terms.items() if not m & variables}, self.denominator)

    def at(self, values: Sequence[Poly], below: Poly) -> Poly:
        """D^n P(N / D), with N for the first variables and n their degree."""
        parts = self.split(mask(0, len(values)))
        n = max(map(degree, parts), default=0)

        def substituted(m: int, rest: Poly) -> Poly:
            powers = [x**e for x, e in zip(values, exponents(m))]
            return product([*powers, rest, below ** (n - degree(m))])

        return total(substituted(m, rest) for m, rest in parts.items())


def constant(value: int | Fraction) -> Poly:
    return Poly({0: value.numerator}, value.denominator)


def variable(index: int) -> Poly:
    return Poly({1 << 8 * index: 1})


def combine(weighted: Iterable[tuple[int | Fraction, Poly]]) -> Poly:
    """A linear combination."""
    parts = [(w.numerator, w.denominator * p.denominator, p) for w, p in weighted if w]
    denominator = common_denominator(below for _, below, _ in parts)
    terms: dict[int, int] = {}
    for above, below, p in parts:
        factor = above * (denominator // below)
        Work.spend(4 + len(p.terms), p.bits, factor.bit_length())
        for m, c in p.terms.items():
            terms[m] = terms.get(m, 0) + factor * c
        Work.hold(len(terms), p.bits + factor.bit_length())
    return Poly(terms, denominator)


def total(polys: Iterable[Poly]) -> Poly:
    return combine((1, p) for p in held(polys))


def held(polys: Iterable[Poly]) -> list[Poly]:
    """Works them out in turn, while there is room for all of them."""
    result = []
    size = 0
    for p in polys:
        size += len(p.terms) * (128 + p.bits // 8)
        require(size <= Work.room, "Limit", "too much memory")
        result.append(p)
    return result


def product(polys: Sequence[Poly]) -> Poly:
    return reduce(mul, polys) if polys else ONE


ZERO = constant(0)
ONE = constant(1)
