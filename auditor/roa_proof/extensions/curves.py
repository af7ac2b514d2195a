"""Curves: a function of one argument as a polynomial Q and a rest g, and the rule Curve."""
from __future__ import annotations

from collections import deque
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest

from ..claim import Claim
from ..file import Field
from ..formulas import Node, parts
from ..limits import MAX_ORDER, MAX_PARTS
from ..polynomials import ZERO, Poly, combine, constant, variable
from ..rejection import Rejected, require
from .intervals import NOUGHT, Interval
from .jets import Jet, Jets
from .series import ORDER, Expansion, Series

FAULT = "a curve's remainder is not shown to be large enough"


class Curve:
    """With g(u) = term - Q(u - centre), the statement that |g(u) - g(a)| <= remainder * |u - a|."""

    def __init__(self, field: Field, claim: Claim) -> None:
        entry = field.record("term argument low high centre coefficients remainder")
        self.term = claim.formula(entry["term"])
        self.argument = claim.formula(entry["argument"])
        self.low = entry["low"].number()
        self.high = entry["high"].number()
        self.centre = entry["centre"].number()
        self.remainder = entry["remainder"].number()
        self.coefficients = entry["coefficients"].numbers()
        field.expect(len(self.coefficients) <= MAX_ORDER + 1, "has a bad degree")

    @cached_property
    def q(self) -> Poly:
        return combine((c, Poly({j: 1})) for j, c in enumerate(self.coefficients))

    def q_of(self, p: Poly) -> Poly:
        value = ZERO
        for c in reversed(self.coefficients):
            value = value * p + constant(c)
        return value

    def check_argument(self) -> None:
        """The term is a continuous function of the argument alone, which is a proper part of it."""
        outside = parts([self.term], closed=[self.argument]) - {self.argument}
        require(self.argument is not self.term, "Lifting", "a curve's argument is its term")
        require(all(node.op != "name" for node in outside), "Lifting", "a curve names a variable outside its argument")
        require(all(node.op != "if" for node in outside), "Lifting", "a curve has a conditional outside its argument")

    def g(self, u: Fraction) -> Interval:
        """It breaks Lifting unless the term is defined at u."""
        jets = Jets({})
        jets[self.argument] = Jet(Interval(u))
        return jets[self.term].value - Interval(self.q_of(constant(u - self.centre)).coefficient(0))

    def series(self, part: Interval) -> Series:
        """Taylor's expansion of g about the part's middle. The term's last coefficient is enclosed over the part.

        The list is empty unless the term is shown to be defined there, with a bounded slope.
        """
        middle = part.middle()
        branches: dict[tuple[Node, str], int] = {}
        try:
            over_part = Expansion(self.argument, part, ORDER + 1, branches)[self.term]
            order = len(over_part) - 1
            at_middle = Expansion(self.argument, Interval(middle), order, branches)[self.term]
        except Rejected as error:
            if error.rule != "Lifting":
                raise
            return []
        shifted = self.q_of(variable(0) + constant(middle - self.centre))
        q = [Interval(shifted.coefficient(j)) for j in range(shifted.degree + 1)]
        complete = len(at_middle) == order
        return [a - b for a, b in zip_longest([*at_middle, over_part[-1]], q, fillvalue=NOUGHT)] if complete else []


def enclose(series: Series, radius: Fraction) -> Interval:
    """The sum of series[j] * t^j for |t| <= radius."""
    spread = NOUGHT
    for c in reversed(series[1:]):
        spread = Interval((spread.high + c.size()) * radius)
    return series[0].widened(spread.high)


def is_settled(curve: Curve, part: Interval, end: Fraction | None, at_end: Interval) -> bool:
    """For a part beside A, `end` is A's nearer end and `at_end` encloses g there."""
    series = curve.series(part)
    if not series:
        curve.g(part.middle())  # No halving helps if the term is undefined here.
        return False
    slopes = [c.scaled(j) for j, c in enumerate(series)][1:]
    if enclose(slopes, part.radius()).size() <= curve.remainder:
        return True
    if end is None:
        require(abs(slopes[0]).low <= curve.remainder, "Curve", FAULT)
        return False
    require(abs(series[0] - at_end).low <= curve.remainder * abs(part.middle() - end), "Curve", FAULT)
    distance = abs(part - Interval(end)).low
    return (enclose(series, part.radius()) - at_end).size() <= curve.remainder * distance


def check_curve(curve: Curve, start: Interval) -> None:
    """Halves A, which is `start`, and the two pieces beside it, until each part is settled."""
    try:
        pieces = [
            (start, None, NOUGHT),
            (Interval(curve.low, start.low), start.low, curve.g(start.low)),
            (Interval(start.high, curve.high), start.high, curve.g(start.high)),
        ]
        # A piece that is one point is the end of another, unless all are.
        waiting = deque([piece for piece in pieces if piece[0].radius()] or pieces[:1])
        for _ in range(MAX_PARTS):
            part, end, at_end = waiting.popleft()
            if not is_settled(curve, part, end, at_end):
                middle = part.middle()
                waiting += [(Interval(part.low, middle), end, at_end), (Interval(middle, part.high), end, at_end)]
            if not waiting:
                return
    except Rejected as error:  # Leaving a domain breaks this rule.
        error.rule = "Curve" if error.rule == "Lifting" else error.rule
        raise
    raise Rejected("Curve", FAULT)
