"""What the extensions put in place of the core's steps."""
from __future__ import annotations

from ..limits import STEPS_PER_APPROXIMATION, Work
from ..polynomials import Poly, combine, degree, variable
from ..rejection import Rejected, require
from ..system import Expansion, Flow, System
from ..witness import Certificate, Proof
from .approximations import check_approximation
from .equilibrium import check_at_rest, check_box, granted_steps
from .lifting import Lifter
from .obligations import flow_of, lift_claim, remainders_in
from .residuals import bound_residual, bound_states, errors_of
from .surrogates import check_surrogate


class ExtendedSystem(System):
    def __init__(self, proof: Proof) -> None:
        super().__init__(proof)
        claim = proof.claim
        if claim.discrete:
            require(not claim.rational, "DiscreteRational", "a rational Lyapunov function needs continuous time")
        has_both = proof.surrogates and proof.approximations
        require(not has_both, "Lifting", "the witness has both surrogates and approximations")
        terms = {entry.term for entry in proof.surrogates}
        require(len(terms) == len(proof.surrogates), "Lifting", "two surrogates have one term")
        if claim.may_jump:
            # A limit of f looks just outside the region, where only a remainder can make a fraction equal its formula.
            remainders = [entry.remainder for entry in proof.approximations]
            remainders += [entry.remainder for entry in proof.surrogates]
            require(all(remainders), "Lifting", "a remainder is 0, and the dynamics may jump")
        self.lifter = Lifter(proof)
        self.space = self.lifter.space
        self.star = self.lifter.star
        bound_states(self.lifter)

    def simplify(self, p: Poly) -> Poly:
        return self.space.simplify(p)

    def surely_positive(self, value: Poly) -> bool:
        return self.space.surely_positive(value)

    def check_equilibrium(self) -> None:
        """The approximations' bounds come first."""
        proof = self.proof
        claim = self.proof.claim
        try:
            rule = "Approximation"
            for entry in proof.approximations:
                with Work.grant(STEPS_PER_APPROXIMATION):
                    check_approximation(entry)
            rule = "EquilibriumBox"
            if claim.radii:
                with Work.grant(granted_steps(claim)):
                    check_box(claim)
        except Rejected as error:  # Leaving a domain breaks these rules too.
            error.rule = rule if error.rule == "Lifting" else error.rule
            raise
        # A solution can rest on a jump where f is not 0. But surrogates subtract f(x*).
        may_rest_on_jump = claim.may_jump and not proof.surrogates
        if not claim.radii and not may_rest_on_jump:
            with Work.grant(granted_steps(claim)):
                check_at_rest(self.lifter)

    def check_surrogates(self) -> None:
        for entry in self.proof.surrogates:
            check_surrogate(entry, self.proof.claim, self.lifter.at_rest)

    def expand_claim(self) -> Expansion:
        cases, conditions = lift_claim(self.lifter)
        flows = (flow_of(self.lifter, case) for case in cases)
        return Expansion(flows, conditions, remainders_in(self.lifter, cases, conditions))

    def decrease(self, v: Poly, flow: Flow) -> Poly:
        if not self.proof.claim.discrete:
            return super().decrease(v, flow)
        n = max(map(degree, v.split(self.d)), default=0)
        return flow.denominator**n * v - v.at(flow.field, flow.denominator)

    def invariance(self, gap: Poly, flow: Flow, free: Poly) -> Poly:
        if not self.proof.claim.discrete:
            return super().invariance(gap, flow, free)
        return gap.at(flow.field, flow.denominator)

    def margin(self, certificate: Certificate) -> Poly:
        if certificate.margin is None:
            return super().margin(certificate)
        k = certificate.powers[0]
        errors = combine((certificate.margin, variable(q) ** k) for q in errors_of(self.lifter, certificate))
        return super().margin(certificate) + errors

    def check_residual(self, residual: Poly, certificate: Certificate) -> None:
        bound_residual(self.lifter, residual, certificate)
