"""Interval arithmetic with rational ends."""
from __future__ import annotations

from fractions import Fraction
from functools import reduce
from math import ceil, floor
from operator import mul
from typing import Callable

from ..limits import Work
from ..polynomials import Poly, exponents
from ..rejection import require

PRECISION = 200  # Bits.
EXACT_BITS = 384  # The format fixes this, since it decides whether a surrogate's value at rest is a number.


def shorten(end: Fraction, outwards: Callable[[Fraction], int]) -> Fraction:
    """An end stays exact until its numerator and denominator are long."""
    above = end.numerator.bit_length()
    below = end.denominator.bit_length()
    Work.spend(30, max(above, below), min(above, below))
    if min(above, below) <= EXACT_BITS:
        return end
    unit = Fraction(2) ** (above - below - PRECISION)
    return outwards(end / unit) * unit


class Interval:
    """The least interval around some values, rounded outwards."""

    def __init__(self, *values: int | Fraction) -> None:
        self.low = shorten(Fraction(min(values)), floor)
        self.high = shorten(Fraction(max(values)), ceil)

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Interval) -> Interval:
        return Interval(self.low - other.high, self.high - other.low)

    def __neg__(self) -> Interval:
        return Interval(-self.low, -self.high)

    def __mul__(self, other: Interval) -> Interval:
        return Interval(self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high)

    def __truediv__(self, other: Interval) -> Interval:
        require(other.sign(), "Lifting", "a divisor may be 0")
        return self * Interval(1 / other.low, 1 / other.high)

    def __pow__(self, power: int) -> Interval:
        base = self if power % 2 else abs(self)
        for end in (base.low, base.high):
            Work.spend(1, power * (abs(end.numerator) | end.denominator).bit_length())
        return Interval(base.low**power, base.high**power)

    def __abs__(self) -> Interval:
        return Interval(max(self.low, -self.high, Fraction(0)), self.size())

    def __or__(self, other: Interval) -> Interval:
        return Interval(self.low, self.high, other.low, other.high)

    def scaled(self, factor: int | Fraction) -> Interval:
        return Interval(self.low * factor, self.high * factor)

    def size(self) -> Fraction:
        return max(-self.low, self.high)

    def middle(self) -> Fraction:
        return (self.low + self.high) / 2

    def radius(self) -> Fraction:
        return (self.high - self.low) / 2

    def widened(self, amount: Fraction) -> Interval:
        return Interval(self.low - amount, self.high + amount)

    def is_zero(self) -> bool:
        return not self.low and not self.high

    def sign(self) -> int:
        """1 or -1, or 0 if the interval holds 0."""
        return (self.low > 0) - (self.high < 0)


NOUGHT = Interval(0)
UNIT = Interval(1)
HALF = Fraction(1, 2)


class Box:
    """An interval for each variable."""

    def __init__(self, ranges: list[Interval]) -> None:
        self.ranges = ranges
        self.monomials: dict[int, Interval] = {}

    def monomial(self, m: int) -> Interval:
        if m not in self.monomials:
            powers = [x**e for x, e in zip(self.ranges, exponents(m)) if e]
            self.monomials[m] = reduce(mul, powers) if powers else UNIT
        return self.monomials[m]

    def enclose(self, p: Poly) -> Interval:
        terms = (self.monomial(m).scaled(c) for m, c in p.terms.items())
        return sum(terms, NOUGHT).scaled(Fraction(1, p.denominator))
