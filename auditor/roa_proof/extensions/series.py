"""Taylor coefficients of a formula in one argument, enclosed over an interval."""
from __future__ import annotations

from math import comb

from ..formulas import KINKS, Node
from .functions import SMOOTH, F, taylor, taylor_box
from .intervals import NOUGHT, UNIT, Interval
from .jets import Jet, Jets, kink

ORDER = 6
# Derivative j of each smooth function, over j!.
DERIVATIVES = {function: taylor(F, ORDER + 1, function) for function in SMOOTH}

# Entry j encloses derivative j over j!. Where there may be a kink, the list ends after the slope.
Series = list[Interval]


def dot(a: Series, b: Series) -> Interval:
    products = [x * y for x, y in zip(a, b) if not x.is_zero() and not y.is_zero()]
    return sum(products[1:], products[0]) if products else NOUGHT


def multiply(a: Series, b: Series) -> Series:
    return [dot(a, b[k::-1]) for k in range(min(len(a), len(b)))]


def divide(a: Series, b: Series) -> Series:
    """Solves a = b * result, one coefficient at a time."""
    result: Series = []
    for k in range(min(len(a), len(b))):
        result.append((a[k] - dot(result, b[k:0:-1])) / b[0])
    return result


def compose(outer: Series, inner: Series) -> Series:
    """The sum of outer[j] * (inner - inner[0])^j, by Horner's rule."""
    step = [NOUGHT, *inner[1:]]
    if len(step) > 1 and all(c.is_zero() for c in step[2:]):  # The usual case: the inner formula is a line.
        return [c * step[1] ** j for j, c in enumerate(outer)]
    result = [NOUGHT] * len(inner)
    for c in reversed(outer):
        result = [c, *multiply(result, step)[1:]]
    return result


def power(a: Series, n: int) -> Series:
    """Coefficient j of x^n is (n choose j) x^(n - j)."""
    return compose([(a[0] ** max(n - j, 0)).scaled(comb(n, j)) for j in range(len(a))], a)


def call(function: str, a: Series) -> Series:
    box = taylor_box(function, a[0])
    return compose([box.enclose(p) for p in DERIVATIVES[function][: len(a)]], a)


class Expansion(dict[Node, Series]):
    """The series of each part of a formula, with `length` coefficients, as its argument runs through a span.

    `branches` records each kink that one branch decides on the whole span. An expansion about a point in that span
    is given the same record, since the test may be 0 at the point.
    """

    def __init__(self, argument: Node, span: Interval, length: int, branches: dict[tuple[Node, str], int]) -> None:
        super().__init__({argument: [span, UNIT, *[NOUGHT] * ORDER][:length]})
        self.length = length
        self.branches = branches
        self.constants = Jets({})

    def __missing__(self, node: Node) -> Series:
        self[node] = self.operate(node)
        return self[node]

    def operate(self, node: Node) -> Series:
        if not node.varies:
            return [self.constants[node].value, *[NOUGHT] * (self.length - 1)]
        args = [self[arg] for arg in node.args]
        a = args[0]
        b = args[-1]
        if node.op == "sat":
            return self.choose(node, "min", self.choose(node, "max", a, args[1]), b)
        if node.op == "abs":
            return self.choose(node, "max", a, [-c for c in a])
        if node.op in KINKS:
            return self.choose(node, node.op, a, b)
        if node.op == "+":
            return [x + y for x, y in zip(a, b)]
        if node.op in ("neg", "-"):
            return [-c for c in a]
        if node.op == "*":
            return multiply(a, b)
        if node.op == "/":
            return divide(a, b)
        return power(a, int(node.value)) if node.op == "^" else call(node.op, a)

    def choose(self, node: Node, op: str, a: Series, b: Series) -> Series:
        """min or max."""
        test = a[0] - b[0] if op == "max" else b[0] - a[0]
        if test.low >= 0 or test.high <= 0:
            self.branches.setdefault((node, op), 0 if test.low >= 0 else 1)
        if (node, op) in self.branches:
            return (a, b)[self.branches[node, op]]
        hull = kink(op, [Jet(*a[:2]), Jet(*b[:2])])
        return list(hull)[: self.length]
