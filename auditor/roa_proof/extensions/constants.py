"""Constants: irrational numbers as symbols, each with an enclosure."""
from __future__ import annotations

from math import floor, isqrt

from ..claim import Claim
from ..limits import MAX_SYMBOLS
from ..polynomials import ONE, ZERO, Poly, constant, degree, mask, total, variable
from ..rejection import require
from .functions import PI, enclose_call
from .intervals import HALF, NOUGHT, UNIT, Box, Interval


class Space(Box):
    """All the variables: d, parameters, remainders or errors, offsets, then symbols."""

    def __init__(self, claim: Claim, calls: int) -> None:
        n = len(claim.states)
        # The range of d is set once it is known. Only residuals need it.
        states = [NOUGHT] * n
        parameters = [Interval(*ends) for ends in claim.parameters.values()]
        remainders_and_offsets = [Interval(-1, 1)] * (2 * calls)
        super().__init__(states + parameters + remainders_and_offsets)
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

    def symbol(self, kind: str, c: Poly, known: Interval | None = None) -> Poly:
        if (kind, c) not in self.symbols:
            require(len(self.symbols) < MAX_SYMBOLS, "Limit", "too many irrational constants")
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
                by_power = {degree(m): rest for m, rest in p.split(mask(index)).items()}
                p = total(rest * square ** (k // 2) * variable(index) ** (k % 2) for k, rest in by_power.items())
        pi = mask(self.first_symbol)
        if p.support & pi and p.support & pi << 8:
            parts = p.split(pi | pi << 8)
            net_powers = [(degree(m & pi) - degree(m & ~pi), rest) for m, rest in parts.items()]
            p = total(rest * self.pi ** max(k, 0) * self.over_pi ** max(-k, 0) for k, rest in net_powers)
        return p

    def reciprocal(self, c: Poly) -> Poly:
        c = self.simplify(c)
        require(self.enclose(c).sign(), "Lifting", "a divisor may be 0")
        q = c.leading()
        if c.multiple_of(self.pi**c.degree):
            return (self.over_pi**c.degree).scaled(1 / q)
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
        sign = 1 - 2 * (floor(turn) % 2)
        turn = turn % 1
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
            return self.simplify(self.sine(c) * self.reciprocal(self.call("cos", c)))
        if function in ("atan", "tanh") and c.leading() <= 0:
            return -self.call(function, -c) if c.terms else ZERO
        if function == "sqrt" and not c.degree and c.leading() >= 0:
            root = Poly({0: isqrt(c.terms.get(0, 0))}, isqrt(c.denominator))
            if root * root == c:
                return root
        exact = {("exp", ZERO): ONE, ("log", ONE): ZERO, ("atan", ONE): self.pi.scaled(HALF / 2)}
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
