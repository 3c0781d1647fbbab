"""Iterated residues of the integrands of Proposition 3, with the paper's shortcuts.

Let z carry the exponent p and poles of orders q_j at the other variables z_j. The residue at z_l is

    sum  binomial(p, i) z_l^(p - i)  prod_(j != l) binomial(-q_j, e_j) (z_l - z_j)^(-q_j - e_j)

over i + sum e_j = q_l - 1. If p >= 0 the origin is no pole, and the integral is the sum of the
residues at the smaller circles. Otherwise infinity is no pole, and it is minus the sum at the
larger circles. The sign of p is its sign for large t, so all results are polynomials.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, reduce
from math import comb
from typing import Any

from sage_birkhoff.calculus.parameters import Parameters
from sage_birkhoff.calculus.terms import Sum, Term, add_multiple, layout, multiply, part_without
from sage_birkhoff.runtime.interrupts import safe_interrupts


def _poles(position: int, part: Term) -> tuple[int, list[int]]:
    """Return a sign and the poles whose residues make up the integral over one variable.

    ``part`` is the variable's ``Layout.part_with``, and poles are numbered without the variable.
    Shortcut 1: we take the side of the circle on which neither 0 nor infinity is a pole.
    """
    slope, offset, *orders = part
    if (slope, offset) >= (0, 0):
        return 1, [j for j in range(position, len(orders)) if orders[j]]
    return -1, [j for j in range(position) if orders[j]]


def _term_count(position: int, part: Term) -> int:
    """Return how many terms the integral over one variable has."""
    orders = part[2:]
    others = sum(map(bool, orders)) - 1
    return sum(comb(orders[j] - 1 + others, others) for j in _poles(position, part)[1])


def _distributions(total: int, count: int) -> Iterator[tuple[int, ...]]:
    """Yield the tuples of ``count`` non-negative integers with a sum of at most ``total``."""
    if not count:
        yield ()
        return
    for first in range(total + 1):
        for rest in _distributions(total - first, count - 1):
            yield (first, *rest)


def symmetric_variables(size: int, term: Term, position: int) -> tuple[int, ...]:
    """Return the run of variables around ``position`` whose integrals are one and the same."""
    parts = layout(size).part_with
    part = parts[position](term)

    def is_twin(j: int) -> bool:
        return parts[j](term) == part and not term[layout(size).place(j, position)]

    first = last = position
    while first > 0 and is_twin(first - 1):
        first -= 1
    while last + 1 < size and is_twin(last + 1):
        last += 1
    return tuple(range(first, last + 1))


class Integrator:
    """Takes residues for one meaning of the slopes."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._binomials = cache(parameters.binomials)

    def single_integral(self, position: int, part: Term) -> Sum:
        """Return the integral of the factors that hold one variable, in the other variables."""
        slope, offset, *orders = part
        if (slope, offset) == (0, -1) and not any(orders):
            return {(0,) * layout(len(orders)).length: self._parameters.ring.one()}
        sign, poles = _poles(position, part)
        # Turn each z_j - z into z - z_j.
        sign *= (-1) ** sum(orders[:position])
        result: Sum = {}
        for pole in poles:
            result.update(self._residue(slope, offset, orders, pole, sign))
        return result

    def _residue(self, slope: int, offset: int, orders: list[int], pole: int, sign: int) -> Sum:
        size = len(orders)
        others = [j for j in range(size) if orders[j] and j != pole]
        places = [layout(size).place(j, pole) for j in others]
        binomials = self._binomials(slope, offset, orders[pole])
        term = [0] * layout(size).length
        term[pole] = slope
        result: Sum = {}
        for raises in _distributions(orders[pole] - 1, len(others)):
            derivatives = orders[pole] - 1 - sum(raises)
            if not binomials[derivatives]:
                continue
            weight = sign
            for j, place, extra in zip(others, places, raises, strict=True):
                term[place] = orders[j] + extra
                weight *= comb(orders[j] + extra - 1, extra)
                weight *= (-1) ** (orders[j] if j < pole else extra)
            if self._parameters.has_offsets:
                term[size + pole] = offset - derivatives
            result[tuple(term)] = binomials[derivatives] * weight
        return result

    @safe_interrupts()
    def integrate(self, size: int, terms: Sum) -> Any:
        """Return the integral of a sum of terms over all its ``size`` variables."""
        levels: list[Sum] = [{} for _ in range(size)] + [dict(terms)]
        while size > 1:
            self._reduce_level(size, levels.pop(), levels)
            size -= 1
        # By homogeneity, what is left is a multiple of 1/z.
        return sum(levels.pop().values(), self._parameters.ring.zero())

    def _reduce_level(self, size: int, terms: Sum, levels: list[Sum]) -> None:
        """Move ``terms`` to the ``levels`` of fewer variables, by one integration each."""
        shape = layout(size)
        term_count = cache(_term_count)

        @cache
        def power(position: int, part: Term, exponent: int) -> Sum:
            # Shortcut 3: symmetric variables give a power of one integral.
            part = part[: 2 + position] + part[1 + position + exponent :]
            return reduce(multiply, [self.single_integral(position, part)] * exponent)

        while terms:
            term, coefficient = terms.popitem()
            if not coefficient or shape.vanishes(term):
                continue
            # Shortcut 2: take the variable with the fewest terms. Leaving the outermost to the
            # last makes _poles break ties as one perturbation of the margins would, which matters
            # when there are no offsets to break them.
            _, position = min((term_count(k, shape.part_with[k](term)), k) for k in range(1, size))
            variables = tuple(k for k in symmetric_variables(size, term, position) if k)
            first = variables[0]
            add_multiple(
                levels[size - len(variables)],
                part_without(size, variables)(term),
                coefficient,
                power(first, shape.part_with[first](term), len(variables)),
            )
