"""Numbers and formulas: the grammar, and the value of a polynomial formula."""
from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import Container, Iterable, Mapping
from weakref import WeakValueDictionary

from .limits import (
    MAX_BRACKETS,
    MAX_DECIMAL_EXPONENT,
    MAX_DIGITS,
    MAX_OPERATORS,
    MAX_POWER,
    MAX_TREE_DEPTH,
    STEPS_PER_OPERAND,
    Work,
)
from .polynomials import Poly, constant, held, total
from .rejection import Rejected, harmless, require

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
GAP = r"[ \t\r\n]*"
NUMBER = re.compile(rf"{GAP}(?:([+-]){GAP})?({DECIMAL}){GAP}(?:/{GAP}({DECIMAL}){GAP})?")
TOKEN = re.compile(rf"{DECIMAL}|[-+*/^(),<]|[^-+*/^(),< \t\r\n]+")
INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164"
    "\ufe00-\ufe0f\uffa0\U00013441\U00013442"
    "\U000e0100-\U000e01ef]"
)
KINKS = {"abs": (1,), "min": (2,), "max": (2,), "sat": (2, 3)}
SMOOTH_NAMES = ("sin", "cos", "tan", "atan", "tanh", "exp", "log", "sqrt")
RUN = 64  # A longer sum is read in runs of this many terms.


def decimal(text: str) -> Fraction:
    require(len(text) <= MAX_DIGITS + 10, "Malformed", "a number is too long")
    digits, _, exponent = text.lower().partition("e")
    whole, _, part = digits.partition(".")
    power = int(exponent or 0)
    in_limits = len(whole + part) <= MAX_DIGITS and abs(power) <= MAX_DECIMAL_EXPONENT
    require(in_limits, "Malformed", "a number has too many digits or too large a power")
    power -= len(part)
    return Fraction(int(whole + part) * 10 ** max(power, 0), 10 ** max(-power, 0))


def is_name(text: str) -> bool:
    def starts(c: str) -> bool:
        return c == "_" or c.isalpha()

    def continues(c: str) -> bool:
        is_digit = "0" <= c <= "9" or "\u2080" <= c <= "\u2089"
        return starts(c) or is_digit or unicodedata.category(c) in ("Mn", "Mc")

    if not 0 < len(text) <= 200 or INVISIBLE.search(text):
        return False
    return starts(text[0]) and all(map(continues, text))


class Node:
    """A tree. Its op is number, name, pi, neg, + - * / ^, if, hold, or a function.

    a - b is the sum of a and a node - that marks b as subtracted. if(a < b, then, else) has those four arguments.
    Equal trees are one object, from `shared`, so signals are never written out.
    """

    __slots__ = ("op", "args", "value", "name", "depth", "varies", "extensions", "__weakref__")

    def __init__(self, op: str, args: tuple[Node, ...] = (), value: Fraction = Fraction(0), name: str = "") -> None:
        self.op = op
        self.args = args
        self.value = value  # A number, or the exponent of ^.
        self.name = name
        self.depth: int = max((arg.depth + (op != "-") for arg in args), default=0)
        self.varies: bool = op == "name" or any(arg.varies for arg in args)  # It names a variable.
        self.extensions: tuple[str, ...] = tuple(self.needs())  # A polynomial needs none.

    def needs(self) -> set[str]:
        """What it needs in `uses`."""
        needed = {name for arg in self.args for name in arg.extensions}
        if self.op in KINKS:
            needed.add("cases")
        elif self.op == "if":
            needed.add("conditionals")
        elif self.op == "hold":
            needed.add("sampled")
        elif self.op in SMOOTH_NAMES or self.op == "pi":
            needed.add("functions")
        elif self.op == "/" and self.args[1].varies:
            needed.add("division")
        return needed

    def operands(self) -> list[Node]:
        """Its arguments, but all the terms of a sum such as a + b + c."""
        if self.op != "+":
            return list(self.args)
        terms = []
        first = self
        while first.op == "+":
            first, last = first.args
            terms.append(last)
        return [first, *reversed(terms)]


NODES: WeakValueDictionary[tuple[object, ...], Node] = WeakValueDictionary()


def shared(op: str, args: tuple[Node, ...] = (), value: Fraction = Fraction(0), name: str = "") -> Node:
    """The one node for a tree."""
    # A file can choose numbers whose hashes collide, but not such texts.
    key = op, args, f"{value.numerator:x}/{value.denominator:x}", name
    node = NODES.get(key)
    if node is None:
        node = Node(op, args, value, name)
        NODES[key] = node
    return node


