"""Residuals: an identity that holds nearly, within half its margin."""
from __future__ import annotations

from fractions import Fraction
from math import ceil

from ..claim import INEXACT
from ..polynomials import Poly, constant, degree, mask
from ..rejection import Rejected, require
from ..witness import Certificate
from .functions import sqrt
from .intervals import NOUGHT, Interval
from .lifting import Lifter


def rounded_up(rho: Fraction) -> Fraction:
    """To 32 bits, so that its low powers stay exact."""
    unit = Fraction(2) ** (rho.numerator.bit_length() - rho.denominator.bit_length() - 32)
    return ceil(rho / unit) * unit


def bound_states(lifter: Lifter) -> None:
    """On the region |d_j| is at most rho, by `reach.j` or by `bounded`."""
    proof = lifter.proof
    claim = lifter.proof.claim
    offsets = [lifter.space.enclose(star - constant(a)).size() for star, a in zip(lifter.star, claim.anchor)]
    radius = sqrt(Interval(max(claim.bound, Fraction(0)))).high
    common = radius + max(offsets)
    for j, offset in enumerate(offsets):
        rho = rounded_up(abs(proof.reach[j]) + offset if proof.reach else common)
        lifter.space.ranges[j] = Interval(-rho, rho)


def errors_of(lifter: Lifter, certificate: Certificate) -> list[int]:
    """The variables q_i whose hypothesis error.i the certificate uses."""
    used = {name for term in certificate.terms for name in term.times}
    return [lifter.space.first_remainder + i for i in range(len(lifter.proof.surrogates)) if f"error.{i}" in used]


def bound_residual(lifter: Lifter, residual: Poly, certificate: Certificate) -> None:
    space = lifter.space
    inexact = lifter.proof.uses & INEXACT
    margin = certificate.margin
    powers = certificate.powers
    sizes = {m: size for m, c in residual.split(space.variables).items() if (size := space.enclose(c).size())}
    if not sizes:
        return
    if margin is None or not inexact:
        raise Rejected("Identity", "the two sides are not the same polynomial")
    k = powers[0]
    # The errors count as further states, of size 1.
    states = [*range(len(powers)), *errors_of(lifter, certificate)]
    rho = min(space.ranges[j].high for j in states)
    counted = sum(map(mask, states))
    require(set(powers) == {k}, "Residual", "the margin's powers differ")
    lowest_degree = min(degree(m & counted) for m in sizes)
    require(lowest_degree >= k, "Residual", "the residual has a term below the margin's degree")
    reach = sum((abs(space.monomial(m)).scaled(c) for m, c in sizes.items()), NOUGHT)
    require(reach.high <= margin * rho**k / 2, "Residual", "the residual may be more than half the margin")
