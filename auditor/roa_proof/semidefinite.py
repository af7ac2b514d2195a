"""The rule GramSemidefinite, decided in integers."""
from __future__ import annotations

from math import isqrt
from operator import mul

from .limits import Work


def dominates_a_square(matrix: list[list[int]]) -> bool:
    """Is 2^200 matrix - L L' diagonally dominant, for a guessed L?

    If so, the matrix is semidefinite. The guess is a Cholesky factor in
    integers. Only the last two statements have to be right.
    """
    n = len(matrix)
    a = [[value << 200 for value in row] for row in matrix]
    largest = max((abs(value) for row in a for value in row), default=0)
    Work.spend(n**3 // 2, largest.bit_length() // 2, largest.bit_length())
    spare = n * (isqrt(largest) + 1)  # It covers the rounding in a row.
    factor: list[list[int]] = []
    for i in range(n):
        row: list[int] = []
        for j, other in enumerate(factor):
            row.append((a[i][j] - sum(map(mul, row, other))) // other[j])
        pivot = a[i][i] - spare - sum(map(mul, row, row))
        if pivot <= 0:
            return False
        factor.append(row + [isqrt(pivot)])
    rest = [[a[i][j] - sum(map(mul, factor[i], factor[j])) for j in range(n)] for i in range(n)]
    return all(2 * rest[i][i] >= sum(map(abs, rest[i])) for i in range(n))


def is_semidefinite(matrix: list[list[int]]) -> bool:
    """For a symmetric matrix: the shortcut, or else Bareiss's elimination."""
    kept = [i for i, row in enumerate(matrix) if any(row)]
    matrix = [[matrix[i][j] for j in kept] for i in kept]
    if dominates_a_square(matrix):
        return True
    rows = [row[i:] for i, row in enumerate(matrix)]  # The upper triangle.
    previous = 1
    while rows:
        (pivot, *top), *rows = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        if pivot:
            bits = max(abs(row[0]) for row in [[pivot], *rows]).bit_length()
            Work.spend(len(rows) ** 2, bits, bits)
            rows = [
                [(pivot * value - top[i] * other) // previous for value, other in zip(row, top[i:])]
                for i, row in enumerate(rows)
            ]
            previous = pivot
    return True
