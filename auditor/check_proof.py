#!/usr/bin/env python3
"""Check roa-proof/1 files exactly, with Python 3.9+ and nothing else.

Exit code: 0 if every proof is valid, 1 if one is not, and 2 for bad usage
or a file that cannot be read.

This file follows docs/proof-format.md and docs/extensions.md, and shares no
code with RoaCertify. It uses no floating point. Its parts, in order: limits,
polynomials, intervals, formulas, the file, constants, lifting, obligations
and certificates. To read it from the top down, start at check().
"""
from __future__ import annotations

import argparse
import hashlib
import json
import re
import sys
import unicodedata
from collections import Counter, deque
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial, reduce
from math import ceil, comb, factorial, floor, gcd, isqrt, lcm
from operator import mul, or_
from typing import Callable, Iterable, Iterator, NamedTuple, Sequence

# ---- Limits and rejection ---------------------------------------------------

MAX_BYTES = 64 * 2**20
MAX_COMMAS = 4_000_000
MAX_JSON_DEPTH = 32
MAX_VARIABLES = 200
MAX_DIGITS = 2000
MAX_DECIMAL_EXPONENT = 1000
MAX_OPERATORS = 1_000_000
MAX_BRACKETS = 100
MAX_TREE_DEPTH = 300
MAX_POWER = 100
MAX_DEGREE = 255  # A monomial keeps each exponent in one byte.
MAX_TERMS = 500_000
MAX_BITS = 100_000
MAX_GRAM = 1000
MAX_CASES = 256
MAX_OBLIGATIONS = 20_000
MAX_APPROXIMATIONS = 32
MAX_ORDER = 40
MAX_PARTS = 4096
MAX_SYMBOLS = 500
MAX_EXP = 2000
SHARED_STEPS = 8_000_000
SHARED_BYTES = 32 * 2**20
STEPS_PER_OPERAND = 300
STEPS_PER_ENTRY = 10_000
STEPS_PER_MONOMIAL = 20_000
STEPS_PER_APPROXIMATION = 50_000_000
MAX_GRANTED_BYTES = 512 * 2**20
MAX_STEPS = 2_000_000_000


