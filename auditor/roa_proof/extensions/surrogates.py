"""Surrogates: an entry of the witness, and the rules that it must meet."""
from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..claim import Claim
from ..file import NO_ITEMS, Field
from ..formulas import Node, expand, parts
from ..limits import MAX_CURVES, MAX_INPUTS, MAX_ORDER, STEPS_PER_CURVE, Work
from ..polynomials import mask, variable
from ..rejection import require
from .curves import Curve, check_curve
from .intervals import Interval
from .jets import Jets
from .models import Arithmetic, Models, reciprocal_of


class Input(NamedTuple):
    value: Node
    low: Fraction
    high: Fraction
    weight: Fraction


def read_input(field: Field, claim: Claim) -> Input:
    entry = field.record("value low high weight")
    return Input(claim.formula(entry["value"]), entry["low"].number(), entry["high"].number(), entry["weight"].number())


class Surrogate:
    """The statement that term = term at rest + P + remainder * q, with q^2 <= the sum of weight * change^2.

    The variables of P are the inputs' changes, then the parameters.
    """

    def __init__(self, field: Field, claim: Claim) -> None:
        entry = field.record("name term inputs degree polynomial remainder", "curves")
        self.name = entry["name"].text()
        self.term = claim.formula(entry["term"])
        self.inputs = [read_input(item, claim) for item in entry["inputs"].some_items(MAX_INPUTS)]
        curves = entry.get("curves", NO_ITEMS).items()
        field.expect(len(curves) <= MAX_CURVES, "has too many curves")
        self.curves = [Curve(item, claim) for item in curves]
        degree = entry["degree"].number()
        field.expect(degree in range(MAX_ORDER + 1), "has a bad degree")
        self.degree = int(degree)
        names = [f"u{j}" for j in range(len(self.inputs))] + [f"p{j}" for j in range(len(claim.parameters))]
        values = {name: variable(j) for j, name in enumerate(names)}
        self.polynomial = expand(entry["polynomial"].polynomial(names), values)
        self.remainder = entry["remainder"].number()


def check_parts(entry: Surrogate, subtrees: set[Node]) -> None:
    inputs = {item.value for item in entry.inputs}
    curves = {curve.term for curve in entry.curves}
    require(entry.term.varies, "Lifting", "a surrogate's term names no variable")
    require(inputs <= subtrees and entry.term not in inputs, "Lifting", "an input is not a proper part of its term")
    require(len(inputs) == len(entry.inputs), "Lifting", "two inputs are equal")
    require(len(curves) == len(entry.curves), "Lifting", "two curves have one term")


def check_shape(entry: Surrogate) -> None:
    for item in entry.inputs:
        require(item.low <= 0 <= item.high, "SurrogateShape", "the range of a change does not hold 0")
        require(item.weight > 0, "SurrogateShape", "a weight is not above 0")
    sizes = [item.weight * max(item.low**2, item.high**2) for item in entry.inputs]
    require(exact_sum(sizes) <= 1, "SurrogateShape", "the error may be larger than 1")
    at_rest = entry.polynomial.at_zero(mask(0, len(entry.inputs)))
    require(not at_rest.terms, "SurrogateShape", "a term of the polynomial has no change")


def exact_sum(values: list[Fraction]) -> Fraction:
    """Counts the work, since the common denominator can grow."""
    result = Fraction(0)
    for value in values:
        result += value
        Work.spend(10, result.denominator.bit_length(), value.denominator.bit_length())
    return result


def check_surrogate(entry: Surrogate, claim: Claim, at_rest: Jets) -> None:
    with Work.grant(STEPS_PER_CURVE):
        subtrees = parts([entry.term])
    check_parts(entry, subtrees)
    # A curve for anything else earns no steps.
    reciprocals = {reciprocal_of(node.args[1]) for node in subtrees if node.op == "/" and node.args[1].varies}
    useful = [curve for curve in entry.curves if curve.term in subtrees or curve.term in reciprocals]
    with Work.grant(STEPS_PER_CURVE * (1 + len(useful))):
        check_shape(entry)
        changes = [Interval(item.low, item.high) for item in entry.inputs]
        parameters = [Interval(*ends) for ends in claim.parameters.values()]
        arithmetic = Arithmetic(changes, parameters, entry.degree)
        inputs = [item.value for item in entry.inputs]
        resting = claim.resting()  # Like a state, each of these has a model only within an input.
        places = {name: j for j, name in enumerate(claim.parameters) if name not in resting}
        models = Models(arithmetic, inputs, places, useful, at_rest)
        p, error = models[entry.term]
        slopes = (error + arithmetic.bound(p - p.at_zero(arithmetic.changes) - entry.polynomial)).slopes
        # By Cauchy-Schwarz, (sum of s |change|)^2 <= (sum of s^2 / weight) (sum of weight change^2).
        needed = exact_sum([s**2 / item.weight for s, item in zip(slopes, entry.inputs)])
        require(needed <= entry.remainder**2, "Surrogate", "the remainder is not shown to be large enough")
        for curve, start in models.used:
            check_curve(curve, start)
