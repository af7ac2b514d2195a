"""Approximations: an entry of the witness, and the rule that it must meet."""
from __future__ import annotations

from collections import deque
from fractions import Fraction
from math import comb

from ..claim import Claim
from ..file import Field
from ..limits import MAX_ORDER, MAX_PARTS
from ..polynomials import combine
from ..rejection import Rejected, require
from .functions import SMOOTH, A, F, enclose_call, taylor, taylor_box
from .intervals import Interval


class Approximation:
    """The statement that |(function - Q)^(order)| <= order! * remainder.

    With order 0 it is a sector: |function(u) - slope * u| <= remainder * |u|.
    """

    def __init__(self, field: Field, claim: Claim) -> None:
        entry = field.record("term low high order coefficients remainder")
        self.term = claim.formula(entry["term"])
        is_smooth_call = self.term.op in SMOOTH and self.term.varies
        require(is_smooth_call, "Lifting", f"{field.path} is not for a smooth function of a variable")
        self.low = entry["low"].number()
        self.high = entry["high"].number()
        self.remainder = entry["remainder"].number()
        order = entry["order"].number()
        q = entry["coefficients"].numbers()
        field.expect(order in range(MAX_ORDER + 1) and len(q) <= MAX_ORDER + 1, "has a bad order or degree")
        self.order = int(order)
        self.q = combine((c, A**j) for j, c in enumerate(q))
        self.slope = q[1] if len(q) > 1 else Fraction(0)
        self.is_line = not any(q[:1]) and not any(q[2:])


def check_sector(entry: Approximation) -> None:
    """Where |u| <= reach, function(u) / u falls from 1 to its value there."""
    function = entry.term.op
    fault = f"the sector does not hold {function}"
    require(function in ("tanh", "atan") and entry.is_line, "Approximation", fault)
    require(entry.slope + entry.remainder >= 1, "Approximation", fault)
    reach = max(-entry.low, entry.high)
    at_reach = enclose_call(function, Interval(reach))
    require((entry.slope - entry.remainder) * reach <= at_reach.low, "Approximation", fault)


def check_approximation(entry: Approximation) -> None:
    """Bounds (function - Q)^(k) / k! by its Taylor series on each part."""
    function = entry.term.op
    k = entry.order
    require(entry.low <= entry.high, "Approximation", "a range is empty")
    if not k:
        check_sector(entry)
        return
    count = max(entry.q.degree + 1, k + 4)  # Q is not in the last term.
    error_series = taylor(F - entry.q, count + 1, function)
    derivative_series = [p.scaled(comb(j, k)) for j, p in enumerate(error_series)]
    *terms, last = derivative_series[k:]
    fault = f"the remainder of {function} is not shown to be large enough"
    parts = deque([Interval(entry.low, entry.high)])
    for _ in range(MAX_PARTS):
        part = parts.popleft()
        middle = part.middle()
        radius = part.radius()
        bound = abs(taylor_box(function, part).enclose(last))
        box = taylor_box(function, Interval(middle))
        for term in reversed(terms):
            bound = bound.scaled(radius) + abs(box.enclose(term))
        if bound.high > entry.remainder:
            require(abs(box.enclose(terms[0])).low <= entry.remainder, "Approximation", fault)
            parts += [Interval(part.low, middle), Interval(middle, part.high)]
        if not parts:
            return
    raise Rejected("Approximation", fault)
