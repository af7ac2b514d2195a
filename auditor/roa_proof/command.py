"""The command: arguments, verdicts in words, and exit codes."""
from __future__ import annotations

import argparse
import hashlib
import sys
from typing import Iterator

from .checker import check
from .limits import MAX_BYTES
from .rejection import Rejected, harmless
from .witness import Proof


def describe(proof: Proof) -> Iterator[str]:
    claim = proof.claim
    yield "States: " + ", ".join(harmless(x, 200) for x in claim.states)
    if claim.parameters:
        yield "For all allowed values of the parameters: " + ", ".join(harmless(name, 200) for name in claim.parameters)
    yield ("Every solution that starts in the region stays there and " "converges to a stable equilibrium.")
    if claim.may_jump and not claim.discrete:
        yield "The dynamics may jump. Solutions include those that slide along a jump, or rest on one."
    yield (
        f"Sets in the region: {len(claim.sets) + len(claim.points)}. "
        f"Limits that hold on it: {len(claim.limits)}. "
        f"Obligations checked: {len(proof.certificates)}."
    )
    if claim.constraints:
        yield ("Nothing shows that any values meet the parameter " "constraints. If none do, the claim is empty.")


def verify(path: str) -> tuple[int, str]:
    """The exit code for one file, and its verdict in words."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        proof = check(data)
    except OSError as error:
        return 2, f"cannot be read ({harmless(str(error.strerror))})"
    except (MemoryError, RecursionError):
        return 1, "invalid (Limit): out of memory"
    except Rejected as error:
        place = f" in {error.obligation}" if error.obligation else ""
        return 1, f"invalid ({error.rule}{place}): {error}"
    digest = hashlib.sha256(data).hexdigest()
    return 0, "\n  ".join(["valid", f"SHA-256 {digest}", *describe(proof)])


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
