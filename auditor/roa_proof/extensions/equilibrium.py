"""The equilibrium and its anchor: the rules Equilibrium, EquilibriumBox and MovingEquilibrium."""
from __future__ import annotations

from copy import copy
from fractions import Fraction

from ..claim import Claim
from ..formulas import Node, parts
from ..limits import STEPS_PER_NODE, Work
from ..polynomials import ZERO
from ..rejection import Rejected, require
from .intervals import NOUGHT, Interval
from .jets import Jet, Jets
from .lifting import Case, EquilibriumCase, Lifter
from .ratios import Ratio, level_out
from .sampling import instantaneous
from .substitution import Substitution, calm


def invert(matrix: list[list[Fraction]], rule: str) -> list[list[Fraction]]:
    n = len(matrix)
    rows = [row + [Fraction(i == j) for j in range(n)] for i, row in enumerate(matrix)]
    for j in range(n):
        rows[j:] = sorted(rows[j:], key=lambda row: not row[j])
        require(rows[j][j], rule, "the Jacobian is singular")
        pivot = [value / rows[j][j] for value in rows[j]]
        bits = max((abs(v.numerator) | v.denominator).bit_length() for v in pivot)
        Work.spend(40 * n * n, bits, bits)
        rows = [pivot if i == j else [v - row[j] * p for v, p in zip(row, pivot)] for i, row in enumerate(rows)]
    return [row[n:] for row in rows]


def granted_steps(claim: Claim) -> int:
    """Signals can hold a network, which is walked once for each state, and for each parameter if x* moves."""
    nodes = len(parts(claim.dynamics)) if claim.signals else 0
    return STEPS_PER_NODE * (len(claim.names if claim.moving else claim.states) + 2) * nodes


def imbalance(claim: Claim, values: dict[str, Jet]) -> list[Jet]:
    """g, which is 0 at an equilibrium: f, or f - x in discrete time."""
    jets = Jets(values, with_slopes=True)
    result = [jets[f] for f in claim.dynamics]
    if claim.discrete:
        return [Jet(f.value - values[x].value, f.slope - values[x].slope) for f, x in zip(result, claim.states)]
    return result


def maps_into_itself(start: list[Jet], columns: list[list[Jet]], radii: list[Fraction], rule: str) -> bool:
    """Whether x - Y g maps a box into itself, by g at its middle and the slopes of g on it.

    There is a column and a radius for each state. Any further ones are for parameters.
    """

    def dot(row: list[Fraction], column: list[Interval]) -> Interval:
        return sum((x.scaled(y) for y, x in zip(row, column)), NOUGHT)

    n = len(start)
    slopes = [[entry.slope for entry in column] for column in columns]
    inverse = invert([[column[i].middle() for column in slopes[:n]] for i in range(n)], rule)
    for i, y in enumerate(inverse):
        newton_step = dot(y, [entry.value for entry in start]).size()
        spread = sum((Interval(i == j) - dot(y, slopes[j])).size() * r for j, r in enumerate(radii))
        if newton_step + spread > radii[i]:
            return False
    return True


def check_box(claim: Claim) -> None:
    def g(radii: list[Fraction], direction: int | None) -> list[Jet]:
        values = {p: Jet(Interval(*r)) for p, r in claim.parameters.items()}
        for j, (x, a, r) in enumerate(zip(claim.states, claim.anchor, radii)):
            values[x] = Jet(Interval(a - r, a + r), Interval(j == direction))
        return imbalance(claim, values)

    n = len(claim.states)
    at_anchor = g([Fraction(0)] * n, None)
    holds = maps_into_itself(at_anchor, [g(claim.radii, j) for j in range(n)], claim.radii, "EquilibriumBox")
    require(holds, "EquilibriumBox", "the box is not shown to hold an equilibrium")


def without_disturbances(claim: Claim) -> Claim:
    """The claim with calm dynamics, and only its constant parameters."""
    if not claim.disturbances:
        return claim
    calmed = Substitution(calm(claim))
    result = copy(claim)
    result.dynamics = [calmed[f] for f in claim.dynamics]
    result.parameters = {name: claim.parameters[name] for name in claim.constants()}
    return result


def check_moving_equilibrium(written: Claim) -> None:
    """For a claim with some radius. The box is that of e, and then of the parameters."""
    claim = without_disturbances(instantaneous(written))
    n = len(claim.states)
    middles = [Fraction(0)] * n + [(low + high) / 2 for low, high in claim.parameters.values()]
    radii = [c.radius for c in claim.moving] + [(high - low) / 2 for low, high in claim.parameters.values()]

    def g(radii: list[Fraction], direction: int | None) -> list[Jet]:
        box = [Jet(Interval(m - r, m + r), Interval(j == direction)) for j, (m, r) in enumerate(zip(middles, radii))]
        values = dict(zip(claim.parameters, box[n:]))
        jets = Jets(values)
        centres = [jets[c.centre] for c in claim.moving]
        states = {x: Jet(c.value + e.value, c.slope + e.slope) for x, c, e in zip(claim.states, centres, box)}
        return imbalance(claim, values | states)

    rule = "MovingEquilibrium"
    try:
        with Work.grant(granted_steps(claim)):
            at_middle = g([Fraction(0)] * len(radii), None)
            holds = maps_into_itself(at_middle, [g(radii, j) for j in range(len(radii))], radii, rule)
    except Rejected as error:  # Leaving a domain breaks this rule too.
        error.rule = rule if error.rule == "Lifting" else error.rule
        raise
    require(holds, rule, "an equilibrium is not shown to be within the radii of the centre")


def steps(lifter: Lifter, case: Case, is_jump: bool) -> list[Ratio]:
    """f, or f - x* for a jump, over one denominator."""
    return level_out([f - Ratio(star) if is_jump else f for f, star in zip(case.results, lifter.star)])


def rests(lifter: Lifter, formulas: list[Node], is_jump: bool) -> bool:
    """Whether they are 0 at x*, or x* for a jump. With `settles` they are taken calm."""
    cases = lifter.lift(formulas, lifter.values_at_rest(), EquilibriumCase)
    return all(lifter.space.simplify(f.numerator) == ZERO for case in cases for f in steps(lifter, case, is_jump))


def is_subtracted(lifter: Lifter, formulas: list[Node], is_jump: bool) -> bool:
    """Whether surrogates subtract them at rest. Without `settles`, the rules about x* have shown that they rest."""
    claim = lifter.proof.claim
    if not claim.target:
        return True
    with Work.grant(granted_steps(claim)):
        return rests(lifter, formulas, is_jump)


def check_at_rest(lifter: Lifter, claim: Claim) -> None:
    """For the instantaneous claim."""
    require(rests(lifter, claim.dynamics, claim.discrete), "Equilibrium", "x* is not shown to be an equilibrium")
    proof = lifter.proof
    if proof.surrogates and claim.sampling and claim.disturbances:
        # Surrogates subtract each flow and jump at rest. That is 0 only if no disturbance moves a lag there.
        require(rests(lifter, proof.claim.jumps, True), "Equilibrium", "a disturbance moves a lag at x*")
