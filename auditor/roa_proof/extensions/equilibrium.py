"""The equilibrium and its anchor: the rules Equilibrium and EquilibriumBox."""
from __future__ import annotations

from fractions import Fraction

from ..claim import Claim
from ..formulas import parts
from ..limits import STEPS_PER_NODE, Work
from ..polynomials import ZERO
from ..rejection import require
from .intervals import NOUGHT, Interval
from .jets import Jet, Jets
from .lifting import Case, EquilibriumCase, Lifter
from .ratios import Ratio, level_out


def invert(matrix: list[list[Fraction]]) -> list[list[Fraction]]:
    n = len(matrix)
    rows = [row + [Fraction(i == j) for j in range(n)] for i, row in enumerate(matrix)]
    for j in range(n):
        rows[j:] = sorted(rows[j:], key=lambda row: not row[j])
        require(rows[j][j], "EquilibriumBox", "the Jacobian is singular")
        pivot = [value / rows[j][j] for value in rows[j]]
        bits = max((abs(v.numerator) | v.denominator).bit_length() for v in pivot)
        Work.spend(40 * n * n, bits, bits)
        rows = [pivot if i == j else [v - row[j] * p for v, p in zip(row, pivot)] for i, row in enumerate(rows)]
    return [row[n:] for row in rows]


def granted_steps(claim: Claim) -> int:
    """Signals can hold a network, which is walked once for each state."""
    nodes = len(parts(claim.dynamics)) if claim.signals else 0
    return STEPS_PER_NODE * (len(claim.states) + 2) * nodes


def check_box(claim: Claim) -> None:
    """Shows that x - Y g(x) maps the box into itself."""

    def g(radii: list[Fraction], direction: int | None) -> list[Jet]:
        values = {p: Jet(Interval(*r)) for p, r in claim.parameters.items()}
        for j, (x, a, r) in enumerate(zip(claim.states, claim.anchor, radii)):
            values[x] = Jet(Interval(a - r, a + r), Interval(j == direction))
        jets = Jets(values, with_slopes=True)
        result = [jets[f] for f in claim.dynamics]
        if claim.discrete:
            return [Jet(f.value - values[x].value, f.slope - values[x].slope) for f, x in zip(result, claim.states)]
        return result

    def dot(row: list[Fraction], column: list[Interval]) -> Interval:
        return sum((x.scaled(y) for y, x in zip(row, column)), NOUGHT)

    n = len(claim.states)
    at_anchor = [entry.value for entry in g([Fraction(0)] * n, None)]
    columns = [[entry.slope for entry in g(claim.radii, j)] for j in range(n)]
    inverse = invert([[c[i].middle() for c in columns] for i in range(n)])
    for i, y in enumerate(inverse):
        newton_step = dot(y, at_anchor).size()
        spread = sum((Interval(i == j) - dot(y, columns[j])).size() * r for j, r in enumerate(claim.radii))
        reach = newton_step + spread
        require(reach <= claim.radii[i], "EquilibriumBox", "the box is not shown to hold an equilibrium")


def steps(lifter: Lifter, case: Case) -> list[Ratio]:
    """f, or f - x* in discrete time, over one denominator."""
    shift = lifter.proof.claim.discrete
    return level_out([f - Ratio(star) if shift else f for f, star in zip(case.results, lifter.star)])


def check_at_rest(lifter: Lifter) -> None:
    at_star = lifter.proof.at(lifter.star, moving=False)
    for case in lifter.lift(lifter.proof.claim.dynamics, at_star, EquilibriumCase):
        at_rest = all(lifter.space.simplify(f.numerator) == ZERO for f in steps(lifter, case))
        require(at_rest, "Equilibrium", "x* is not shown to be an equilibrium")
