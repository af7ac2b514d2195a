"""The smooth functions: their enclosures and derivatives."""
from __future__ import annotations

from fractions import Fraction
from functools import reduce
from math import ceil, factorial, floor, isqrt
from operator import or_
from typing import Callable

from ..limits import MAX_EXP, Work
from ..polynomials import ONE, ZERO, Poly, variable
from ..rejection import require
from .intervals import HALF, NOUGHT, PRECISION, UNIT, Box, Interval


def fixed_point(coefficient: Callable[[int], Fraction]) -> list[int]:
    return [floor(coefficient(n) * 2**PRECISION) for n in range(PRECISION)]


# The power series of exp x, sin(x) / x, atan(x) / x and log(1 + x) / x.
EXP = fixed_point(lambda n: Fraction(1, factorial(n)))
SIN = fixed_point(lambda n: Fraction((1, 0, -1, 0)[n % 4], factorial(n + 1)))
ATAN = fixed_point(lambda n: Fraction((1, 0, -1, 0)[n % 4], n + 1))
LOG = fixed_point(lambda n: Fraction((1, -1)[n % 2], n + 1))


def series(coefficients: list[int], x: Interval) -> Interval:
    """Encloses a power series with coefficients in [-1, 1], for |x| <= 1/2.

    In units of 2^-PRECISION, the tail is at most 2, and Horner's rule loses
    at most 2 + 1 + 1/2 + ... = 4. The series' slope is at most 4.
    """
    require(x.size() <= HALF, "Limit", "an argument is too large")
    Work.spend(PRECISION)
    scale = 2**PRECISION
    start = floor(x.low * scale)
    value = 0
    for c in reversed(coefficients):
        value = (value * start >> PRECISION) + c
    error = 6 + 4 * (ceil(x.high * scale) - start) if x.size() else 0
    return Interval(value - error, value + error).scaled(Fraction(1, scale))


def sqrt(x: Interval) -> Interval:
    require(x.low >= 0, "Lifting", "the argument of sqrt may be negative")
    ends = []
    for end in (x.low, x.high):
        square = end.numerator * end.denominator << 2 * PRECISION
        root = isqrt(square)
        below = end.denominator << PRECISION
        ends += [Fraction(root, below), Fraction(root + (root * root < square), below)]
    return Interval(*ends)


def exp(x: Interval) -> Interval:
    require(x.size() <= MAX_EXP, "Limit", "the argument of exp is too large")
    return series(EXP, x) if x.size() <= HALF else exp(x.scaled(HALF)) ** 2


def log(x: Interval) -> Interval:
    require(x.low > 0, "Lifting", "the argument of log may not be positive")
    t = x - UNIT
    return t * series(LOG, t) if t.size() <= HALF else log(sqrt(x)).scaled(2)


def atan(x: Interval) -> Interval:
    if x.size() <= HALF:
        return x * series(ATAN, x)
    return atan(x / (UNIT + sqrt(UNIT + x**2))).scaled(2)


def tanh(x: Interval) -> Interval:
    if x.size() > 100:  # There, 1 - |tanh x| < 2 exp(-200).
        return Interval(1 - HALF**PRECISION, 1).scaled(x.sign())
    return UNIT - Interval(2) / (exp(x.scaled(2)) + UNIT)


PI = atan(UNIT).scaled(4)


def sin(x: Interval) -> Interval:
    """The values at the ends, and each peak that may lie between them."""
    ends = []
    for peak in (1, -1):
        turns = (x / PI - Interval(HALF * peak)).scaled(HALF)
        if ceil(turns.low) <= turns.high:
            ends.append(Fraction(peak))
    for end in {x.low, x.high} if len(ends) < 2 else ():
        near = Interval(end) - PI.scaled(2 * round(end / PI.low / 2))
        t = near.scaled(Fraction(1, 9))
        value = t * series(SIN, t)
        for _ in range(2):  # sin 3t = 3 sin t - 4 sin^3 t
            value = value.scaled(3) - (value**3).scaled(4)
        ends += [value.low, value.high]
    return Interval(*(max(min(end, UNIT.low), -UNIT.low) for end in ends))


def cos(x: Interval) -> Interval:
    return UNIT - (sin(x.scaled(HALF)) ** 2).scaled(2)


def tan(x: Interval) -> Interval:
    return sin(x) / cos(x)


def enclose_call(function: str, x: Interval) -> Interval:
    if function in ("sin", "cos"):
        return sin(x) if function == "sin" else cos(x)
    require(function != "tan" or cos(x).sign(), "Lifting", "the argument of tan may be at a pole")
    rising = {"tan": tan, "atan": atan, "tanh": tanh, "exp": exp, "log": log, "sqrt": sqrt}[function]
    return reduce(or_, (rising(Interval(end)) for end in {x.low, x.high}))


# Derivatives at A are polynomials in A, the function's value F, and a partner
# G: cos A, sin A, 1/(1 + A^2), 1/A or 1/F. The table gives F' and G'.
A, F, G = map(variable, range(3))
SMOOTH = {
    "sin": (G, -F),
    "cos": (-G, F),
    "exp": (F, ZERO),
    "tan": (ONE + F * F, ZERO),
    "tanh": (ONE - F * F, ZERO),
    "atan": (G, (A * G * G).scaled(-2)),
    "log": (G, -G * G),
    "sqrt": (G.scaled(HALF), (G**3).scaled(-HALF)),
}
PARITY = {"sin": -1, "cos": 1, "tan": -1, "atan": -1, "tanh": -1}


def taylor(p: Poly, count: int, function: str) -> list[Poly]:
    """Derivative j of a polynomial in A, F and G, over j!, for j < count."""
    result = [p]
    for j in range(1, count):
        slope = result[-1].along([ONE, *SMOOTH[function]])
        result.append(slope.scaled(Fraction(1, j)))
    return result


def taylor_box(function: str, x: Interval) -> Box:
    """A, F and G on x. It fails unless the function is smooth there."""
    value = enclose_call(function, x)
    partner = NOUGHT
    if function in ("sin", "cos"):
        partner = cos(x) if function == "sin" else sin(x)
    elif function == "atan":
        partner = UNIT / (UNIT + x**2)
    elif function in ("log", "sqrt"):
        partner = UNIT / (x if function == "log" else value)
    return Box([x, value, partner])
