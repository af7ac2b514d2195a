"""The Chebyshev form of a polynomial on a box.

A form is kept as a Poly in which the exponent k of a variable stands for T_k of that variable, mapped to [-1, 1].
"""
from __future__ import annotations

from fractions import Fraction
from typing import Callable

from ..polynomials import ONE, Poly, combine, constant, degree, exponents, mask, total, variable
from .intervals import HALF, Interval


class Axis:
    """One variable x = middle + radius * t."""

    def __init__(self, index: int, span: Interval) -> None:
        self.index = index
        self.middle = span.middle()
        self.radius = span.radius()
        self.forms = [ONE]
        self.polynomials = [ONE]

    def form(self, power: int) -> Poly:
        """The form of x^power, by t T_k = (T_(k+1) + T_|k-1|) / 2."""
        shift = 8 * self.index
        while len(self.forms) <= power:
            last = self.forms[-1]
            doubled: dict[int, int] = {}
            for m, c in last.terms.items():
                k = m >> shift
                for neighbour in (k + 1 << shift, abs(k - 1) << shift):
                    doubled[neighbour] = doubled.get(neighbour, 0) + c
            self.forms.append(combine([(self.middle, last), (self.radius * HALF, Poly(doubled, last.denominator))]))
        return self.forms[power]

    def polynomial(self, k: int) -> Poly:
        """T_k as a polynomial in x. With no radius, no form has a k above 0."""
        known = self.polynomials
        while len(known) <= k:
            t = (variable(self.index) - constant(self.middle)).scaled(1 / self.radius)
            known.append(t if len(known) == 1 else (t * known[-1]).scaled(2) - known[-2])
        return known[k]


def size(form: Poly) -> Fraction:
    """Each product of T_k stays in [-1, 1], so the sum of the coefficients' sizes bounds a form."""
    return Fraction(sum(abs(c) for c in form.terms.values()), form.denominator)


class Chebyshev:
    def __init__(self, box: list[Interval]) -> None:
        self.axes = [Axis(index, span) for index, span in enumerate(box)]

    def convert(self, p: Poly, image: Callable[[Axis, int], Poly]) -> Poly:
        """Replaces each power by its image, one variable at a time."""
        for axis, named in zip(self.axes, exponents(p.support)):
            if named:
                p = total(image(axis, degree(m)) * rest for m, rest in p.split(mask(axis.index)).items())
        return p

    def form(self, p: Poly) -> Poly:
        return self.convert(p, Axis.form)

    def range(self, p: Poly) -> Interval:
        form = self.form(p)
        middle = form.coefficient(0)
        return Interval(middle).widened(size(form) - abs(middle))

    def cut(self, p: Poly, highest: int) -> tuple[Poly, Fraction]:
        """Drops the products above a degree, and gives the size of what is lost."""
        form = self.form(p)
        kept = Poly({m: c for m, c in form.terms.items() if degree(m) <= highest}, form.denominator)
        return self.convert(kept, Axis.polynomial), size(form) - size(kept)
