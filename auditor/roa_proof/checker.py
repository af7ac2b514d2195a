"""All the rules, in the order in which a file meets them."""
from __future__ import annotations

from .certificates import check_certificate, check_form, check_shapes
from .evaluation import check_parameters, check_points, check_values
from .limits import MAX_STEPS, SHARED_STEPS, Work
from .obligations import match_obligations
from .rejection import blamed_on
from .system import System
from .witness import Proof


def check(data: bytes) -> Proof:
    """Returns the proof if it is valid, and raises Rejected if it is not."""
    Work.left = SHARED_STEPS
    proof = Proof(data)
    for name, certificate in proof.certificates.items():
        with blamed_on(name):
            check_shapes(certificate)
    check_parameters(proof)
    system = system_of(proof)
    check_values(system)
    system.check_surrogates()
    needed = match_obligations(system)
    for stage in (check_form, check_certificate):
        for name, obligation in needed.items():
            with blamed_on(name):
                stage(system, name, obligation)
    check_points(proof)
    return proof


def system_of(proof: Proof) -> System:
    if not proof.uses and not proof.approximations:
        return System(proof)
    with Work.grant(MAX_STEPS):  # The file does not pay for the tables that an import computes.
        from .extensions.system import ExtendedSystem
    return ExtendedSystem(proof)
