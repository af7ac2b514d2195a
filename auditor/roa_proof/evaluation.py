"""Checks by evaluation: the rules that need no certificate."""
from __future__ import annotations

from .claim import Loop
from .formulas import expand
from .limits import STEPS_PER_OPERAND, Work
from .polynomials import ZERO, constant
from .rejection import require
from .system import System
from .witness import Proof


def check_ranges(claim: Loop) -> None:
    ordered = all(low <= high for low, high in claim.parameters.values())
    require(ordered, "ParameterRange", "the min of a parameter or disturbance is above its max")


def check_parameters(proof: Proof) -> None:
    claim = proof.claim
    check_ranges(claim)
    for constraint in claim.constraints:
        g = expand(constraint, proof.at_anchor)
        require(g.degree or g.coefficient(0) >= 0, "ParameterRange", "a parameter constraint is a negative constant")


def check_values(system: System) -> None:
    proof = system.proof
    claim = system.proof.claim
    system.check_equilibrium()
    v = expand(claim.lyapunov, proof.at_anchor)
    require(claim.target or v.at_zero(system.d) == ZERO, "LyapunovZero", "V is not 0 at the equilibrium")
    at_star = proof.at(system.star, moving=False)
    if claim.clock:
        at_star[claim.clock] = ZERO
    for piece in claim.pieces:
        gap = constant(claim.level) - system.simplify(expand(piece, at_star))
        require(system.surely_positive(gap), "EquilibriumInside", "x* is not inside the region")


def check_points(proof: Proof) -> None:
    claim = proof.stated
    for point in (entry.point for entry in claim.contains if entry.point):
        with Work.grant(STEPS_PER_OPERAND * len(claim.names)):
            values = proof.at(list(map(constant, point)), False)
        inside = all(expand(piece, values).coefficient(0) <= claim.level for piece in claim.pieces)
        require(inside, "PointInside", "a point is outside the region")
