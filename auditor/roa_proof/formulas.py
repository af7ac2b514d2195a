"""Numbers and formulas: the grammar, and the value of a polynomial formula."""
from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import Iterable, Iterator, NamedTuple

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
TOKEN = re.compile(rf"{DECIMAL}|[-+*/^(),]|[^-+*/^(), \t\r\n]+")
INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164"
    "\ufe00-\ufe0f\uffa0\U00013441\U00013442"
    "\U000e0100-\U000e01ef]"
)
KINKS = {"abs": (1,), "min": (2,), "max": (2,), "sat": (2, 3)}
SMOOTH_NAMES = ("sin", "cos", "tan", "atan", "tanh", "exp", "log", "sqrt")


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
        needed = set()
        for node in self.walk():
            if node.op in KINKS:
                needed.add("cases")
            elif node.op in SMOOTH_NAMES or node.op == "pi":
                needed.add("functions")
            elif node.op == "/" and node.args[1].varies:
                needed.add("division")
        return needed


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
    return Node(op, args, Fraction(power), "", depth, any(arg.varies for arg in args))


class Parser:
    """One method for each line of the grammar."""

    def __init__(self, text: str, names: Iterable[str]) -> None:
        self.tokens = (found[0] for found in TOKEN.finditer(text))
        self.token = next(self.tokens, "")
        self.names = set(names)
        self.fault = f'bad formula "{harmless(text)}"'
        self.expect(sum(map(text.count, "+-*/,")) <= MAX_OPERATORS, "which is too long")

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
            return Node("number", value=decimal(token))
        if token == "(":
            node = self.formula(depth + 1)
        elif self.token == "(" and (token in SMOOTH_NAMES or token in KINKS):
            args: list[Node] = []
            while not args or self.token == ",":
                self.take()
                args.append(self.formula(depth + 1))
            self.expect(len(args) in KINKS.get(token, (1,)), f"where {token} has the wrong number of arguments")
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
