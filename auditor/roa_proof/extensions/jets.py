"""Enclosures of a formula as it is written, and of its slope."""
from __future__ import annotations

from typing import NamedTuple

from ..formulas import KINKS, Node
from ..rejection import require
from .functions import PI, SMOOTH, F, enclose_call, taylor_box
from .intervals import NOUGHT, Interval


class Jet(NamedTuple):
    """Enclosures of a formula's value and slope on a box."""

    value: Interval
    slope: Interval = NOUGHT


class Jets(dict[Node, Jet]):
    """The jet of each formula, from those of the names. A tree is worked out once.

    Without `with_slopes` only the values count, so a formula may jump on the box.
    """

    def __init__(self, values: dict[str, Jet], with_slopes: bool = False) -> None:
        super().__init__()
        self.named = values
        self.with_slopes = with_slopes

    def __missing__(self, node: Node) -> Jet:
        if node.op == "name":
            self[node] = self.named[node.name]
        elif node.op == "if":
            self[node] = self.conditional(*node.args)
        else:
            self[node] = operate(node, [self[arg] for arg in node.args])
        return self[node]

    def conditional(self, a: Node, b: Node, then: Node, otherwise: Node) -> Jet:
        """A branch that is not taken need not be defined."""
        test = self[b].value - self[a].value
        if test.sign():
            return self[then if test.sign() > 0 else otherwise]
        require(not self.with_slopes, "Lifting", "a conditional has no slope where its test may be 0")
        if not test.high:
            return self[otherwise]
        return Jet(self[then].value | self[otherwise].value)


def kink(op: str, args: list[Jet]) -> Jet:
    """Where the box may hold the kink, the slope is the hull of both."""
    if op == "sat":
        return kink("min", [kink("max", args[:2]), args[2]])
    a, da = args[0]
    b, db = args[-1]
    if op == "abs":
        return Jet(abs(a), da.scaled(a.sign()) if a.sign() else da | -da)
    pick, way = (min, -1) if op == "min" else (max, 1)
    slope = {way: da, -way: db, 0: da | db}[(a - b).sign()]
    return Jet(Interval(pick(a.low, b.low), pick(a.high, b.high)), slope)


def operate(node: Node, args: list[Jet]) -> Jet:
    """Interval arithmetic and the chain rule, on the formula as written."""
    if not args:
        return Jet(PI if node.op == "pi" else Interval(node.value))
    if node.op in KINKS:
        return kink(node.op, args)
    a, da = args[0]
    b, db = args[-1]
    power = int(node.value)
    if node.op == "+":
        return Jet(a + b, da + db)
    if node.op in ("neg", "-"):
        return Jet(-a, -da)
    if node.op == "*":
        return Jet(a * b, da * b + a * db)
    if node.op == "/":
        return Jet(a / b, (da - a / b * db) / b)
    if node.op == "^":
        return Jet(a**power, (a ** max(power - 1, 0) * da).scaled(power))
    if not da.size():
        return Jet(enclose_call(node.op, a))
    box = taylor_box(node.op, a)
    return Jet(box.enclose(F), box.enclose(SMOOTH[node.op][0]) * da)
