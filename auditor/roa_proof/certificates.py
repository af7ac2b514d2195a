"""The witness's rules: each certificate's form, its squares and its identity."""
from __future__ import annotations

from fractions import Fraction

from .claim import INEXACT
from .formulas import Node, expand
from .limits import STEPS_PER_ENTRY, STEPS_PER_MONOMIAL, Work, common_denominator
from .obligations import Obligation
from .polynomials import Poly, combine, held, product, total
from .rejection import harmless, require
from .semidefinite import is_semidefinite
from .system import System
from .witness import Certificate, Term


def check_shapes(certificate: Certificate) -> None:
    for _, basis, gram in certificate.terms:
        fits = len(gram) == len(basis) and all(len(row) == len(basis) for row in gram)
        require(fits, "GramShape", "a Gram matrix does not fit its basis")
        require(gram == list(map(list, zip(*gram))), "GramSymmetric", "a Gram matrix is not symmetric")


def sum_of_squares(term: Term, values: dict[str, Poly]) -> Poly:
    """basis' gram basis, for a symmetric matrix that must be semidefinite."""

    def expanded(entry: Node) -> Poly:
        with Work.grant(STEPS_PER_MONOMIAL):
            return expand(entry, values)

    kept = [i for i, row in enumerate(term.gram) if any(row)]
    distinct = list(dict.fromkeys(term.basis[i] for i in kept))
    known = dict(zip(distinct, held(map(expanded, distinct))))
    basis = [known[term.basis[i]] for i in kept]
    exact = [[term.gram[i][j] for j in kept] for i in kept]
    entries = term.entries()
    with Work.grant(STEPS_PER_ENTRY * entries):
        scale = common_denominator(q.denominator for r in exact for q in r)
        Work.spend(len(kept) ** 2, scale.bit_length(), scale.bit_length())
        Work.hold(len(kept), len(kept) * scale.bit_length())
        gram = [[q.numerator * (scale // q.denominator) for q in row] for row in exact]
        require(is_semidefinite(gram), "GramSemidefinite", "a Gram matrix is not positive semidefinite")
    # By symmetry, row i needs its diagonal and twice the entries before it.
    rows = ([2 * g for g in row[:i]] + [row[i]] for i, row in enumerate(gram))
    with Work.grant(STEPS_PER_ENTRY * min(entries, len(distinct) ** 2)):
        scaled_form = total(b * combine(zip(row, basis)) for b, row in zip(basis, rows))
        return scaled_form.scaled(Fraction(1, scale))


def check_form(system: System, name: str, obligation: Obligation) -> None:
    """The rules that need the obligation, but none of its polynomials."""
    claim = system.proof.claim
    certificate = system.proof.certificates[name]
    margin = certificate.margin
    powers = certificate.powers
    inexact = system.proof.uses & INEXACT
    require(certificate.free is None or obligation.free, "Free", "a free polynomial is not allowed here")
    if margin is None:
        require(not obligation.strict, "Margin", "a margin is needed")
    else:
        require(obligation.strict or obligation.side and inexact, "Margin", "a margin is not allowed here")
        require(margin > 0, "Margin", "the margin is not above 0")
        all_even = all(k >= 0 and k % 2 == 0 for k in powers)
        require(len(powers) == len(claim.states) and all_even, "Powers", "each state needs an even power that is >= 0")
        require(not (obligation.flat and any(powers)), "Powers", "the margin must be constant here")
    for term in certificate.terms:
        for factor in term.times:
            require(factor in obligation.hypotheses, "Hypothesis", f'"{harmless(factor)}" is not a hypothesis here')


def check_certificate(system: System, name: str, obligation: Obligation) -> None:
    certificate = system.proof.certificates[name]
    squares = held(sum_of_squares(term, system.proof.values) for term in certificate.terms)
    groups: dict[tuple[str, ...], list[Poly]] = {}
    for term, square in zip(certificate.terms, squares):
        if square.terms:
            groups.setdefault(tuple(term.times), []).append(square)
    # An honest identity's work grows with the distinct monomials that
    # multiply each product of hypotheses. Zeros and repeats add none.
    monomials = sum(len({m for square in group for m in square.terms}) for group in groups.values())
    entries = sum(term.entries() for term in certificate.terms)
    with Work.grant(min(STEPS_PER_MONOMIAL * monomials, STEPS_PER_ENTRY * entries)):
        hypotheses = obligation.hypotheses
        right = total(product([total(group), *(hypotheses[h] for h in times)]) for times, group in groups.items())
        difference = obligation.target() - right
        residual = system.simplify(difference - system.margin(certificate))
        system.check_residual(residual, certificate)
