"""The command: arguments, verdicts in words, and exit codes."""
from __future__ import annotations

import argparse
import hashlib
import sys
from typing import Iterator

from .checker import check
from .claim import Starts
from .contents import Contents
from .limits import MAX_BYTES
from .rejection import Rejected, harmless


def describe(contents: Contents) -> Iterator[str]:
    loop = contents.loop
    yield "States: " + ", ".join(harmless(x, 200) for x in loop.states)
    if loop.parameters:
        yield "For all allowed values of the parameters: " + ", ".join(harmless(name, 200) for name in loop.parameters)
    if contents.has_cells:
        yield f"The values lie in one of {len(contents.claims)} cells, each with its own equilibrium and region."
        yield "Every solution that starts in such a cell's region stays there and converges to its stable equilibrium."
        yield "No one region is shown to be invariant for all values, and the cells' equilibria need not agree."
    else:
        yield "Every solution that starts in the region stays there and converges to a stable equilibrium."
    yield from describe_movement(contents)
    if loop.may_jump and not loop.discrete:
        yield "The dynamics may jump. Solutions include those that slide along a jump, or rest on one."
    region = "every cell's region" if contents.has_cells else "the region"
    obligations = sum(len(witness.entries()["obligations"].entries()) for witness in contents.witnesses)
    yield (
        f"Sets in {region}: {count_sets(loop.contains)}. "
        f"Limits that hold on it: {len(loop.limits)}. "
        f"Obligations checked: {obligations}."
    )
    if further := [entry for claim in contents.claims for entry in claim.contains[len(loop.contains) :]]:
        yield f"Further sets, each only for the values of its own cell: {count_sets(further)}."
    if loop.constraints:
        yield ("Nothing shows that any values meet the parameter " "constraints. If none do, the claim is empty.")


def describe_movement(contents: Contents) -> Iterator[str]:
    moving = [claim for claim in contents.claims if claim.moving]
    if moving:
        subject = f"In {len(moving)} of the cells, the" if contents.has_cells else "The"
        yield f"{subject} equilibrium may move with the parameters, and the region is written in deviations from it."
    if any(claim.unknowns() for claim in moving):
        yield "Where a coordinate of the equilibrium has a radius, it is known only to be that near its centre."


def count_sets(sets: list[Starts]) -> str:
    relative = sum(bool(entry.relative) for entry in sets)
    return f"{len(sets)} ({relative} relative to the equilibrium)" if relative else str(len(sets))


def verify(path: str) -> tuple[int, str]:
    """The exit code for one file, and its verdict in words."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        contents = check(data)
    except OSError as error:
        return 2, f"cannot be read ({harmless(str(error.strerror))})"
    except (MemoryError, RecursionError):
        return 1, "invalid (Limit): out of memory"
    except Rejected as error:
        place = f" in {error.obligation}" if error.obligation else ""
        cell = "" if error.cell is None else f"in cells[{error.cell}], "
        return 1, f"invalid ({error.rule}{place}): {cell}{error}"
    digest = hashlib.sha256(data).hexdigest()
    return 0, "\n  ".join(["valid", f"SHA-256 {digest}", *describe(contents)])


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Check roa-proof/1 files exactly. The exit code is 0 if "
        "all are valid, 1 if one is not, and 2 if one cannot be read."
    )
    parser.add_argument("proofs", nargs="+", metavar="PROOF")
    arguments, unknown = parser.parse_known_args()
    if unknown:
        parser.error("unknown option " + harmless(unknown[0]))
    sys.setrecursionlimit(5000)  # Enough for a tree of MAX_TREE_DEPTH.
    worst = 0
    for path in arguments.proofs:
        code, verdict = verify(path)
        print(f"{harmless(path, 1000)}: {verdict}", flush=True, file=sys.stderr if code == 2 else sys.stdout)
        worst = max(worst, code)
    return worst


def run() -> None:
    try:
        sys.exit(main())
    except (KeyboardInterrupt, OSError):  # Stopped, or the output is closed.
        sys.exit(2)
