"""A sampled loop: its instantaneous dynamics, and the system of flows and jumps that its tube is for."""
from __future__ import annotations

from copy import copy
from fractions import Fraction

from ..claim import Claim, Sampling, check_names
from ..file import NO_ITEMS, Field
from ..formulas import Node, number, tree
from ..limits import Work
from ..rejection import require
from .substitution import Substitution, calm, difference, name_of

NIL = number(Fraction(0))


class Unheld(Substitution):
    """Each formula with a in place of each hold(a)."""

    def image(self, node: Node) -> Node:
        return self[node.args[0]] if node.op == "hold" else super().image(node)


class HeldImages(Unheld):
    """The value that each formula had at the last sample. A state or disturbance outside the lags breaks `rule`."""

    def __init__(self, claim: Claim, lags: dict[Node, Node], rule: str) -> None:
        super().__init__({})
        self.changing = {*claim.states, *claim.disturbances}
        self.lags = lags
        self.rule = rule

    def image(self, node: Node) -> Node:
        if node in self.lags:
            return self.lags[node]
        require(node.name not in self.changing, self.rule, "a state or disturbance is held outside all lags")
        return super().image(node)


class FlowImages(Substitution):
    """The value that each formula has between samples."""

    def __init__(self, held: HeldImages) -> None:
        super().__init__({})
        self.held = held

    def image(self, node: Node) -> Node:
        return self.held[node.args[0]] if node.op == "hold" else super().image(node)


class Degrees(dict[Node, int]):
    """The degree of each tree in the states, where 2 stands for any above 1."""

    def __missing__(self, node: Node) -> int:
        Work.spend(5)
        degrees = [self[arg] for arg in node.args]
        if node.op in ("neg", "-", "+"):
            result = max(degrees)
        elif node.op == "*":
            result = sum(degrees)
        elif node.op == "/":
            result = degrees[0] + 2 * degrees[1]
        else:
            result = 2 if node.op == "hold" else 2 * sum(degrees)
        self[node] = min(result, 2)
        return self[node]


def instantaneous(claim: Claim) -> Claim:
    """The claim that the rules about the equilibrium are for."""
    if not claim.sampling:
        return claim
    _, longest, updated = claim.sampling
    unheld = Unheld({})
    result = copy(claim)
    result.dynamics = [
        tree("/", difference(unheld[f], name_of(x)), number(longest)) if x in updated else unheld[f]
        for x, f in zip(claim.states, claim.dynamics)
    ]
    return result


def read_lags(fields: list[Field], claim: Claim) -> dict[Node, Node]:
    """Each T_i, and its calm form."""
    calmed = Substitution(calm(claim))
    degrees = Degrees({name_of(x): 1 for x in claim.states})
    lags: dict[Node, Node] = {}
    for field in fields:
        value = claim.formula(field)
        field.expect(value not in lags, "is that of an earlier lag")
        field.expect(degrees[calmed[value]] <= 1, "is not affine")
        lags[value] = calmed[value]
    return lags


def as_flows_and_jumps(claim: Claim, sampling: Sampling, field: Field) -> Claim:
    """The claim that the witness is for. The lags are further states, and the clock is a last parameter."""
    tube = field.record("clock pieces lyapunov", "lags")
    entries = [item.record("name value") for item in tube.get("lags", NO_ITEMS).items()]
    names = [entry["name"].text() for entry in entries]
    result = copy(claim)
    result.clock = tube["clock"].text()
    result.states = claim.states + names
    result.names = [*result.states, *claim.parameters, result.clock]
    check_names(result.names, claim.signals)
    result.parameters = claim.parameters | {result.clock: (Fraction(0), Fraction(1))}
    result.equilibrium = claim.equilibrium + [NIL] * len(names)
    result.anchor = claim.anchor + [Fraction(0)] * len(names)
    result.may_hold = False
    set_formulas(result, claim, sampling, read_lags([entry["value"] for entry in entries], claim))

    at_start = Substitution(dict.fromkeys(names, NIL) | {result.clock: number(Fraction(1))})

    def extended(stated: Node, addition: Field, constants: list[str]) -> Node:
        p = addition.polynomial([*result.states, result.clock, *constants])
        return difference(tree("+", stated, p), at_start[p])

    additions = tube["pieces"].items(len(claim.pieces), "piece")
    result.pieces = [extended(piece, addition, []) for piece, addition in zip(claim.pieces, additions)]
    result.lyapunov = extended(claim.lyapunov, tube["lyapunov"], claim.constants())
    return result


def set_formulas(result: Claim, claim: Claim, sampling: Sampling, lags: dict[Node, Node]) -> None:
    """Gives the result its flows, jumps, limits and signals."""
    names = result.states[len(claim.states) :]
    held = {value: tree("+", calmed, name_of(e)) for (value, calmed), e in zip(lags.items(), names)}
    between = FlowImages(HeldImages(claim, held, "Malformed"))
    unheld = Unheld({})
    flows = {x: NIL if x in sampling.updated else between[f] for x, f in zip(claim.states, claim.dynamics)}
    jumps = {x: unheld[f] if x in sampling.updated else name_of(x) for x, f in zip(claim.states, claim.dynamics)}
    at_zero = Substitution(dict.fromkeys(claim.states, NIL))
    flowing = Substitution(flows)
    jumped = Substitution(jumps)
    result.dynamics = [*flows.values(), *(difference(at_zero[calmed], flowing[calmed]) for calmed in lags.values())]
    result.jumps = [*jumps.values(), *(difference(value, jumped[calmed]) for value, calmed in lags.items())]
    result.may_jump = any("conditionals" in f.extensions for f in result.dynamics + result.jumps)
    in_limits = FlowImages(HeldImages(claim, held, "Lifting"))
    result.limits = [in_limits[g] for g in claim.limits]
    # An image is known only if the flows took it.
    result.signals = {name: between.held.get(f) or between.get(f) or unheld[f] for name, f in claim.signals.items()}