class Rejected(Exception):
    """The file breaks a rule, which has its name from the format's pages."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(reason)
        self.rule = rule
        self.obligation = ""


def require(holds: object, rule: str, reason: str) -> None:
    if not holds:
        raise Rejected(rule, reason)


def harmless(text: str, length: int = 80) -> str:
    """Text that no terminal, web page or build log takes for a command."""
    shown = text if len(text) <= length else text[:length] + "..."
    return re.sub(r"[^ -~]|[:<>&#\"]",
                  lambda found: f"\\u{{{ord(found[0]):x}}}", shown)


class Work:
    """Counts steps, so that a verdict does not depend on the machine."""

    left = MAX_STEPS  # Shared by the whole file.
    granted = 0  # For the piece of work in hand. These are spent first.
    room = SHARED_BYTES  # For one polynomial, or one list of them.

    @classmethod
    @contextmanager
    def grant(cls, steps: int) -> Iterator[None]:
        """What is left over is lost, so padding pays for nothing else."""
        outer, room = cls.granted, cls.room
        cls.granted += min(steps, MAX_STEPS)
        cls.room += min(steps, MAX_GRANTED_BYTES)
        try:
            yield
        finally:
            cls.granted, cls.room = min(outer, cls.granted), room

    @classmethod
    def hold(cls, terms: int, bits: int) -> None:
        require(terms <= MAX_TERMS, "Limit", "too many terms")
        require(terms * (128 + bits // 8) <= cls.room,
                "Limit", "too much memory")

    @classmethod
    def spend(cls, steps: int, bits: int = 0, other_bits: int = 0) -> None:
        """A step is a product of two numbers, and long ones cost more."""
        require(bits <= MAX_BITS, "Limit", "a number grows too long")
        cls.granted -= steps * (1 + ((bits + 64) * (other_bits + 64) >> 17))
        if cls.granted < 0:
            cls.left, cls.granted = cls.left + cls.granted, 0
            require(cls.left >= 0, "Limit", "too much work")


def common_denominator(denominators: Iterable[int]) -> int:
    result = 1
    for denominator in set(denominators):
        result = lcm(result, denominator)
        Work.spend(1, result.bit_length(), denominator.bit_length())
    return result


# ---- Polynomials ------------------------------------------------------------
# A monomial is an integer whose byte i is the exponent of variable i. So the
# product of monomials is their sum, and a mask selects some of the variables.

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
        return (isinstance(other, Poly) and self.terms == other.terms
                and self.denominator == other.denominator)

    def __hash__(self) -> int:
        return hash((frozenset(self.terms.items()), self.denominator))

    def __add__(self, other: Poly) -> Poly:
        return total([self, other])

    def __sub__(self, other: Poly) -> Poly:
        return combine([(1, self), (-1, other)])

    def __neg__(self) -> Poly:
        return self.scaled(-1)

    def __mul__(self, other: Poly) -> Poly:
        require(self.degree + other.degree <= MAX_DEGREE,
                "Limit", "a degree is too high")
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
        return Poly({m - (1 << 8 * index): c * (m >> 8 * index & 255)
                     for m, c in self.terms.items() if m & mask(index)},
                    self.denominator)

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
        return Poly({m: c for m, c in self.terms.items()
                     if not m & variables}, self.denominator)

    def at(self, values: Sequence[Poly], below: Poly) -> Poly:
        """D^n P(N / D), with N for the first variables and n their degree."""
        parts = self.split(mask(0, len(values)))
        n = max(map(degree, parts), default=0)
        return total(product([x ** e for x, e in zip(values, exponents(m))]
                             + [rest, below ** (n - degree(m))])
                     for m, rest in parts.items())


def constant(value: int | Fraction) -> Poly:
    return Poly({0: value.numerator}, value.denominator)


def variable(index: int) -> Poly:
    return Poly({1 << 8 * index: 1})


def combine(weighted: Iterable[tuple[int | Fraction, Poly]]) -> Poly:
    """A linear combination."""
    parts = [(w.numerator, w.denominator * p.denominator, p)
             for w, p in weighted if w]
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
    result, size = [], 0
    for p in polys:
        size += len(p.terms) * (128 + p.bits // 8)
        require(size <= Work.room, "Limit", "too much memory")
        result.append(p)
    return result


def product(polys: Sequence[Poly]) -> Poly:
    return reduce(mul, polys) if polys else ONE


ZERO, ONE = constant(0), constant(1)

# ---- Intervals --------------------------------------------------------------

PRECISION = 200  # Bits.


def shorten(end: Fraction, outwards: Callable[[Fraction], int]) -> Fraction:
    """An end stays exact until its numerator and denominator are long."""
    above, below = end.numerator.bit_length(), end.denominator.bit_length()
    Work.spend(30, max(above, below), min(above, below))
    if min(above, below) <= 512:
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
        return Interval(self.low * other.low, self.low * other.high,
                        self.high * other.low, self.high * other.high)

    def __truediv__(self, other: Interval) -> Interval:
        require(other.sign(), "Lifting", "a divisor may be 0")
        return self * Interval(1 / other.low, 1 / other.high)

    def __pow__(self, power: int) -> Interval:
        base = self if power % 2 else abs(self)
        for end in (base.low, base.high):
            Work.spend(1, power * (abs(end.numerator)
                                   | end.denominator).bit_length())
        return Interval(base.low ** power, base.high ** power)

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

    def sign(self) -> int:
        """1 or -1, or 0 if the interval holds 0."""
        return (self.low > 0) - (self.high < 0)


NOUGHT, UNIT, HALF = Interval(0), Interval(1), Fraction(1, 2)


class Box:
    """An interval for each variable."""

    def __init__(self, ranges: list[Interval]) -> None:
        self.ranges = ranges
        self.monomials: dict[int, Interval] = {}

    def monomial(self, m: int) -> Interval:
        if m not in self.monomials:
            powers = [x ** e for x, e in zip(self.ranges, exponents(m)) if e]
            self.monomials[m] = reduce(mul, powers) if powers else UNIT
        return self.monomials[m]

    def enclose(self, p: Poly) -> Interval:
        terms = (self.monomial(m).scaled(c) for m, c in p.terms.items())
        return sum(terms, NOUGHT).scaled(Fraction(1, p.denominator))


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
    start, value = floor(x.low * scale), 0
    for c in reversed(coefficients):
        value = (value * start >> PRECISION) + c
    error = 6 + 4 * (ceil(x.high * scale) - start) if x.size() else 0
    return Interval(value - error, value + error).scaled(Fraction(1, scale))


def sqrt(x: Interval) -> Interval:
    require(x.low >= 0, "Lifting", "the argument of sqrt may be negative")
    ends = []
    for end in (x.low, x.high):
        square = end.numerator * end.denominator << 2 * PRECISION
        root, below = isqrt(square), end.denominator << PRECISION
        ends += [Fraction(root, below),
                 Fraction(root + (root * root < square), below)]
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
    return atan(x / (UNIT + sqrt(UNIT + x ** 2))).scaled(2)


def tanh(x: Interval) -> Interval:
    if x.size() > 100:  # There, 1 - |tanh x| < 2 exp(-200).
        return Interval(1 - HALF ** PRECISION, 1).scaled(x.sign())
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
            value = value.scaled(3) - (value ** 3).scaled(4)
        ends += [value.low, value.high]
    return Interval(*(max(min(end, UNIT.low), -UNIT.low) for end in ends))


def cos(x: Interval) -> Interval:
    return UNIT - (sin(x.scaled(HALF)) ** 2).scaled(2)


def tan(x: Interval) -> Interval:
    return sin(x) / cos(x)


def enclose_call(function: str, x: Interval) -> Interval:
    if function in ("sin", "cos"):
        return sin(x) if function == "sin" else cos(x)
    require(function != "tan" or cos(x).sign(),
            "Lifting", "the argument of tan may be at a pole")
    rising = {"tan": tan, "atan": atan, "tanh": tanh,
              "exp": exp, "log": log, "sqrt": sqrt}[function]
    return reduce(or_, (rising(Interval(end)) for end in {x.low, x.high}))


# Derivatives at A are polynomials in A, the function's value F, and a partner
# G: cos A, sin A, 1/(1 + A^2), 1/A or 1/F. The table gives F' and G'.
A, F, G = map(variable, range(3))
SMOOTH = {
    "sin": (G, -F), "cos": (-G, F), "exp": (F, ZERO),
    "tan": (ONE + F * F, ZERO), "tanh": (ONE - F * F, ZERO),
    "atan": (G, (A * G * G).scaled(-2)), "log": (G, -G * G),
    "sqrt": (G.scaled(HALF), (G ** 3).scaled(-HALF)),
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
    value, partner = enclose_call(function, x), NOUGHT
    if function in ("sin", "cos"):
        partner = cos(x) if function == "sin" else sin(x)
    elif function == "atan":
        partner = UNIT / (UNIT + x ** 2)
    elif function in ("log", "sqrt"):
        partner = UNIT / (x if function == "log" else value)
    return Box([x, value, partner])


# ---- Formulas ---------------------------------------------------------------

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
GAP = r"[ \t\r\n]*"
NUMBER = re.compile(
    rf"{GAP}(?:([+-]){GAP})?({DECIMAL}){GAP}(?:/{GAP}({DECIMAL}){GAP})?")
TOKEN = re.compile(rf"{DECIMAL}|[-+*/^(),]|[^-+*/^(), \t\r\n]+")
INVISIBLE = re.compile("[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164"
                       "\ufe00-\ufe0f\uffa0\U00013441\U00013442"
                       "\U000e0100-\U000e01ef]")
KINKS = {"abs": (1,), "min": (2,), "max": (2,), "sat": (2, 3)}


def decimal(text: str) -> Fraction:
    require(len(text) <= MAX_DIGITS + 10, "Malformed", "a number is too long")
    digits, _, exponent = text.lower().partition("e")
    whole, _, part = digits.partition(".")
    power = int(exponent or 0)
    require(len(whole + part) <= MAX_DIGITS
            and abs(power) <= MAX_DECIMAL_EXPONENT,
            "Malformed", "a number has too many digits or too large a power")
    power -= len(part)
    return Fraction(int(whole + part) * 10 ** max(power, 0),
                    10 ** max(-power, 0))


def is_name(text: str) -> bool:
    def starts(c: str) -> bool:
        return c == "_" or c.isalpha()

    return 0 < len(text) <= 200 and starts(text[0]) and all(
        starts(c) or "0" <= c <= "9" or "\u2080" <= c <= "\u2089"
        or unicodedata.category(c) in ("Mn", "Mc") for c in text
    ) and not INVISIBLE.search(text)


class Node(NamedTuple):
    """A tree. Its op is number, name, pi, neg, + - * / ^, or a function.

    A sum is one node, in which - marks each term that is subtracted.
    """

    op: str
    args: tuple[Node, ...] = ()
    value: Fraction = Fraction(0)  # A number, or the exponent of ^.
    name: str = ""
    depth: int = 0
    varies: bool = False  # It names a variable.

    def walk(self) -> Iterator[Node]:
        waiting = [self]
        while waiting:
            Work.spend(5)
            yield waiting[-1]
            waiting += waiting.pop().args

    def extensions(self) -> set[str]:
        """What it needs in `uses`. A polynomial needs nothing."""
        return {"cases" if n.op in KINKS
                else "functions" if n.op in SMOOTH or n.op == "pi"
                else "division" if n.op == "/" and n.args[1].varies
                else "" for n in self.walk()} - {""}


def tree(op: str, *args: Node, power: int = 0) -> Node:
    if all(arg.op == "number" for arg in args):
        if op == "neg":
            return Node("number", value=-args[0].value)
        if op == "/" and args[1].value:
            value = args[0].value / args[1].value
            bits = (abs(value.numerator) | value.denominator).bit_length()
            Work.spend(1, bits, bits)
            return Node("number", value=value)
    depth = 1 + max(arg.depth for arg in args)
    require(depth <= MAX_TREE_DEPTH, "Malformed", "a formula is too deep")
    return Node(op, args, Fraction(power), "", depth,
                any(arg.varies for arg in args))


def unfold_sat(node: Node) -> Node:
    u, low, high = node.args
    return tree("min", tree("max", u, low), high)


class Parser:
    """One method for each line of the grammar."""

    def __init__(self, text: str, names: Iterable[str]) -> None:
        self.tokens = (found[0] for found in TOKEN.finditer(text))
        self.token = next(self.tokens, "")
        self.names = set(names)
        self.fault = f'bad formula "{harmless(text)}"'
        self.expect(sum(map(text.count, "+-*/,")) <= MAX_OPERATORS,
                    "which is too long")

    def take(self) -> str:
        token, self.token = self.token, next(self.tokens, "")
        return token

    def expect(self, holds: object, reason: str) -> None:
        if not holds:
            raise Rejected("Malformed", f"{self.fault}, {reason}")

    def whole(self) -> Node:
        node = self.formula(0)
        self.expect(not self.token, f'at "{harmless(self.token)}"')
        return node

    def formula(self, depth: int) -> Node:
        terms = [self.product(depth)]
        while self.token in ("+", "-"):
            sign, term = self.take(), self.product(depth)
            terms.append(term if sign == "+" else tree("-", term))
        if len(terms) > 1 and terms[0].op == "+":  # (a + b) + c is a + b + c.
            terms[:1] = terms[0].args
        return tree("+", *terms) if len(terms) > 1 else terms[0]

    def product(self, depth: int) -> Node:
        node = self.signed(depth)
        while self.token in ("*", "/"):
            node = tree(self.take(), node, self.signed(depth))
        return node

    def signed(self, depth: int) -> Node:
        self.expect(depth < MAX_BRACKETS, "which is nested too deep")
        if self.token in ("+", "-"):
            sign, node = self.take(), self.signed(depth + 1)
            return node if sign == "+" else tree("neg", node)
        node = self.atom(depth)
        if self.token != "^":
            return node
        self.take()
        power = re.fullmatch("0*([0-9]{1,3})", self.take())
        value = int(power[1]) if power else -1
        self.expect(0 <= value <= MAX_POWER,
                    f"where ^ needs a whole number up to {MAX_POWER}")
        return tree("^", node, power=value)

    def atom(self, depth: int) -> Node:
        token = self.take()
        if re.fullmatch(DECIMAL, token):
            return Node("number", value=decimal(token))
        if token == "(":
            node = self.formula(depth + 1)
        elif self.token == "(" and (token in SMOOTH or token in KINKS):
            args: list[Node] = []
            while not args or self.token == ",":
                self.take()
                args.append(self.formula(depth + 1))
            self.expect(len(args) in KINKS.get(token, (1,)),
                        f"where {token} has the wrong number of arguments")
            if token == "sat" and len(args) == 2:
                args.insert(1, tree("neg", args[1]))
            node = tree(token, *args)
        elif token in self.names:
            return Node("name", name=token, varies=True)
        else:
            self.expect(token == "pi", f'at "{harmless(token)}"')
            return Node("pi")
        self.expect(self.take() == ")", "where a bracket is not closed")
        return node


def expand(node: Node, values: dict[str, Poly]) -> Poly:
    """The value of a polynomial formula."""
    if node.op == "name":
        return values[node.name]
    args = held(expand(arg, values) for arg in node.args)
    with Work.grant(STEPS_PER_OPERAND * (1 + len(args))):
        return operate(node, args)


def operate(node: Node, args: list[Poly]) -> Poly:
    if node.op == "number":
        return constant(node.value)
    if node.op == "+":
        return total(args)
    if node.op in ("neg", "-"):
        return -args[0]
    if node.op == "^":
        return args[0] ** int(node.value)
    if node.op == "*":
        return args[0] * args[1]
    require(args[1].terms, "Malformed", "a polynomial divides by 0")
    return args[0].scaled(1 / args[1].coefficient(0))


class Jet(NamedTuple):
    """Enclosures of a formula's value and slope on a box."""

    value: Interval
    slope: Interval = NOUGHT


