"""Obligations: the cases, side conditions and remainders that lifting adds."""
from __future__ import annotations

from functools import reduce
from operator import or_

from ..formulas import Node
from ..polynomials import Poly, mask, variable
from ..system import Condition, Flow
from .equilibrium import is_subtracted, steps
from .lifting import Case, Lifter
from .ratios import level_out
from .surrogate_lifting import DifferenceCase, SurrogateCase


def lift_claim(lifter: Lifter) -> tuple[list[Case], list[Case], dict[str, Condition]]:
    """The cases of the dynamics, those of a sampled loop's jumps, and every side condition by its id."""
    claim = lifter.proof.claim
    lifter.check_calls()
    values = lifter.proof.at(lifter.star)
    has_surrogates = bool(lifter.proof.surrogates)
    plain = SurrogateCase if has_surrogates else Case

    def lift(formulas: list[Node], is_jump: bool) -> list[Case]:
        subtracts = has_surrogates and is_subtracted(lifter, formulas, is_jump)
        return lifter.lift(formulas, values, DifferenceCase if subtracts else plain)

    cases = lift(claim.dynamics, claim.discrete)
    jumps = lift(claim.jumps, True) if claim.jumps else []
    conditions = {name: condition for case in cases for name, condition in case.conditions.items()}
    conditions |= {f"jump.{name}": condition for case in jumps for name, condition in case.conditions.items()}
    for k, limit in enumerate(claim.limits):
        for case in lifter.lift([limit], values, plain):
            case.demand("", case.results[0].numerator)
            for name, condition in case.conditions.items():
                separator = "" if name == case.suffix() else "."
                conditions[f"within.{k}{separator}{name}"] = condition

    def left_out(condition: Condition) -> bool:
        if condition.strict or lifter.proof.uses <= {"signals"}:
            return False
        if lifter.space.surely_not_negative(condition.target):
            return True
        return any(condition.target.multiple_of(guard) > 0 for guard in condition.guards)

    return cases, jumps, {name: condition for name, condition in conditions.items() if not left_out(condition)}


def remainders_in(lifter: Lifter, cases: list[Case], conditions: dict[str, Condition]) -> dict[str, Poly]:
    """The remainders and offsets that occur, by the names of their hypotheses."""
    if lifter.proof.surrogates:
        return lifter.proof.errors
    space = lifter.space
    lifted = [p for c in conditions.values() for p in (c.target, *c.guards)]
    for case in cases:
        lifted += case.guards
        lifted += [p for f in case.results for p in (f.numerator, *f.factors)]
    named = reduce(or_, (p.support for p in lifted))
    remainders = {}
    for i in range(len(lifter.proof.approximations)):
        for kind, first in [("remainder", space.first_remainder), ("offset", space.first_offset)]:
            if named & mask(first + i):
                remainders[f"{kind}.{i}"] = variable(first + i)
    return remainders


def flow_of(lifter: Lifter, case: Case, at_sample: bool) -> Flow:
    """The numerators N of a case, and their denominator D."""
    space = lifter.space
    is_jump = at_sample or lifter.proof.claim.discrete
    is_difference = isinstance(case, DifferenceCase)  # Then it is 0 at x* as it stands.
    level = level_out(case.results) if is_difference else steps(lifter, case, is_jump)
    field = [space.simplify(f.numerator) for f in level]
    drops_terms = lifter.proof.claim.radii and not is_difference
    if drops_terms and all(space.enclose(g.at_zero(space.d)).low >= 0 for g in case.guards):
        # This case holds x*, where each N is 0.
        starts = [f.at_zero(space.d) for f in field]
        field = [f - start if space.is_steady(start) else f for f, start in zip(field, starts)]
    suffix = ".jump" + case.suffix() if at_sample else case.suffix()
    return Flow(field, level[0].denominator(), case.guards, suffix, case.errors, is_jump)
