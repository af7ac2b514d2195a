"""Enclosures of a formula as it is written, and of its slope."""
from __future__ import annotations

from typing import NamedTuple

from ..formulas import Node, tree
from .functions import PI, SMOOTH, F, enclose_call, taylor_box
from .intervals import NOUGHT, Interval


def unfold_sat(node: Node) -> Node:
    u, low, high = node.args
    return tree("min", tree("max", u, low), high)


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
    a, da = args[0]
    b, db = args[-1]
    power = int(node.value)
    if node.op == "+":
        return Jet(*(sum(parts, NOUGHT) for parts in zip(*args)))
    if node.op in ("neg", "-"):
        return Jet(-a, -da)
    if node.op == "*":
        return Jet(a * b, da * b + a * db)
    if node.op == "/":
        return Jet(a / b, (da - a / b * db) / b)
    if node.op == "^":
        return Jet(a**power, (a ** max(power - 1, 0) * da).scaled(power))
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