def jet(node: Node, values: dict[str, Jet]) -> Jet:
    """Interval arithmetic and the chain rule, on the formula as written."""
    if node.op == "name":
        return values[node.name]
    if not node.args:
        return Jet(PI if node.op == "pi" else Interval(node.value))
    if node.op == "sat":
        return jet(unfold_sat(node), values)
    args = [jet(arg, values) for arg in node.args]
    (a, da), (b, db), power = args[0], args[-1], int(node.value)
    if node.op == "+":
        return Jet(*(sum(parts, NOUGHT) for parts in zip(*args)))
    if node.op in ("neg", "-"):
        return Jet(-a, -da)
    if node.op == "*":
        return Jet(a * b, da * b + a * db)
    if node.op == "/":
        return Jet(a / b, (da - a / b * db) / b)
    if node.op == "^":
        return Jet(a ** power, (a ** max(power - 1, 0) * da).scaled(power))
    if node.op == "abs":
        return Jet(abs(a), da.scaled(a.sign()) if a.sign() else da | -da)
    if node.op in ("min", "max"):
        pick, way = (min, -1) if node.op == "min" else (max, 1)
        slope = {way: da, -way: db, 0: da | db}[(a - b).sign()]
        return Jet(Interval(pick(a.low, b.low), pick(a.high, b.high)), slope)
    if not da.size():
        return Jet(enclose_call(node.op, a))
    box = taylor_box(node.op, a)
    return Jet(box.enclose(F), box.enclose(SMOOTH[node.op][0]) * da)


# ---- The file ---------------------------------------------------------------

