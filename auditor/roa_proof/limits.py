"""Limits: the sizes that a file may have, and the count of work and memory."""
from __future__ import annotations

from contextlib import contextmanager
from math import lcm
from typing import Iterable, Iterator

from .rejection import require

MAX_BYTES = 64 * 2**20
MAX_COMMAS = 4_000_000
MAX_JSON_DEPTH = 32
MAX_VARIABLES = 200
MAX_SIGNALS = 10_000
MAX_DIGITS = 2000
MAX_DECIMAL_EXPONENT = 1000
MAX_OPERATORS = 1_000_000
MAX_BRACKETS = 100
MAX_TREE_DEPTH = 300
MAX_POWER = 100
MAX_DEGREE = 255  # A monomial keeps each exponent in one byte.
MAX_TERMS = 500_000
MAX_BITS = 100_000
MAX_GRAM = 1000
MAX_CASES = 256
MAX_CELLS = 256
MAX_SETS = 5000
MAX_OBLIGATIONS = 20_000
MAX_APPROXIMATIONS = 32
MAX_SURROGATES = 32
MAX_INPUTS = 128
MAX_CURVES = 2000
MAX_ORDER = 40
MAX_PARTS = 4096
MAX_SYMBOLS = 2000
MAX_EXP = 2000
SHARED_STEPS = 8_000_000
SHARED_BYTES = 32 * 2**20
STEPS_PER_OPERAND = 300
STEPS_PER_ENTRY = 10_000
STEPS_PER_MONOMIAL = 20_000
STEPS_PER_APPROXIMATION = 50_000_000
STEPS_PER_CURVE = 50_000_000
STEPS_PER_NODE = 1000
STEPS_PER_WIDENING = 20_000
MAX_REMEMBERED_BYTES = 256 * 2**20
MAX_GRANTED_BYTES = 512 * 2**20
MAX_STEPS = 2_000_000_000


class Work:
    """Counts steps, so that a verdict does not depend on the machine."""

    left = MAX_STEPS  # Shared by the whole file.
    granted = 0  # For the piece of work in hand. These are spent first.
    room = SHARED_BYTES  # For one polynomial, or one list of them.

    @classmethod
    @contextmanager
    def grant(cls, steps: int) -> Iterator[None]:
        """What is left over is lost, so padding pays for nothing else."""
        outer = cls.granted
        room = cls.room
        cls.granted += min(steps, MAX_STEPS)
        cls.room += min(steps, MAX_GRANTED_BYTES)
        try:
            yield
        finally:
            cls.granted = min(outer, cls.granted)
            cls.room = room

    @classmethod
    def hold(cls, terms: int, bits: int) -> None:
        require(terms <= MAX_TERMS, "Limit", "too many terms")
        require(terms * (128 + bits // 8) <= cls.room, "Limit", "too much memory")

    @classmethod
    def spend(cls, steps: int, bits: int = 0, other_bits: int = 0) -> None:
        """A step is a product of two numbers, and long ones cost more."""
        require(bits <= MAX_BITS, "Limit", "a number grows too long")
        cls.granted -= steps * (1 + ((bits + 64) * (other_bits + 64) >> 17))
        if cls.granted < 0:
            cls.left = cls.left + cls.granted
            cls.granted = 0
            require(cls.left >= 0, "Limit", "too much work")


class Memory:
    """Counts the bytes that one walk through a formula remembers."""

    def __init__(self) -> None:
        self.size = 0

    def keep(self, terms: int, bits: int) -> None:
        self.size += terms * (128 + bits // 8)
        require(self.size <= MAX_REMEMBERED_BYTES, "Limit", "too much memory")


def common_denominator(denominators: Iterable[int]) -> int:
    result = 1
    for denominator in set(denominators):
        result = lcm(result, denominator)
        Work.spend(1, result.bit_length(), denominator.bit_length())
    return result
