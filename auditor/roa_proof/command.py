"""The command: arguments, verdicts in words, and exit codes."""
from __future__ import annotations

import argparse
import hashlib
import sys
from typing import Iterable, Iterator

from .checker import check
from .claim import Starts
from .contents import Contents
from .limits import MAX_BYTES
from .rejection import Rejected, harmless


def describe(contents: Contents) -> Iterator[str]:
    loop = contents.loop
    yield "States: " + listed(loop.states)
    if loop.constants():
        yield "For all allowed values of the parameters: " + listed(loop.constants())
    if loop.disturbances:
        yield "For all disturbances in their ranges, however they vary in time: " + listed(loop.disturbances)
    yield from describe_solutions(contents)
    yield from describe_movement(contents)
    if loop.may_jump and not loop.discrete:
        yield "The dynamics may jump. Solutions include those that slide along a jump, or rest on one."
    region = "every cell's region" if contents.has_cells else "the region"
    obligations = sum(len(witness.entries()["obligations"].entries()) for witness in contents.witnesses)
    yield (
        f"Sets in {region}: {count_sets(loop.contains)}. "
        f"Limits that hold {'from that sample on' if loop.sampling else 'on it'}: {len(loop.limits)}. "
        f"Obligations checked: {obligations}."
    )
    if further := [entry for claim in contents.claims for entry in claim.contains[len(loop.contains) :]]:
        yield f"Further sets, each only for the values of its own cell: {count_sets(further)}."
    if loop.target:
        timed = sum(bool(entry.by) for entry in loop.contains + further)
        when = f"from their own {'step' if loop.discrete else 'time'} `by` on"
        yield f"Sets whose solutions are in the target {when}: {timed}." if timed else "No time to enter is claimed."
    if loop.constraints:
        yield ("Nothing shows that any values meet the parameter " "constraints. If none do, the claim is empty.")


def describe_solutions(contents: Contents) -> Iterator[str]:
    loop = contents.loop
    centre = "centre" if loop.target else "equilibrium"
    region = "such a cell's region" if contents.has_cells else "the region"
    if loop.target:
        fate = "enters the target for good"
    elif loop.sampling:
        fate = f"converges to {'its' if contents.has_cells else 'the'} equilibrium"
    else:
        fate = f"converges to {'its' if contents.has_cells else 'a'} stable equilibrium"
    if contents.has_cells:
        yield f"The values lie in one of {len(contents.claims)} cells, each with its own {centre} and region."
    if loop.sampling:
        yield "Samples come at any intervals that the period allows."
        yield f"Every solution that is in {region} just before a sample {fate}."
        yield "It stays bounded, but need not stay in the region, even at later samples."
    else:
        yield f"Every solution that starts in {region} stays there and {fate}."
    if contents.has_cells:
        centres = "centres" if loop.target else "equilibria"
        yield f"No one region is shown to be invariant for all values, and the cells' {centres} need not agree."
    if loop.target:
        yield "Solutions need not converge, and no equilibrium is shown to be stable."


def describe_movement(contents: Contents) -> Iterator[str]:
    loop = contents.loop
    centre = "centre" if loop.target else "equilibrium"
    moving = [claim for claim in contents.claims if claim.moving]
    if moving:
        subject = f"In {len(moving)} of the cells, the" if contents.has_cells else "The"
        yield f"{subject} {centre} may move with the parameters, and the region is written in deviations from it."
    if any(claim.unknowns() for claim in moving):
        if loop.target:
            calm = " with each disturbance in the middle of its range" if loop.disturbances else ""
            yield f"Where it has a radius, it is an equilibrium{calm}, and is known only to within that radius."
        else:
            yield "Where a coordinate of the equilibrium has a radius, it is known only to be that near its centre."
    if loop.target and loop.target.relative:
        yield "The target moves with it in these states: " + listed(dict.fromkeys(loop.target.relative))


def listed(names: Iterable[str]) -> str:
    return ", ".join(harmless(name, 200) for name in names)


def count_sets(sets: list[Starts]) -> str:
    relative = sum(bool(entry.relative) for entry in sets)
    return f"{len(sets)} ({relative} relative to x*)" if relative else str(len(sets))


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