class Field:
    """A JSON value, which is read as one type or refused."""

    def __init__(self, value: object, path: str) -> None:
        self.value, self.path = value, path

    def fault(self, reason: str) -> Rejected:
        return Rejected("Malformed", f"{self.path} {reason}")

    def expect(self, holds: object, reason: str) -> None:
        if not holds:
            raise self.fault(reason)

    def entries(self) -> dict[str, Field]:
        if not isinstance(self.value, dict):
            raise self.fault("must be an object")
        return {key: Field(value, f"{self.path}.{harmless(key)}")
                for key, value in self.value.items()}

    def record(self, required: str, optional: str = "") -> dict[str, Field]:
        fields = self.entries()
        for key in required.split():
            self.expect(key in fields, f"lacks {key}")
        for key, field in fields.items():
            field.expect(key in f"{required} {optional}".split(), "is unknown")
        return fields

    def items(self, count: int | None = None) -> list[Field]:
        if not isinstance(self.value, list):
            raise self.fault("must be a list")
        self.expect(count in (None, len(self.value)),
                    "must have one entry for each state")
        return [Field(value, f"{self.path}[{i}]")
                for i, value in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.fault("must be a string")
        return self.value

    def integer(self) -> int:
        if not isinstance(self.value, int) or isinstance(self.value, bool):
            raise self.fault("must be a JSON integer")
        self.expect(self.value <= MAX_POWER, f"is above {MAX_POWER}")
        return self.value

    def number(self) -> Fraction:
        found = NUMBER.fullmatch(self.text())
        if not found:
            raise self.fault("must be a number")
        value = decimal(found[2])
        if found[3]:
            below = decimal(found[3])
            self.expect(below, "divides by 0")
            value /= below
        return -value if found[1] == "-" else value

    def row(self) -> list[Fraction]:
        """Like numbers(), but a text that is repeated is read once."""
        texts = self.value
        if not isinstance(texts, list) or set(map(type, texts)) - {str}:
            raise self.fault("must be a list of strings")
        known = {text: Field(text, self.path).number() for text in set(texts)}
        return [known[text] for text in texts]

    def numbers(self, count: int | None = None) -> list[Fraction]:
        return [item.number() for item in self.items(count)]

    def formula(self, names: Iterable[str]) -> Node:
        return Parser(self.text(), names).whole()

    def polynomial(self, names: Iterable[str]) -> Node:
        node = self.formula(names)
        with Work.grant(10 * len(self.text())):
            self.expect(not node.extensions(), "must be a polynomial")
        return node


NO_ITEMS, NO_ENTRIES = Field([], ""), Field({}, "")


def read_json(data: bytes) -> Field:
    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        result: dict[str, object] = {}
        for key, value in pairs:
            if key in result:
                raise Rejected("Malformed", f'"{harmless(key)}" stands twice')
            result[key] = value
        return result

    def inspect(value: object, depth: int) -> None:
        require(depth <= MAX_JSON_DEPTH, "Malformed", "nested too deep")
        if isinstance(value, str):
            value.encode()  # Half a surrogate pair fails.
        elif isinstance(value, list) and set(map(type, value)) == {str}:
            inspect("".join(value), depth + 1)
        elif isinstance(value, (list, dict)):
            inner = value.values() if isinstance(value, dict) else ()
            for part in (*value, *inner):
                inspect(part, depth + 1)

    require(len(data) <= MAX_BYTES and data.count(b",") <= MAX_COMMAS,
            "Malformed", "the file is too large")
    require(b"\0\0" not in data[:4], "Malformed", "it is UTF-32 or binary")
    try:
        # An integer cut to 9 characters is still past MAX_POWER, or negative.
        # A JSON fraction is of no use to any field, and int() refuses NaN.
        value = json.loads(
            data, object_pairs_hook=unique, parse_constant=int,
            parse_int=lambda text: int(text[:9]), parse_float=lambda _: None)
        inspect(value, 0)
    except json.JSONDecodeError as error:
        raise Rejected("Malformed", f"bad JSON at line {error.lineno}, "
                       f"column {error.colno}") from None
    except UnicodeError:
        raise Rejected("Malformed", "it is not UTF-8 or UTF-16") from None
    except (ValueError, RecursionError):
        raise Rejected("Malformed", "NaN, Infinity or deep nesting") from None
    return Field(value, "proof")


class Claim:
    """The claim as it is written. Nothing here depends on the witness."""

    def __init__(self, field: Field) -> None:
        claim = field.record(
            "states equilibrium dynamics region lyapunov",
            "parameters parameterConstraints rationalLyapunov contains within "
            "time anchor equilibriumRadius")
        self.states = [item.text() for item in claim["states"].items()]
        n = len(self.states)
        parameters = [item.record("name min max") for item
                      in claim.get("parameters", NO_ITEMS).items()]
        self.names = self.states + [p["name"].text() for p in parameters]
        check_names(self.names)
        self.parameters = {
            p["name"].text(): (p["min"].number(), p["max"].number())
            for p in parameters}
        self.constraints = [
            item.polynomial(self.parameters)
            for item in claim.get("parameterConstraints", NO_ITEMS).items()]
        self.dynamics = [item.formula(self.names)
                         for item in claim["dynamics"].items(n)]
        region = claim["region"].record("pieces level bound")
        self.pieces = [item.polynomial(self.states)
                       for item in region["pieces"].items()]
        field.expect(n and self.pieces, "needs a state and a piece")
        self.level = region["level"].number()
        self.bound = region["bound"].number()
        self.lyapunov = claim["lyapunov"].polynomial(self.names)
        rational = claim.get("rationalLyapunov", Field(False, ""))
        rational.expect(isinstance(rational.value, bool), "must be a Boolean")
        self.rational = rational.value is True
        self.discrete = "time" in claim
        field.expect(not self.discrete or claim["time"].text() == "discrete",
                     "has a time other than discrete")
        self.read_requirements(claim)
        self.uses = {name for node in self.dynamics + self.limits
                     for name in node.extensions()}
        self.uses |= {name for key, name in [
            ("time", "discrete-time"), ("anchor", "irrational-equilibrium"),
            ("equilibriumRadius", "equilibrium-box")] if key in claim}
        self.read_equilibrium(claim, n)

    def read_requirements(self, claim: dict[str, Field]) -> None:
        self.points: list[list[Fraction]] = []
        self.sets: dict[int, list[Node]] = {}
        for k, item in enumerate(claim.get("contains", NO_ITEMS).items()):
            kind = "point" if "point" in item.entries() else "where"
            entry = item.record(f"name {kind}")
            entry["name"].text()
            if kind == "point":
                self.points.append(entry[kind].numbers(len(self.states)))
            else:
                self.sets[k] = [g.polynomial(self.states)
                                for g in entry[kind].items()]
        self.limits: list[Node] = []
        for item in claim.get("within", NO_ITEMS).items():
            entry = item.record("name holds")
            entry["name"].text()
            self.limits.append(entry["holds"].formula(self.names))

    def read_equilibrium(self, claim: dict[str, Field], n: int) -> None:
        self.anchor = claim.get("anchor", claim["equilibrium"]).numbers(n)
        self.equilibrium = [Node("number", value=a) for a in self.anchor]
        self.radii: list[Fraction] = []
        if "equilibriumRadius" in claim:
            self.radii = claim["equilibriumRadius"].numbers(n)
            claim["equilibriumRadius"].expect(min(self.radii) >= 0, "is < 0")
        if "anchor" in claim:
            claim["anchor"].expect(
                not self.radii and "pi" not in self.names,
                "cannot stand with equilibriumRadius or a variable named pi")
            self.equilibrium = [item.formula([])
                                for item in claim["equilibrium"].items(n)]


def check_names(names: list[str]) -> None:
    require(len(names) <= MAX_VARIABLES, "Malformed", "too many names")
    for name in names:
        require(is_name(name) and names.count(name) == 1, "Malformed",
                f'"{harmless(name)}" is not a name, or names two things')


class Approximation:
    """The statement that |(function - Q)^(order)| <= order! * remainder.

    With order 0 it is a sector: |function(u) - slope * u| <= remainder * |u|.
    """

    def __init__(self, field: Field, names: list[str]) -> None:
        entry = field.record("term low high order coefficients remainder")
        self.term = entry["term"].formula(names)
        require(self.term.op in SMOOTH and self.term.varies, "Lifting",
                f"{field.path} is not for a smooth function of a variable")
        self.low, self.high = entry["low"].number(), entry["high"].number()
        self.remainder = entry["remainder"].number()
        order, q = entry["order"].number(), entry["coefficients"].numbers()
        field.expect(order in range(MAX_ORDER + 1)
                     and len(q) <= MAX_ORDER + 1, "has a bad order or degree")
        self.order = int(order)
        self.q = combine((c, A ** j) for j, c in enumerate(q))
        self.slope = q[1] if len(q) > 1 else Fraction(0)
        self.is_line = not any(q[:1]) and not any(q[2:])


class Term(NamedTuple):
    times: list[str]
    basis: list[Node]
    gram: list[list[Fraction]]

    def entries(self) -> int:
        return sum(sum(map(bool, row)) for row in self.gram)


class Certificate:
    def __init__(self, field: Field, read: Callable[[str], Node]) -> None:
        entry = field.record("terms", "margin powers free")
        field.expect(("margin" in entry) == ("powers" in entry),
                     "must have both margin and powers, or neither")
        self.margin = entry["margin"].number() if "margin" in entry else None
        self.powers = [k.integer()
                       for k in entry.get("powers", NO_ITEMS).items()]
        self.free = read(entry["free"].text()) if "free" in entry else None
        self.terms: list[Term] = []
        for item in entry["terms"].items():
            term = item.record("basis gram", "times")
            basis, rows = term["basis"].items(), term["gram"].items()
            item.expect(max(len(basis), len(rows)) <= MAX_GRAM, "is too large")
            self.terms.append(Term(
                [name.text() for name in term.get("times", NO_ITEMS).items()],
                [read(b.text()) for b in basis],
                [row.row() for row in rows]))


class Shorthands(dict[str, Poly]):
    """The value of each name. A shorthand is expanded when first used."""

    def __init__(self, values: dict[str, Poly], nodes: dict[str, Node]
                 ) -> None:
        super().__init__(values)
        self.nodes = nodes

    def __missing__(self, name: str) -> Poly:
        self[name] = expand(self.nodes[name], self)
        held(self.values())
        return self[name]


class Proof:
    """A whole file. The variables are d, then the parameters."""

    def __init__(self, data: bytes) -> None:
        file = read_json(data).record("format claim witness", "uses about")
        file["format"].expect(file["format"].text() == "roa-proof/1",
                              "is not roa-proof/1")
        self.claim = claim = Claim(file["claim"])
        uses = [item.text() for item in file.get("uses", NO_ITEMS).items()]
        require(sorted(uses) == sorted(claim.uses), "Malformed",
                f"uses must list exactly {sorted(claim.uses)}")
        optional = " reach" if claim.uses & INEXACT else ""
        witness = file["witness"].record("obligations",
                                         "let approximations" + optional)
        self.reach = [r.number()
                      for r in witness.get("reach", NO_ITEMS).items()]
        require(len(self.reach) == len(claim.states)
                or "reach" not in witness,
                "Malformed", "reach needs one number for each state")
        entries = witness.get("approximations", NO_ITEMS).items()
        require(len(entries) <= MAX_APPROXIMATIONS,
                "Malformed", "too many approximations")
        self.approximations = [Approximation(e, claim.names) for e in entries]
        self.at_anchor = self.at([constant(a) for a in claim.anchor])
        shorthands = witness.get("let", NO_ENTRIES).entries()
        check_names(claim.names + list(shorthands))
        self.values = Shorthands(self.at_anchor, {
            name: field.polynomial(claim.names)
            for name, field in shorthands.items()})

        @lru_cache(maxsize=None)
        def read(text: str) -> Node:
            field = Field(text, f'"{harmless(text)}"')
            return field.polynomial([*claim.names, *shorthands])

        self.certificates = {
            name: Certificate(field, read)
            for name, field in witness["obligations"].entries().items()}

    def at(self, point: list[Poly], moving: bool = True) -> dict[str, Poly]:
        """The value of each name at x = point + d, or at the point itself."""
        values = {x: variable(j) for j, x in enumerate(self.claim.names)}
        for name, start in zip(self.claim.states, point):
            values[name] = start + values[name] if moving else start
        return values


# ---- Constants --------------------------------------------------------------

class Space(Box):
    """All the variables: d, parameters, remainders, offsets, then symbols."""

    def __init__(self, claim: Claim, calls: int) -> None:
        n = len(claim.states)
        # The range of d is set once it is known. Only residuals need it.
        super().__init__(
            [NOUGHT] * n + [Interval(*p) for p in claim.parameters.values()]
            + [Interval(-1, 1)] * (2 * calls))
        self.first_remainder = len(claim.names)
        self.first_offset = self.first_remainder + calls
        self.first_symbol = self.first_offset + calls
        self.d = mask(0, n)
        self.unsteady = self.d | mask(self.first_remainder, calls)
        self.variables = mask(0, self.first_symbol)
        self.symbols: dict[tuple[str, Poly], Poly] = {}
        self.roots: list[tuple[int, Poly]] = []
        self.pi = self.symbol("pi", ZERO, PI)
        self.over_pi = self.symbol("1/", self.pi, UNIT / PI)

    def is_constant(self, p: Poly) -> bool:
        return not p.support & self.variables

    def is_steady(self, p: Poly) -> bool:
        return not p.support & self.unsteady

    def surely_not_negative(self, p: Poly) -> bool:
        return self.is_steady(p) and self.enclose(p).low >= 0

    def surely_positive(self, p: Poly) -> bool:
        return self.is_steady(p) and self.enclose(p).low > 0

    def symbol(self, kind: str, c: Poly, known: Interval | None = None
               ) -> Poly:
        if (kind, c) not in self.symbols:
            require(len(self.symbols) < MAX_SYMBOLS,
                    "Limit", "too many irrational constants")
            index = len(self.ranges)
            self.ranges.append(known or enclose_call(kind, self.enclose(c)))
            self.symbols[kind, c] = variable(index)
            if kind == "sqrt":
                self.roots.append((index, c))
        return self.symbols[kind, c]

    def simplify(self, p: Poly) -> Poly:
        """Applies sqrt(c)^2 = c and pi * (1/pi) = 1."""
        for index, square in reversed(self.roots):
            if p.support >> 8 * index & 255 > 1:
                p = total(rest * square ** (degree(m) // 2)
                          * variable(index) ** (degree(m) % 2)
                          for m, rest in p.split(mask(index)).items())
        pi = mask(self.first_symbol)
        if p.support & pi and p.support & pi << 8:
            parts = p.split(pi | pi << 8)
            p = total(rest * self.pi ** max(net, 0)
                      * self.over_pi ** max(-net, 0)
                      for m, rest in parts.items()
                      for net in [degree(m & pi) - degree(m & ~pi)])
        return p

    def reciprocal(self, c: Poly) -> Poly:
        c = self.simplify(c)
        require(self.enclose(c).sign(), "Lifting", "a divisor may be 0")
        q = c.leading()
        if c.multiple_of(self.pi ** c.degree):
            return (self.over_pi ** c.degree).scaled(1 / q)
        square = self.simplify(c * c)
        if not square.degree:
            return c.scaled(1 / square.coefficient(0))
        c = c.scaled(1 / q)
        return self.symbol("1/", c, UNIT / self.enclose(c)).scaled(1 / q)

    def sine(self, c: Poly) -> Poly:
        """Brings c to rest + turn * pi, with one form for equal sines."""
        turn = c.coefficient(self.pi.support)
        rest = c - self.pi.scaled(turn)
        if rest.leading() < 0:
            return -self.sine(-c)
        sign, turn = 1 - 2 * (floor(turn) % 2), turn % 1
        if not rest.terms:
            turn = min(turn, 1 - turn)
            if 12 * turn in (0, 2, 3, 4, 6):
                n = (0, 2, 3, 4, 6).index(int(12 * turn))
                return self.call("sqrt", constant(n)).scaled(sign * HALF)
        return self.symbol("sin", rest + self.pi.scaled(turn)).scaled(sign)

    def call(self, function: str, c: Poly) -> Poly:
        c = self.simplify(c)
        inverse = {"tan": "atan", "exp": "log", "log": "exp"}.get(function)
        for (kind, inner), symbol in self.symbols.items():
            if kind == inverse and symbol == c:
                return inner
        if function in ("sin", "cos"):
            return self.sine(c + self.pi.scaled(HALF * (function == "cos")))
        if function == "tan":
            return self.simplify(
                self.sine(c) * self.reciprocal(self.call("cos", c)))
        if function in ("atan", "tanh") and c.leading() <= 0:
            return -self.call(function, -c) if c.terms else ZERO
        if function == "sqrt" and not c.degree and c.leading() >= 0:
            root = Poly({0: isqrt(c.terms.get(0, 0))}, isqrt(c.denominator))
            if root * root == c:
                return root
        exact = {("exp", ZERO): ONE, ("log", ONE): ZERO,
                 ("atan", ONE): self.pi.scaled(HALF / 2)}
        return exact.get((function, c)) or self.symbol(function, c)

    def partner(self, function: str, a: Poly) -> Poly:
        """G in the table SMOOTH."""
        if function in ("sin", "cos"):
            return self.call("cos" if function == "sin" else "sin", a)
        if function == "atan":
            return self.reciprocal(ONE + a * a)
        if function == "sqrt":
            return self.reciprocal(self.call("sqrt", a))
        return self.reciprocal(a) if function == "log" else ZERO


# ---- Lifting ----------------------------------------------------------------

class Ratio:
    """A numerator over a multiset of positive factors. Nothing cancels."""

    def __init__(self, numerator: Poly, factors: Iterable[Poly] = ()) -> None:
        self.numerator, self.factors = numerator, Counter(factors)
        require(sum(self.factors.values()) <= MAX_DEGREE,
                "Limit", "a degree is too high")

    def __add__(self, other: Ratio) -> Ratio:
        return add([self, other])

    def __sub__(self, other: Ratio) -> Ratio:
        return add([self, -other])

    def __neg__(self) -> Ratio:
        return Ratio(-self.numerator, self.factors)

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.numerator * other.numerator,
                     self.factors + other.factors)

    def __pow__(self, power: int) -> Ratio:
        return reduce(mul, [self] * power, Ratio(ONE))

    def denominator(self) -> Poly:
        return product(list(self.factors.elements()))


def level_out(ratios: Sequence[Ratio]) -> list[Ratio]:
    """Puts fractions over their least common multiset."""
    common: Counter[Poly] = reduce(or_, (r.factors for r in ratios))
    return [Ratio(product([r.numerator, *(common - r.factors).elements()]),
                  common) for r in ratios]


def add(ratios: Sequence[Ratio]) -> Ratio:
    level = level_out(ratios)
    return Ratio(total(r.numerator for r in level), level[0].factors)


def horner(coefficients: Sequence[Ratio], u: Ratio) -> Ratio:
    return reduce(lambda value, c: value * u + c, reversed(coefficients))


class Condition(NamedTuple):
    target: Poly
    guards: list[Poly]
    strict: bool


class System:
    """What all cases share: the variables, x*, and the calls' numbers."""

    def __init__(self, proof: Proof) -> None:
        self.proof, claim = proof, proof.claim
        self.space = space = Space(claim, len(proof.approximations))
        self.plain = proof.at([ZERO] * len(claim.states))
        # Each call's entry, and the sign that takes the entry's value to it.
        self.calls: dict[tuple[str, Poly | Node], tuple[int, int]] = {}
        for i, entry in enumerate(proof.approximations):
            function, u = self.key(entry.term)
            if isinstance(u, Poly) and function in PARITY:
                self.calls[function, -u] = i, PARITY[function]
            self.calls[function, u] = i, 1
        self.used: set[int] = set()
        cases = self.lift(claim.equilibrium, {})
        require(len(cases) == 1, "Lifting", "a kink in x* is not decided")
        self.star = [value.numerator for value in cases[0].results]
        for j, (a, r) in enumerate(zip(claim.anchor, claim.radii)):
            if r:
                self.star[j] = space.symbol(
                    "x*", constant(j), Interval(a - r, a + r))
        # Where the sign of a divisor is taken.
        self.nominal = {x: Jet(space.enclose(value))
                        for x, value in zip(claim.states, self.star)}
        for name, (low, high) in claim.parameters.items():
            self.nominal[name] = Jet(Interval((low + high) / 2))

    def key(self, call: Node) -> tuple[str, Poly | Node]:
        u = call.args[0]
        return call.op, u if u.extensions() else expand(u, self.plain)

    def lift(self, formulas: list[Node], values: dict[str, Poly],
             at_rest: bool = False) -> list[Case]:
        """Runs through the formulas once for each case."""
        cases: list[Case] = []
        waiting = [""]
        while waiting:
            case = Case(self, values, waiting.pop(), at_rest)
            case.results = [case.lift(node) for node in formulas]
            cases.append(case)
            waiting += [case.letters[:i] + "n"
                        for i in range(len(case.given), len(case.letters))]
            require(len(cases) + len(waiting) <= MAX_CASES,
                    "Limit", "too many cases")
        return cases


class Case:
    """One run. It takes the given branches, and then p at each split."""

    def __init__(self, system: System, values: dict[str, Poly], given: str,
                 at_rest: bool) -> None:
        self.system, self.space, self.values = system, system.space, values
        self.given: str = given
        self.letters: str = ""
        self.at_rest = at_rest  # For the rule Equilibrium: calls are symbols.
        self.guards: list[Poly] = []
        self.factors: list[Poly] = []
        self.expanded: dict[int, Ratio] = {}
        self.centres: dict[tuple[str, Poly, Poly], Ratio] = {}
        self.conditions: dict[str, Condition] = {}
        self.results: list[Ratio] = []

    def suffix(self) -> str:
        return "." + self.letters if self.letters else ""

    def demand(self, name: str, target: Poly, strict: bool = False) -> None:
        self.conditions[name + self.suffix()] = Condition(
            self.space.simplify(target), list(self.guards), strict)

    def lift(self, node: Node) -> Ratio:
        value = self.operate(node)
        return Ratio(self.space.simplify(value.numerator), value.factors)

    def operate(self, node: Node) -> Ratio:
        Work.spend(50)
        if node.op == "pi":
            return Ratio(self.space.pi)
        if not node.args:
            return Ratio(expand(node, self.values))
        if node.op == "sat":
            return self.lift(unfold_sat(node))
        if node.op == "/":
            return self.lift(node.args[0]) * self.reciprocal(node.args[1])
        if node.op in SMOOTH:
            return self.call(node)
        args = [self.lift(arg) for arg in node.args]
        a, b = args[0], args[-1]
        if node.op == "+":
            return add(args)
        if node.op in ("neg", "-"):
            return -a
        if node.op == "*":
            return a * b
        if node.op == "^":
            return a ** int(node.value)
        if node.op == "abs":
            return a if self.not_negative(a) else -a
        return a if self.not_negative(a - b) == (node.op == "max") else b

    def not_negative(self, test: Ratio) -> bool:
        """True if the test is >= 0 in this case, and False if it is <= 0."""
        n = self.space.simplify(test.numerator)
        if self.space.surely_not_negative(n):
            return True
        if self.space.surely_not_negative(-n):
            return False
        for guard in self.guards:
            if q := n.multiple_of(guard):
                return q > 0
        letter = self.given[len(self.letters):][:1] or "p"
        self.letters += letter
        self.guards.append(n if letter == "p" else -n)
        return letter == "p"

    def reciprocal(self, node: Node) -> Ratio:
        if node.op == "*":
            left, right = map(self.reciprocal, node.args)
            return left * right
        if node.op == "^" and node.value:
            return self.reciprocal(node.args[0]) ** int(node.value)
        b = self.lift(node)
        if self.space.is_constant(b.numerator):
            return Ratio(b.denominator() * self.space.reciprocal(b.numerator))
        sign = jet(node, self.system.nominal).value.sign()
        require(sign, "Lifting", "a divisor may be 0 at the equilibrium")
        factor, above = b.numerator.scaled(sign), b.denominator().scaled(sign)
        for known in self.factors:
            if (q := factor.multiple_of(known)) > 0:
                return Ratio(above.scaled(1 / q), [known])
        if not self.space.surely_positive(factor):
            self.demand(f"denominator.{len(self.factors)}", factor, True)
        self.factors.append(factor)
        return Ratio(above, [factor])

    def call(self, node: Node) -> Ratio:
        if self.at_rest or not node.varies:
            u = self.lift(node.args[0])
            below = map(self.space.reciprocal, u.factors.elements())
            c = product([u.numerator, *below]) if u.numerator.terms else ZERO
            return Ratio(self.space.call(node.op, c))
        found = self.system.calls.get(self.system.key(node))
        if not found:
            raise Rejected("Lifting", f"{node.op} lacks an approximation")
        i, sign = found
        self.system.used.add(i)
        if i not in self.expanded:
            self.expanded[i] = self.expand_call(i)
        return self.expanded[i] if sign > 0 else -self.expanded[i]

    def expand_call(self, i: int) -> Ratio:
        space, entry = self.space, self.system.proof.approximations[i]
        function, u = entry.term.op, self.lift(entry.term.args[0])
        if space.is_constant(u.numerator) and not u.factors:
            return Ratio(space.call(function, u.numerator))
        self.demand(f"low.{i}", (u - Ratio(constant(entry.low))).numerator)
        self.demand(f"high.{i}", (Ratio(constant(entry.high)) - u).numerator)
        w = variable(space.first_remainder + i).scaled(entry.remainder)
        if not entry.order:
            return Ratio(constant(entry.slope) + w) * u
        offset = variable(space.first_offset + i).scaled(entry.remainder)
        middle = constant((entry.low + entry.high) / 2)
        a = self.centre(u, entry)
        if a and space.is_constant(a.numerator) and not a.factors:
            return self.about(entry, u, a.numerator, w, self.step(u, a))
        if not a or entry.order > 1:
            return self.about(entry, u, middle, w)
        key = function, a.numerator, space.simplify(a.denominator())
        if key not in self.centres:
            self.centres[key] = self.about(entry, a, middle, offset)
        return (self.q(entry, u) + self.centres[key] - self.q(entry, a)
                + Ratio(w) * self.step(u, a))

    def step(self, u: Ratio, centre: Ratio) -> Ratio:
        """u - centre, without its terms at d = 0, which add up to 0."""
        step = u - centre
        return Ratio(step.numerator - step.numerator.at_zero(self.space.d),
                     step.factors.elements())

    def centre(self, u: Ratio, entry: Approximation) -> Ratio | None:
        space = self.space
        above = u.numerator.at_zero(space.d)
        below = [f.at_zero(space.d) for f in u.factors.elements()]
        if not (space.is_steady(above)
                and all(map(space.surely_positive, below))):
            return None
        value = space.enclose(above)
        for factor in below:
            value /= space.enclose(factor)
        if value.low < entry.low or value.high > entry.high:
            return None
        if not above.terms:
            return Ratio(ZERO)
        moved = [space.reciprocal(f) for f in below if space.is_constant(f)]
        return Ratio(space.simplify(product([above, *moved])),
                     [f for f in below if not space.is_constant(f)])

    @staticmethod
    def q(entry: Approximation, u: Ratio) -> Ratio:
        return horner([Ratio(constant(entry.q.coefficient(j)))
                       for j in range(entry.q.degree + 1)], u)

    def about(self, entry: Approximation, u: Ratio, a: Poly, last: Poly,
              step: Ratio | None = None) -> Ratio:
        """T(u, a, w) for a constant a, where last is remainder * w."""
        function = entry.term.op
        point = [a, self.space.call(function, a),
                 self.space.partner(function, a) if entry.order > 1 else ZERO]
        errors = [Ratio(self.space.simplify(p.at(point, ONE)))
                  for p in taylor(F - entry.q, entry.order, function)]
        return self.q(entry, u) + horner([*errors, Ratio(last)],
                                         step or u - Ratio(a))


# ---- Checks by evaluation ---------------------------------------------------

def check_approximation(entry: Approximation) -> None:
    """Bounds (function - Q)^(k) / k! by its Taylor series on each part."""
    function, k = entry.term.op, entry.order
    require(entry.low <= entry.high, "Approximation", "a range is empty")
    if not k:
        # Where |u| <= reach, function(u) / u falls from 1 to its value there.
        reach = max(-entry.low, entry.high)
        require(function in ("tanh", "atan") and entry.is_line
                and entry.slope + entry.remainder >= 1
                and (entry.slope - entry.remainder) * reach
                <= enclose_call(function, Interval(reach)).low,
                "Approximation", f"the sector does not hold {function}")
        return
    count = max(entry.q.degree + 1, k + 4)  # Q is not in the last term.
    *terms, last = [p.scaled(comb(j, k)) for j, p in enumerate(
        taylor(F - entry.q, count + 1, function))][k:]
    fault = f"the remainder of {function} is not shown to be large enough"
    parts = deque([Interval(entry.low, entry.high)])
    for _ in range(MAX_PARTS):
        part = parts.popleft()
        middle, radius = part.middle(), (part.high - part.low) / 2
        bound = abs(taylor_box(function, part).enclose(last))
        box = taylor_box(function, Interval(middle))
        for term in reversed(terms):
            bound = bound.scaled(radius) + abs(box.enclose(term))
        if bound.high > entry.remainder:
            require(abs(box.enclose(terms[0])).low <= entry.remainder,
                    "Approximation", fault)
            parts += [Interval(part.low, middle), Interval(middle, part.high)]
        if not parts:
            return
    raise Rejected("Approximation", fault)


def invert(matrix: list[list[Fraction]]) -> list[list[Fraction]]:
    n = len(matrix)
    rows = [row + [Fraction(i == j) for j in range(n)]
            for i, row in enumerate(matrix)]
    for j in range(n):
        rows[j:] = sorted(rows[j:], key=lambda row: not row[j])
        require(rows[j][j], "EquilibriumBox", "the Jacobian is singular")
        pivot = [value / rows[j][j] for value in rows[j]]
        bits = max((abs(v.numerator) | v.denominator).bit_length()
                   for v in pivot)
        Work.spend(40 * n * n, bits, bits)
        rows = [pivot if i == j else [v - row[j] * p for v, p in
                                      zip(row, pivot)]
                for i, row in enumerate(rows)]
    return [row[n:] for row in rows]


def check_box(claim: Claim) -> None:
    """Shows that x - Y g(x) maps the box into itself."""
    def g(radii: list[Fraction], direction: int | None) -> list[Jet]:
        values = {p: Jet(Interval(*r)) for p, r in claim.parameters.items()}
        for j, (x, a, r) in enumerate(zip(claim.states, claim.anchor, radii)):
            values[x] = Jet(Interval(a - r, a + r), Interval(j == direction))
        result = [jet(f, values) for f in claim.dynamics]
        if claim.discrete:
            return [Jet(f.value - values[x].value, f.slope - values[x].slope)
                    for f, x in zip(result, claim.states)]
        return result

    def dot(row: list[Fraction], column: list[Interval]) -> Interval:
        return sum((x.scaled(y) for y, x in zip(row, column)), NOUGHT)

    n = len(claim.states)
    at_anchor = [entry.value for entry in g([Fraction(0)] * n, None)]
    columns = [[entry.slope for entry in g(claim.radii, j)] for j in range(n)]
    inverse = invert([[c[i].middle() for c in columns] for i in range(n)])
    for i, y in enumerate(inverse):
        reach = dot(y, at_anchor).size() + sum(
            (Interval(i == j) - dot(y, columns[j])).size() * r
            for j, r in enumerate(claim.radii))
        require(reach <= claim.radii[i], "EquilibriumBox",
                "the box is not shown to hold an equilibrium")


def steps(system: System, case: Case) -> list[Ratio]:
    """f, or f - x* in discrete time, over one denominator."""
    shift = system.proof.claim.discrete
    return level_out([f - Ratio(star) if shift else f
                      for f, star in zip(case.results, system.star)])


def check_values(system: System) -> None:
    proof, claim, space = system.proof, system.proof.claim, system.space
    at_star = proof.at(system.star, moving=False)
    try:
        rule = "Approximation"
        for entry in proof.approximations:
            with Work.grant(STEPS_PER_APPROXIMATION):
                check_approximation(entry)
        rule = "EquilibriumBox"
        if claim.radii:
            check_box(claim)
    except Rejected as error:  # Leaving a domain breaks these rules too.
        error.rule = rule if error.rule == "Lifting" else error.rule
        raise
    if not claim.radii:
        for case in system.lift(claim.dynamics, at_star, at_rest=True):
            require(all(space.simplify(f.numerator) == ZERO
                        for f in steps(system, case)),
                    "Equilibrium", "x* is not shown to be an equilibrium")
    require(expand(claim.lyapunov, proof.at_anchor).at_zero(space.d) == ZERO,
            "LyapunovZero", "V is not 0 at the equilibrium")
    for piece in claim.pieces:
        gap = constant(claim.level) - space.simplify(expand(piece, at_star))
        require(space.surely_positive(gap),
                "EquilibriumInside", "x* is not inside the region")


def check_points(proof: Proof) -> None:
    claim = proof.claim
    for point in claim.points:
        with Work.grant(STEPS_PER_OPERAND * len(claim.names)):
            values = proof.at(list(map(constant, point)), False)
        require(all(expand(piece, values).coefficient(0) <= claim.level
                    for piece in claim.pieces),
                "PointInside", "a point is outside the region")


# ---- Obligations ------------------------------------------------------------

class Obligation(NamedTuple):
    """The target is >= 0 wherever all the hypotheses are."""

    target: Callable[[], Poly]  # It is expanded only for its certificate.
    hypotheses: dict[str, Poly]
    strict: bool
    side: bool = False  # It is a side condition.


def numbered(prefix: str, polys: Iterable[Poly]) -> dict[str, Poly]:
    return {f"{prefix}.{j}": p for j, p in enumerate(polys)}


def lift_claim(system: System) -> tuple[list[Case], dict[str, Condition]]:
    """The cases of the dynamics, and every side condition by its id."""
    claim, values = system.proof.claim, system.proof.at(system.star)
    cases = system.lift(claim.dynamics, values)
    conditions = {name: condition for case in cases
                  for name, condition in case.conditions.items()}
    for k, limit in enumerate(claim.limits):
        for case in system.lift([limit], values):
            for name, condition in case.conditions.items():
                conditions[f"within.{k}.{name}"] = condition
            conditions[f"within.{k}{case.suffix()}"] = Condition(
                case.results[0].numerator, case.guards, False)
    require(len(system.used) == len(system.proof.approximations),
            "Lifting", "an approximation belongs to no call")
    return cases, {
        name: c for name, c in conditions.items()
        if c.strict or not claim.uses
        or not (system.space.surely_not_negative(c.target)
                or any(c.target.multiple_of(g) > 0 for g in c.guards))}


def parameter_hypotheses(system: System, lifted: list[Poly]
                         ) -> dict[str, Poly]:
    claim, space, values = system.proof.claim, system.space, system.plain
    ranges = {name: (values[name], constant(low), constant(high))
              for name, (low, high) in claim.parameters.items()}
    named = reduce(or_, (p.support for p in lifted))
    for i in range(len(system.proof.approximations)):
        for kind, first in [("remainder", space.first_remainder),
                            ("offset", space.first_offset)]:
            if named & mask(first + i):
                ranges[f"{kind}.{i}"] = variable(first + i), -ONE, ONE
    result = numbered("constraint",
                      (expand(c, values) for c in claim.constraints))
    for name, (value, low, high) in ranges.items():
        result[f"min.{name}"] = value - low
        result[f"max.{name}"] = high - value
    return result


def vector_field(system: System, case: Case) -> tuple[list[Poly], Poly]:
    """The numerators N of a case, and their denominator D."""
    space, level = system.space, steps(system, case)
    field = [space.simplify(f.numerator) for f in level]
    if system.proof.claim.radii and all(
            space.enclose(g.at_zero(space.d)).low >= 0 for g in case.guards):
        # This case holds x*, where each N is 0.
        starts = [f.at_zero(space.d) for f in field]
        field = [f - start if space.is_steady(start) else f
                 for f, start in zip(field, starts)]
    return field, level[0].denominator()


def obligations(system: System) -> Iterator[tuple[str, Obligation]]:
    """Derives them from the claim. The witness gives only the free p_i."""
    proof, claim, space = system.proof, system.proof.claim, system.space
    cases, conditions = lift_claim(system)
    level, at_star = constant(claim.level), proof.at(system.star)
    exact = held(level - expand(r, proof.at_anchor) for r in claim.pieces)
    gaps = [level - space.simplify(expand(r, at_star)) for r in claim.pieces]
    v = expand(claim.lyapunov, proof.at_anchor)
    lifted = [p for c in conditions.values() for p in (c.target, *c.guards)]
    for case in cases:
        lifted += case.guards
        lifted += [p for f in case.results for p in (f.numerator, *f.factors)]
    inside = numbered("region", gaps) | parameter_hypotheses(system, lifted)

    def known(p: Poly) -> Callable[[], Poly]:
        return lambda: p

    def free(name: str) -> Poly:
        node = proof.certificates[name].free
        return expand(node, proof.values) if node else ZERO

    def fall(field: list[Poly], below: Poly) -> Poly:
        if not claim.discrete:
            return -v.along(field)
        n = max(map(degree, v.split(space.d)), default=0)
        return below ** n * v - v.at(field, below)

    def inward(gap: Poly, field: list[Poly], name: str) -> Poly:
        return gap.along(field) - free(name) * gap

    def rational(field: list[Poly], name: str) -> Poly:
        return fall(field, ONE) + v * free(name)

    distance = total(variable(j) ** 2 for j in range(len(claim.states)))
    yield "bounded", Obligation(known(constant(claim.bound) - distance),
                                numbered("region", exact), False)
    for j, reach in enumerate(proof.reach):
        yield f"reach.{j}", Obligation(
            known(constant(reach ** 2) - variable(j) ** 2),
            numbered("region", exact), False)
    actives = [{f"active.{j}": other - gap for j, other in enumerate(gaps)
                if j != i and not claim.discrete}
               for i, gap in enumerate(gaps)]
    for case in cases:
        field, below = vector_field(system, case)
        suffix, given = case.suffix(), inside | numbered("guard", case.guards)
        for i, gap in enumerate(gaps):
            name, active = f"invariant.{i}{suffix}", given | actives[i]
            yield name, Obligation(
                partial(gap.at, field, below) if claim.discrete
                else partial(inward, gap, field, name), active, True)
            if claim.rational:
                yield f"rational.{i}{suffix}", Obligation(
                    partial(rational, field, name), active, True)
        if case is cases[0]:
            yield "positive", Obligation(known(v), inside, True)
        yield f"decreasing{suffix}", Obligation(
            partial(fall, field, below), given, True)
    for k, nodes in claim.sets.items():
        where = numbered("where",
                         held(expand(g, proof.at_anchor) for g in nodes))
        for i, gap in enumerate(exact):
            yield f"contains.{k}.{i}", Obligation(known(gap), where, False)
    for name, c in conditions.items():
        yield name, Obligation(
            known(c.target), inside | numbered("guard", c.guards), c.strict,
            side=True)


# ---- Certificates -----------------------------------------------------------

INEXACT = {"functions", "irrational-equilibrium", "equilibrium-box"}


def dominates_a_square(matrix: list[list[int]]) -> bool:
    """Is 2^200 matrix - L L' diagonally dominant, for a guessed L?

    If so, the matrix is semidefinite. The guess is a Cholesky factor in
    integers. Only the last two statements have to be right.
    """
    n, a = len(matrix), [[value << 200 for value in row] for row in matrix]
    largest = max((abs(value) for row in a for value in row), default=0)
    Work.spend(n ** 3 // 2, largest.bit_length() // 2, largest.bit_length())
    spare = n * (isqrt(largest) + 1)  # It covers the rounding in a row.
    factor: list[list[int]] = []
    for i in range(n):
        row: list[int] = []
        for j, other in enumerate(factor):
            row.append((a[i][j] - sum(map(mul, row, other))) // other[j])
        pivot = a[i][i] - spare - sum(map(mul, row, row))
        if pivot <= 0:
            return False
        factor.append(row + [isqrt(pivot)])
    rest = [[a[i][j] - sum(map(mul, factor[i], factor[j])) for j in range(n)]
            for i in range(n)]
    return all(2 * rest[i][i] >= sum(map(abs, rest[i])) for i in range(n))


def is_semidefinite(matrix: list[list[int]]) -> bool:
    """For a symmetric matrix: the shortcut, or else Bareiss's elimination."""
    kept = [i for i, row in enumerate(matrix) if any(row)]
    matrix = [[matrix[i][j] for j in kept] for i in kept]
    if dominates_a_square(matrix):
        return True
    rows, previous = [row[i:] for i, row in enumerate(matrix)], 1
    while rows:
        (pivot, *top), *rows = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        if pivot:
            bits = max(abs(row[0]) for row in [[pivot], *rows]).bit_length()
            Work.spend(len(rows) ** 2, bits, bits)
            rows = [[(pivot * value - top[i] * other) // previous
                     for value, other in zip(row, top[i:])]
                    for i, row in enumerate(rows)]
            previous = pivot
    return True


def check_shapes(certificate: Certificate) -> None:
    for _, basis, gram in certificate.terms:
        require(all(len(row) == len(basis) for row in [gram, *gram]),
                "GramShape", "a Gram matrix does not fit its basis")
        require(gram == list(map(list, zip(*gram))),
                "GramSymmetric", "a Gram matrix is not symmetric")


def sum_of_squares(term: Term, values: dict[str, Poly]) -> Poly:
    """basis' gram basis, for a symmetric matrix that must be semidefinite."""
    def expanded(entry: Node) -> Poly:
        with Work.grant(STEPS_PER_MONOMIAL):
            return expand(entry, values)

    kept = [i for i, row in enumerate(term.gram) if any(row)]
    distinct = list(dict.fromkeys(term.basis[i] for i in kept))
    known = dict(zip(distinct, held(map(expanded, distinct))))
    basis = [known[term.basis[i]] for i in kept]
    exact = [[term.gram[i][j] for j in kept] for i in kept]
    entries = term.entries()
    with Work.grant(STEPS_PER_ENTRY * entries):
        scale = common_denominator(q.denominator for r in exact for q in r)
        Work.spend(len(kept) ** 2, scale.bit_length(), scale.bit_length())
        Work.hold(len(kept), len(kept) * scale.bit_length())
        gram = [[q.numerator * (scale // q.denominator) for q in row]
                for row in exact]
        require(is_semidefinite(gram), "GramSemidefinite",
                "a Gram matrix is not positive semidefinite")
    # By symmetry, row i needs its diagonal and twice the entries before it.
    rows = ([2 * g for g in row[:i]] + [row[i]] for i, row in enumerate(gram))
    with Work.grant(STEPS_PER_ENTRY * min(entries, len(distinct) ** 2)):
        return total(b * combine(zip(row, basis))
                     for b, row in zip(basis, rows)).scaled(Fraction(1, scale))


def check_form(system: System, name: str, obligation: Obligation) -> None:
    """The rules that need the obligation, but none of its polynomials."""
    claim = system.proof.claim
    certificate = system.proof.certificates[name]
    margin, powers = certificate.margin, certificate.powers
    inexact = claim.uses & INEXACT
    require(certificate.free is None
            or name.startswith("invariant.") and not claim.discrete,
            "Free", "a free polynomial is not allowed here")
    if margin is None:
        require(not obligation.strict, "Margin", "a margin is needed")
    else:
        require(obligation.strict or obligation.side and inexact,
                "Margin", "a margin is not allowed here")
        require(margin > 0, "Margin", "the margin is not above 0")
        require(len(powers) == len(claim.states)
                and all(k >= 0 and k % 2 == 0 for k in powers),
                "Powers", "each state needs an even power that is >= 0")
        require(not (obligation.side and obligation.strict and any(powers)),
                "Powers", "the margin of a denominator must be constant")
    for term in certificate.terms:
        for factor in term.times:
            require(factor in obligation.hypotheses, "Hypothesis",
                    f'"{harmless(factor)}" is not a hypothesis here')


def check_certificate(system: System, name: str, obligation: Obligation
                      ) -> None:
    certificate = system.proof.certificates[name]
    squares = held(sum_of_squares(term, system.proof.values)
                   for term in certificate.terms)
    groups: dict[tuple[str, ...], list[Poly]] = {}
    for term, square in zip(certificate.terms, squares):
        if square.terms:
            groups.setdefault(tuple(term.times), []).append(square)
    # An honest identity's work grows with the distinct monomials that
    # multiply each product of hypotheses. Zeros and repeats add none.
    monomials = sum(len({m for square in group for m in square.terms})
                    for group in groups.values())
    entries = sum(term.entries() for term in certificate.terms)
    with Work.grant(min(STEPS_PER_MONOMIAL * monomials,
                        STEPS_PER_ENTRY * entries)):
        right = total(
            product([total(group), *map(obligation.hypotheses.__getitem__, h)])
            for h, group in groups.items())
        check_identity(system, certificate, obligation.target() - right)


def check_identity(system: System, certificate: Certificate, difference: Poly
                   ) -> None:
    """The target less the squares must be the margin, or near enough."""
    space, inexact = system.space, system.proof.claim.uses & INEXACT
    margin, powers = certificate.margin, certificate.powers
    residual = space.simplify(difference - combine(
        (margin or 0, variable(j) ** k) for j, k in enumerate(powers)))
    sizes = {m: size for m, c in residual.split(space.variables).items()
             if (size := space.enclose(c).size())}
    if not sizes:
        return
    if margin is None or not inexact:
        raise Rejected("Identity", "the two sides are not the same polynomial")
    k, rho = powers[0], min(space.ranges[j].high for j in range(len(powers)))
    require(set(powers) == {k}, "Residual", "the margin's powers differ")
    require(all(degree(m & space.d) >= k for m in sizes),
            "Residual", "the residual has a term below the margin's degree")
    reach = sum((abs(space.monomial(m)).scaled(c) for m, c in sizes.items()),
                NOUGHT)
    require(reach.high <= margin * rho ** k / 2,
            "Residual", "the residual may be more than half the margin")


@contextmanager
def blamed_on(obligation: str) -> Iterator[None]:
    try:
        yield
    except Rejected as error:
        error.obligation = harmless(obligation, 300)
        raise


def check(data: bytes) -> Proof:
    """Returns the proof if it is valid, and raises Rejected if it is not."""
    Work.left = SHARED_STEPS
    proof = Proof(data)
    for name, certificate in proof.certificates.items():
        with blamed_on(name):
            check_shapes(certificate)
    claim = proof.claim
    require(all(low <= high for low, high in claim.parameters.values()),
            "ParameterRange", "a parameter's min is above its max")
    for constraint in claim.constraints:
        g = expand(constraint, proof.at_anchor)
        require(g.degree or g.coefficient(0) >= 0, "ParameterRange",
                "a parameter constraint is a negative constant")
    require(not (claim.discrete and claim.rational), "DiscreteRational",
            "a rational Lyapunov function needs continuous time")
    system = System(proof)
    # On the region |d_j| is at most rho, by `reach.j` or by `bounded`.
    offsets = [system.space.enclose(star - constant(a)).size()
               for star, a in zip(system.star, claim.anchor)]
    common = sqrt(Interval(max(claim.bound, Fraction(0)))).high + max(offsets)
    for j, offset in enumerate(offsets):
        rho = abs(proof.reach[j]) + offset if proof.reach else common
        system.space.ranges[j] = Interval(-rho, rho)
    check_values(system)

    needed: dict[str, Obligation] = {}
    for name, obligation in obligations(system):
        require(name in proof.certificates,
                "MissingObligation", f"{name} has no certificate")
        require(len(needed) < MAX_OBLIGATIONS, "Limit", "too many obligations")
        needed[name] = obligation
    for name in proof.certificates:
        require(name in needed, "ExtraObligation",
                f'"{harmless(name)}" is not an obligation of this claim')
    for stage in (check_form, check_certificate):
        for name, obligation in needed.items():
            with blamed_on(name):
                stage(system, name, obligation)
    check_points(proof)
    return proof


# ---- The command ------------------------------------------------------------

def describe(proof: Proof) -> Iterator[str]:
    claim = proof.claim
    yield "States: " + ", ".join(harmless(x, 200) for x in claim.states)
    if claim.parameters:
        yield "For all allowed values of the parameters: " + ", ".join(
            harmless(name, 200) for name in claim.parameters)
    yield ("Every solution that starts in the region stays there and "
           "converges to a stable equilibrium.")
    yield (f"Sets in the region: {len(claim.sets) + len(claim.points)}. "
           f"Limits that hold on it: {len(claim.limits)}. "
           f"Obligations checked: {len(proof.certificates)}.")
    if claim.constraints:
        yield ("Nothing shows that any values meet the parameter "
               "constraints. If none do, the claim is empty.")


def verify(path: str) -> tuple[int, str]:
    """The exit code for one file, and its verdict in words."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        proof = check(data)
    except OSError as error:
        return 2, f"cannot be read ({harmless(str(error.strerror))})"
    except (MemoryError, RecursionError):
        return 1, "invalid (Limit): out of memory"
    except Rejected as error:
        place = f" in {error.obligation}" if error.obligation else ""
        return 1, f"invalid ({error.rule}{place}): {error}"
    return 0, "\n  ".join(
        ["valid", "SHA-256 " + hashlib.sha256(data).hexdigest(),
         *describe(proof)])


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Check roa-proof/1 files exactly. The exit code is 0 if "
        "all are valid, 1 if one is not, and 2 if one cannot be read.")
    parser.add_argument("proofs", nargs="+", metavar="PROOF")
    arguments, unknown = parser.parse_known_args()
    if unknown:
        parser.error("unknown option " + harmless(unknown[0]))
    sys.setrecursionlimit(5000)  # Enough for a tree of MAX_TREE_DEPTH.
    worst = 0
    for path in arguments.proofs:
        code, verdict = verify(path)
        print(f"{harmless(path, 1000)}: {verdict}", flush=True,
              file=sys.stderr if code == 2 else sys.stdout)
        worst = max(worst, code)
    return worst


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (KeyboardInterrupt, OSError):  # Stopped, or the output is closed.
        sys.exit(2)
