"""Cells: a claim for each part of the parameters' ranges, and the rule Gap."""
from __future__ import annotations

from fractions import Fraction
from typing import Iterator

from ..claim import LOOP_KEYS, REGION_KEYS, Claim, Loop
from ..file import NO_ITEMS, Field
from ..limits import MAX_CELLS, Work
from ..rejection import in_cell, require

# The least and the greatest value of each parameter, as places in the order of all its ends.
Box = list[tuple[int, int]]


def read_cells(field: Field) -> tuple[Loop, list[Claim]]:
    required, optional = LOOP_KEYS
    claim = field.record(f"{required} cells", optional)
    loop = Loop(claim)
    items = claim["cells"].items()
    claim["cells"].expect(2 <= len(items) <= MAX_CELLS, f"must have 2 to {MAX_CELLS} entries")
    cells = []
    for index, item in enumerate(items):
        with in_cell(index):
            cells.append(read_cell(item, loop))
    return loop, cells


def read_cell(field: Field, loop: Loop) -> Claim:
    required, optional = REGION_KEYS
    entry = field.record(f"{required} ranges", f"{optional} contains")
    cell = Claim(loop, entry)
    ranges = entry["ranges"].items(len(loop.constants()), "parameter")
    cell.parameters = dict(zip(loop.constants(), map(read_range, ranges))) | loop.disturbances
    cell.add_sets(entry.get("contains", NO_ITEMS).items())
    return cell


def read_range(field: Field) -> tuple[Fraction, Fraction]:
    low, high = (end.number() for end in field.items(2, "end"))
    return low, high


def boxes_of(claims: list[Loop]) -> list[Box]:
    """Only the order of the ends counts, so long numbers are compared once."""
    boxes: list[Box] = [[] for _ in claims]
    for name in claims[0].constants():
        ends = sorted({end for claim in claims for end in claim.parameters[name]})
        places = {end: place for place, end in enumerate(ends)}
        for box, claim in zip(boxes, claims):
            low, high = claim.parameters[name]
            box.append((places[low], places[high]))
    return boxes


def remains(box: Box, cell: Box) -> Iterator[Box]:
    """Closed boxes that cover the box together with the cell."""
    Work.spend(1 + len(box))
    shared = [(max(low, start), min(high, end)) for (low, high), (start, end) in zip(box, cell)]
    if any(start > end or start == end and low < high for (low, high), (start, end) in zip(box, shared)):
        yield box
        return
    for k, ((low, high), (start, end)) in enumerate(zip(box, shared)):
        for side in [(low, start), (end, high)]:
            if side[0] < side[1]:
                Work.spend(1 + len(box))
                yield [*shared[:k], side, *box[k + 1 :]]


def check_cover(loop: Loop, cells: list[Claim]) -> None:
    whole, *boxes = boxes_of([loop, *cells])
    left = [whole]
    for cell in boxes:
        left = [part for box in left for part in remains(box, cell)]
    require(not left, "Gap", "some values of the parameters are in no cell")
