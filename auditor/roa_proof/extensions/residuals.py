"""Residuals: an identity that holds nearly, within half its margin."""
from __future__ import annotations

from fractions import Fraction

from ..claim import INEXACT
from ..polynomials import Poly, constant, degree
from ..rejection import Rejected, require
from ..witness import Certificate
from .functions import sqrt
from .intervals import NOUGHT, Interval
from .lifting import Lifter


def bound_states(lifter: Lifter) -> None:
    """On the region |d_j| is at most rho, by `reach.j` or by `bounded`."""
    proof = lifter.proof
    claim = lifter.proof.claim
    offsets = [lifter.space.enclose(star - constant(a)).size() for star, a in zip(lifter.star, claim.anchor)]
    radius = sqrt(Interval(max(claim.bound, Fraction(0)))).high
    common = radius + max(offsets)
    for j, offset in enumerate(offsets):
        rho = abs(proof.reach[j]) + offset if proof.reach else common
        lifter.space.ranges[j] = Interval(-rho, rho)


def bound_residual(lifter: Lifter, residual: Poly, certificate: Certificate) -> None:
    space = lifter.space
    inexact = lifter.proof.claim.uses & INEXACT
    margin = certificate.margin
    powers = certificate.powers
    sizes = {m: size for m, c in residual.split(space.variables).items() if (size := space.enclose(c).size())}
    if not sizes:
        return
    if margin is None or not inexact:
        raise Rejected("Identity", "the two sides are not the same polynomial")
    k = powers[0]
    rho = min(space.ranges[j].high for j in range(len(powers)))
    require(set(powers) == {k}, "Residual", "the margin's powers differ")
    lowest_degree = min(degree(m & space.d) for m in sizes)
    require(lowest_degree >= k, "Residual", "the residual has a term below the margin's degree")
    reach = sum((abs(space.monomial(m)).scaled(c) for m, c in sizes.items()), NOUGHT)
    require(reach.high <= margin * rho**k / 2, "Residual", "the residual may be more than half the margin")
