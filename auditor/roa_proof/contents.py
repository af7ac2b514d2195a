"""A whole file: its format, the extensions that it uses, and each claim with its witness."""
from __future__ import annotations

from .claim import Loop, read_claim
from .file import NO_ITEMS, read_json
from .rejection import require
from .witness import uses_of


class Contents:
    """There is one claim, or one for each cell. A witness is read when its turn comes."""

    def __init__(self, data: bytes) -> None:
        file = read_json(data).record("format claim witness", "uses about")
        file["format"].expect(file["format"].text() == "roa-proof/1", "is not roa-proof/1")
        self.has_cells = "cells" in file["claim"].entries()
        self.loop: Loop
        if self.has_cells:
            from .extensions.cells import read_cells

            self.loop, self.claims = read_cells(file["claim"])
            self.witnesses = file["witness"].items(len(self.claims), "cell")
        else:
            self.claims = [read_claim(file["claim"])]
            self.loop = self.claims[0]
            self.witnesses = [file["witness"]]
        needed = {name for pair in zip(self.claims, self.witnesses) for name in uses_of(*pair)}
        if self.has_cells:
            needed.add("cells")
        uses = [item.text() for item in file.get("uses", NO_ITEMS).items()]
        require(sorted(uses) == sorted(needed), "Malformed", f"uses must list exactly {sorted(needed)}")
