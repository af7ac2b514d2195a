"""What the extensions put in place of the core's steps."""
from __future__ import annotations

from ..limits import STEPS_PER_APPROXIMATION, Work
from ..polynomials import Poly, combine, degree, mask, total, variable
from ..rejection import Rejected, require
from ..system import Expansion, Flow, System
from ..witness import Certificate, Proof
from .approximations import check_approximation
from .equilibrium import check_at_rest, check_box, granted_steps
from .lifting import Lifter
from .obligations import flow_of, lift_claim, remainders_in
from .residuals import bound_residual, bound_states, errors_of
from .sampling import instantaneous
from .settling import check_time
from .surrogates import check_surrogate


class ExtendedSystem(System):
    def __init__(self, proof: Proof) -> None:
        super().__init__(proof)
        claim = proof.claim
        if claim.discrete or claim.sampling or claim.target:
            fault = "a rational Lyapunov function needs convergence in continuous time"
            require(not claim.rational, "DiscreteRational", fault)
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
        self.clock = len(claim.names) - 1  # Its variable, if the loop is sampled.
        bound_states(self.lifter)

    def simplify(self, p: Poly) -> Poly:
        return self.space.simplify(p)

    def surely_positive(self, value: Poly) -> bool:
        return self.space.surely_positive(value)

    def check_equilibrium(self) -> None:
        """The approximations' bounds come first."""
        proof = self.proof
        claim = instantaneous(proof.stated)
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
        if proof.decay:
            check_time(claim, proof.decay)
        # A solution can rest on a jump where f is not 0. But surrogates subtract f(x*).
        may_rest_on_jump = proof.claim.may_jump and not proof.surrogates
        if not (claim.radii or claim.target or may_rest_on_jump):
            with Work.grant(granted_steps(claim)):
                check_at_rest(self.lifter, claim)

    def check_surrogates(self) -> None:
        for entry in self.proof.surrogates:
            check_surrogate(entry, self.proof.claim, self.lifter.at_rest)

    def expand_claim(self) -> Expansion:
        cases, jumps, conditions = lift_claim(self.lifter)
        flows = (flow_of(self.lifter, case, at_sample=i >= len(cases)) for i, case in enumerate(cases + jumps))
        return Expansion(flows, conditions, remainders_in(self.lifter, cases + jumps, conditions))

    def before(self, p: Poly, flow: Flow) -> Poly:
        """The clock is 1 just before a sample."""
        if not (flow.is_jump and self.proof.claim.sampling):
            return p
        return total(p.split(mask(self.clock)).values())

    def after(self, p: Poly) -> Poly:
        """Just after a sample the clock is in [0, r], which is r times its variable."""
        sampling = self.proof.claim.sampling
        if not sampling:
            return p
        restart = variable(self.clock).scaled(1 - sampling.shortest / sampling.longest)
        return total(rest * restart ** degree(m) for m, rest in p.split(mask(self.clock)).items())

    def rate(self, p: Poly, flow: Flow) -> Poly:
        sampling = self.proof.claim.sampling
        if not sampling:
            return super().rate(p, flow)
        return super().rate(p, flow) + flow.denominator * p.derivative(self.clock).scaled(1 / sampling.longest)

    def decrease(self, v: Poly, flow: Flow) -> Poly:
        if not flow.is_jump:
            return super().decrease(v, flow)
        after = self.after(v)
        n = max(map(degree, after.split(self.d)), default=0)
        return flow.denominator**n * self.before(v, flow) - after.at(flow.field, flow.denominator)

    def invariance(self, gap: Poly, flow: Flow, free: Poly) -> Poly:
        if not flow.is_jump:
            return super().invariance(gap, flow, free)
        return self.after(gap).at(flow.field, flow.denominator)

    def margin(self, certificate: Certificate) -> Poly:
        if certificate.margin is None:
            return super().margin(certificate)
        k = certificate.powers[0]
        errors = combine((certificate.margin, variable(q) ** k) for q in errors_of(self.lifter, certificate))
        return super().margin(certificate) + errors

    def check_residual(self, residual: Poly, certificate: Certificate) -> None:
        bound_residual(self.lifter, residual, certificate)
