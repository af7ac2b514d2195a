"""All the rules, in the order in which a file meets them."""
from __future__ import annotations

from .certificates import check_certificate, check_form, check_shapes
from .claim import Claim
from .contents import Contents
from .evaluation import check_parameters, check_points, check_ranges, check_values
from .file import Field
from .limits import MAX_STEPS, SHARED_STEPS, Work
from .obligations import match_obligations
from .rejection import blamed_on, in_cell
from .system import System
from .witness import Proof


def check(data: bytes) -> Contents:
    """Returns what the file holds if it is valid, and raises Rejected if it is not."""
    Work.left = SHARED_STEPS
    contents = Contents(data)
    if contents.has_cells:
        check_cells(contents)
    else:
        check_claim(contents.claims[0], contents.witnesses[0])
    return contents


def check_cells(contents: Contents) -> None:
    from .extensions.cells import check_cover

    check_ranges(contents.loop)
    check_cover(contents.loop, contents.claims)
    for index, (claim, witness) in enumerate(zip(contents.claims, contents.witnesses)):
        Work.left = SHARED_STEPS
        with in_cell(index):
            check_claim(claim, witness)


def check_claim(claim: Claim, witness: Field) -> None:
    proof = Proof(claim, witness)
    for name, certificate in proof.certificates.items():
        with blamed_on(name):
            check_shapes(certificate)
    check_parameters(proof)
    if claim.unknowns():
        with Work.grant(MAX_STEPS):  # The file does not pay for the tables that an import computes.
            from .extensions.equilibrium import check_moving_equilibrium
        check_moving_equilibrium(claim)
    system = system_of(proof)
    check_values(system)
    system.check_surrogates()
    needed = match_obligations(system)
    for stage in (check_form, check_certificate):
        for name, obligation in needed.items():
            with blamed_on(name):
                stage(system, name, obligation)
    check_points(proof)


def system_of(proof: Proof) -> System:
    if not proof.uses and not proof.approximations:
        return System(proof)
    with Work.grant(MAX_STEPS):  # As above.
        from .extensions.system import ExtendedSystem
    return ExtendedSystem(proof)
