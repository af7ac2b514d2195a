"""The fractions of lifting."""
from __future__ import annotations

from collections import Counter
from functools import reduce
from operator import mul, or_
from typing import Iterable, Sequence

from ..limits import MAX_DEGREE
from ..polynomials import ONE, Poly, product, total
from ..rejection import require


class Ratio:
    """A numerator over a multiset of positive factors. Nothing cancels."""

    def __init__(self, numerator: Poly, factors: Iterable[Poly] = ()) -> None:
        self.numerator = numerator
        self.factors = Counter(factors)
        require(sum(self.factors.values()) <= MAX_DEGREE, "Limit", "a degree is too high")

    def __add__(self, other: Ratio) -> Ratio:
        return add([self, other])

    def __sub__(self, other: Ratio) -> Ratio:
        return add([self, -other])

    def __neg__(self) -> Ratio:
        return Ratio(-self.numerator, self.factors)

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.numerator * other.numerator, self.factors + other.factors)

    def __pow__(self, power: int) -> Ratio:
        return reduce(mul, [self] * power, Ratio(ONE))

    def denominator(self) -> Poly:
        return product(list(self.factors.elements()))


def level_out(ratios: Sequence[Ratio]) -> list[Ratio]:
    """Puts fractions over their least common multiset."""
    common: Counter[Poly] = reduce(or_, (r.factors for r in ratios))
    return [Ratio(product([r.numerator, *(common - r.factors).elements()]), common) for r in ratios]


def add(ratios: Sequence[Ratio]) -> Ratio:
    level = level_out(ratios)
    return Ratio(total(r.numerator for r in level), level[0].factors)


def horner(coefficients: Sequence[Ratio], u: Ratio) -> Ratio:
    return reduce(lambda value, c: value * u + c, reversed(coefficients))
