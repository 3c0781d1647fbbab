"""Theorem 1: the integral that counts the lattice points of any rational polytope."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import islice
from math import lcm
from typing import Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from sage_birkhoff.calculus import bases
from sage_birkhoff.calculus.formulas import Formula, Text
from sage_birkhoff.calculus.vertex_residues import POLYNOMIALS, Corner, divisors, general_weights
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.inputs import grids
from sage_birkhoff.inputs.numbers import exact, ordered_items
from sage_birkhoff.runtime.interrupts import safe_interrupts
from sage_birkhoff.runtime.quoting import brief

_MOST_UNKNOWNS = 100
_MOST_BASES = 5000
# For the number of poles times (dimension + 1)^2, which the time follows.
_MOST_WORK = 6_000_000
# Past this dimension the digits of the series count too, except for the first pole of each basis.
_HIGH_DIMENSION = 40
_LONGEST_PERIOD = 100_000


def _too_large(reason: str) -> TooLargeError:
    return TooLargeError(
        f"{reason}; LatticePointIntegral is for small cases, so use LattE, as in "
        "Polyhedron(eqns=..., ieqs=...).integral_points_count()"
    )


def _integer(value: Any, name: str) -> int:
    number = exact(value, name)
    if not isinstance(number, int):
        raise ValueError(f"{name} must be an integer, not {brief(number)}")
    return number


def _integers(values: Any, name: str) -> list[int]:
    return [_integer(value, f"{name}[{j}]") for j, value in enumerate(ordered_items(values, name))]


def _integer_matrix(A: Any) -> Any:
    lines = grids.cells(A, "A").lines
    rows = [_integers(line, f"A[{i}]") for i, line in enumerate(lines)]
    if not rows or not rows[0]:
        raise ValueError("A must have at least one row and one column")
    width = len(rows[0])
    if width > _MOST_UNKNOWNS:
        raise _too_large(f"A has {width} columns, and the limit is {_MOST_UNKNOWNS}")
    return matrix(ZZ, rows)


class LatticePointIntegral(Formula):
    r"""The integral of Theorem 1 for the polytope `P = \{x \geq 0 : Ax = b\}`.

    With `c_j` the columns of `A`, the number of lattice points in `tP` is the integral of
    `z^{-tb - 1} / \prod_j (1 - z^{c_j})`, divided by `2 \pi i` for each variable, over circles on
    which every `|z^{c_j}| < 1`. The object shows as this integrand.

    It is meant for small cases. Larger ones raise :class:`~sage_birkhoff.TooLargeError`.

    INPUT:

    - ``A`` -- a matrix of integers, of any signs and any rank: a Sage matrix, nested lists or a
      NumPy array

    - ``b`` -- a sequence of integers, one for each row of ``A``

    EXAMPLES:

    The ways to pay `t` with coins of 1, 2 and 5::

        sage: from sage_birkhoff import LatticePointIntegral
        sage: coins = LatticePointIntegral([[1, 2, 5]], [1]); coins
        z1^(-t - 1)/((1 - z1)*(1 - z1^2)*(1 - z1^5))
        sage: coins.value(100)
        541

    The set must be bounded::

        sage: LatticePointIntegral([[1, -2]], [3])
        Traceback (most recent call last):
        ...
        ValueError: the set {x >= 0, Ax = b} is unbounded, in the direction (2, 1)

    REFERENCES:

    - M. Beck and D. Pixton, *The Ehrhart polynomial of the Birkhoff polytope*, Discrete &
      Computational Geometry 30 (2003), 623-637; https://arxiv.org/abs/math/0202267
    """

    def __init__(self, A: Any, b: Any) -> None:
        self._A = _integer_matrix(A)
        self._b = vector(ZZ, _integers(b, "b"))
        if len(self._b) != self._A.nrows():
            raise ValueError(f"A has {self._A.nrows()} rows, but b has length {len(self._b)}")
        self._point = bases.feasible_point(self._A, self._b)
        if self._point is not None and (ray := bases.ray(self._A)) is not None:
            direction = ", ".join(map(brief, ray))
            raise ValueError(
                f"the set {{x >= 0, Ax = b}} is unbounded, in the direction ({direction})"
            )

    def value(self, t: Any) -> Any:
        """Return the number of lattice points in `tP`.

        INPUT:

        - ``t`` -- a non-negative integer, of any size

        OUTPUT: an integer; 0 for every ``t`` if `P` is empty

        EXAMPLES::

            sage: from sage_birkhoff import LatticePointIntegral
            sage: knapsack = LatticePointIntegral([[6, 9, 20]], [1])
            sage: knapsack.value(43), knapsack.value(44), knapsack.value(10^12)
            (0, 2, 462962962964814814815)
            sage: knapsack.value(-1)
            Traceback (most recent call last):
            ...
            ValueError: t must be non-negative, not -1
        """
        dilation = _integer(t, "t")
        if dilation < 0:
            raise ValueError(f"t must be non-negative, not {brief(dilation)}")
        return ZZ(self._constituent(dilation)(ZZ(dilation)))

    def quasipolynomial(self) -> Any:
        """Return the Ehrhart quasipolynomial, in the form of Sage's ``ehrhart_quasipolynomial``.

        OUTPUT: a tuple of polynomials in ``QQ['t']``, as long as the least period, whose entry `i`
        holds for `t` congruent to `i`; or one polynomial, if that period is 1

        EXAMPLES::

            sage: from sage_birkhoff import LatticePointIntegral
            sage: LatticePointIntegral([[1, 1, 2]], [1]).quasipolynomial()
            (1/4*t^2 + t + 1, 1/4*t^2 + t + 3/4)
            sage: LatticePointIntegral([[1, 1, 2]], [2]).quasipolynomial()
            t^2 + 2*t + 1
            sage: LatticePointIntegral([[101, 103, 107]], [1]).quasipolynomial()
            Traceback (most recent call last):
            ...
            TooLargeError: the vertices have the common denominator 1113121, and the limit for
            a period is 100000; LatticePointIntegral is for small cases, so use LattE, as in
            Polyhedron(eqns=..., ieqs=...).integral_points_count()
        """
        period = lcm(*(corner.period for corner in self._corners))
        if period > _LONGEST_PERIOD:
            raise _too_large(
                f"the vertices have the common denominator {brief(period)}, "
                f"and the limit for a period is {_LONGEST_PERIOD}"
            )
        constituents = tuple(map(self._constituent, range(period)))
        least = next(p for p in divisors(period) if constituents[p:] == constituents[: period - p])
        return constituents[0] if least == 1 else constituents[:least]

    def _constituent(self, t: int) -> Any:
        waves = (wave.get(t % period, 0) for period, wave in self._waves.items())
        return sum(waves, POLYNOMIALS.zero())

    @cached_property
    @safe_interrupts()
    def _waves(self) -> dict[int, dict[int, Any]]:
        """For each period of a vertex, what such vertices contribute in each class of t."""
        weights = general_weights(self._corners, self._A.ncols())
        waves: dict[int, dict[int, Any]] = {}
        for corner in self._corners:
            wave = waves.setdefault(corner.period, {})
            for t, polynomial in corner.contribution(weights).items():
                wave[t] = wave.get(t, 0) + polynomial
        return waves

    @cached_property
    def _corners(self) -> list[Corner]:
        if self._point is None:
            return []
        independent = bases.echelon(self._A.transpose()).pivots()
        A = self._A.matrix_from_rows(independent)
        b = vector(ZZ, [self._b[i] for i in independent])
        dimension = A.ncols() - A.nrows()
        most_poles = _MOST_WORK // (dimension + 1) ** 2
        # Each basis has a pole.
        most_bases = min(_MOST_BASES, most_poles)
        walk = bases.feasible_bases(A, b, bases.basis_below(A, self._point))
        found = list(islice(walk, most_bases + 1))
        if len(found) > most_bases:
            raise _too_large(f"the polytope has more than {most_bases} feasible bases")
        covolume = A.transpose().hermite_form(algorithm="flint")[: A.nrows()].det("flint")
        poles = sum(abs(A.matrix_from_columns(basis).det("flint")) for basis in found) // covolume
        if dimension > _HIGH_DIMENSION:
            spare = (most_poles - len(found)) * _HIGH_DIMENSION**3 // dimension**3
            most_poles = len(found) + spare
        if poles > most_poles:
            raise _too_large(
                f"the integral has {brief(poles)} poles, and the limit in dimension {dimension} "
                f"is {most_poles}"
            )
        return [Corner(A, b, basis) for basis in found]

    def _write(self, notation: Text) -> str:
        t = POLYNOMIALS.gen()
        numerator = notation.monomial({i: -t * entry - 1 for i, entry in enumerate(self._b, 1)})
        columns = Counter(map(tuple, self._A.columns()))
        denominator = [
            notation.power(notation.brackets(f"1 - {notation.monomial(dict(enumerate(c, 1)))}"), k)
            for c, k in columns.items()
        ]
        return notation.fraction(numerator, denominator)
