"""How a file is refused, and how its text is shown."""
from __future__ import annotations

import re
from contextlib import contextmanager
from typing import Iterator


class Rejected(Exception):
    """The file breaks a rule, which has its name from the format's pages."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(reason)
        self.rule = rule
        self.obligation = ""
        self.cell: int | None = None


def require(holds: object, rule: str, reason: str) -> None:
    if not holds:
        raise Rejected(rule, reason)


def harmless(text: str, length: int = 80) -> str:
    """Text that no terminal, web page or build log takes for a command."""
    shown = text if len(text) <= length else text[:length] + "..."
    return re.sub(r"[^ -~]|[:<>&#\"]", lambda found: f"\\u{{{ord(found[0]):x}}}", shown)


@contextmanager
def blamed_on(obligation: str) -> Iterator[None]:
    try:
        yield
    except Rejected as error:
        error.obligation = harmless(obligation, 300)
        raise


@contextmanager
def in_cell(index: int) -> Iterator[None]:
    try:
        yield
    except Rejected as error:
        error.cell = index
        raise