def number(value: Fraction) -> Node:
    return shared("number", value=value)


def parts(formulas: Iterable[Node], closed: Container[Node] = ()) -> set[Node]:
    """The distinct subtrees. Those in `closed` are not looked into."""
    found = set(formulas)
    waiting = list(found)
    while waiting:
        Work.spend(5)
        node = waiting.pop()
        if node not in closed:
            fresh = set(node.args) - found
            found |= fresh
            waiting += fresh
    return found


def tree(op: str, *args: Node, power: int = 0) -> Node:
    if all(arg.op == "number" for arg in args):
        if op == "neg":
            return number(-args[0].value)
        if op == "/" and args[1].value:
            value = args[0].value / args[1].value
            bits = (abs(value.numerator) | value.denominator).bit_length()
            Work.spend(1, bits, bits)
            return number(value)
    node = shared(op, args, Fraction(power))
    require(node.depth <= MAX_TREE_DEPTH, "Malformed", "a formula is too deep")
    return node


def sum_of(terms: list[Node]) -> Node:
    """Groups to the left, within each run."""
    if len(terms) > RUN:
        return sum_of([sum_of(terms[i : i + RUN]) for i in range(0, len(terms), RUN)])
    node = tree("neg", *terms[0].args) if terms[0].op == "-" else terms[0]
    for term in terms[1:]:
        node = tree("+", node, term)
    return node


class Parser:
    """One method for each line of the grammar."""

    def __init__(self, text: str, names: Iterable[str], signals: Mapping[str, Node], may_hold: bool) -> None:
        self.tokens = (found[0] for found in TOKEN.finditer(text))
        self.token = next(self.tokens, "")
        self.names = set(names)
        self.signals = signals
        self.may_hold = may_hold
        self.fault = f'bad formula "{harmless(text)}"'
        self.expect(sum(map(text.count, "+-*/,<")) <= MAX_OPERATORS, "which is too long")

    def take(self) -> str:
        token = self.token
        self.token = next(self.tokens, "")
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
            sign = self.take()
            term = self.product(depth)
            terms.append(term if sign == "+" else tree("-", term))
        return sum_of(terms)

    def product(self, depth: int) -> Node:
        node = self.signed(depth)
        while self.token in ("*", "/"):
            node = tree(self.take(), node, self.signed(depth))
        return node

    def signed(self, depth: int) -> Node:
        self.expect(depth < MAX_BRACKETS, "which is nested too deep")
        if self.token in ("+", "-"):
            sign = self.take()
            node = self.signed(depth + 1)
            return node if sign == "+" else tree("neg", node)
        node = self.atom(depth)
        if self.token != "^":
            return node
        self.take()
        power = re.fullmatch("0*([0-9]{1,3})", self.take())
        value = int(power[1]) if power else -1
        self.expect(0 <= value <= MAX_POWER, f"where ^ needs a whole number up to {MAX_POWER}")
        return tree("^", node, power=value)

    def atom(self, depth: int) -> Node:
        token = self.take()
        if re.fullmatch(DECIMAL, token):
            return number(decimal(token))
        if token == "(":
            node = self.formula(depth + 1)
        elif self.token == "(" and token == "if":
            node = self.conditional(depth + 1)
        elif self.token == "(" and (token in SMOOTH_NAMES or token in KINKS or token == "hold" and self.may_hold):
            args: list[Node] = []
            while not args or self.token == ",":
                self.take()
                args.append(self.formula(depth + 1))
            self.expect(len(args) in KINKS.get(token, (1,)), f"where {token} has the wrong number of arguments")
            if token == "sat" and len(args) == 2:
                args.insert(1, tree("neg", args[1]))
            node = tree(token, *args)
        elif token in self.names:
            return shared("name", name=token)
        elif token in self.signals:
            return self.signals[token]
        else:
            self.expect(token == "pi", f'at "{harmless(token)}"')
            return shared("pi")
        self.expect(self.take() == ")", "where a bracket is not closed")
        return node

    def conditional(self, depth: int) -> Node:
        """From the opening bracket up to the closing one."""
        args = []
        for sign in "(<,,":
            self.expect(self.take() == sign, "where if is not written as if(a < b, then, else)")
            args.append(self.formula(depth))
        return tree("if", *args)


def expand(node: Node, values: dict[str, Poly]) -> Poly:
    """The value of a polynomial formula that has no signals."""
    if node.op == "name":
        return values[node.name]
    args = held(expand(arg, values) for arg in node.operands())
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
