"""The Birkhoff polytope."""

from __future__ import annotations

from typing import Any, Self

from sage_birkhoff.engines.base import Quantity
from sage_birkhoff.inputs import margins
from sage_birkhoff.polytopes import pickles
from sage_birkhoff.polytopes.transportation import TransportationPolytope


class BirkhoffPolytope(TransportationPolytope):
    r"""The polytope `B_n` of doubly stochastic `n \times n` matrices.

    It is the :class:`TransportationPolytope` whose margins are all 1, and has all its methods.

    INPUT:

    - ``n`` -- a non-negative integer
    - ``zeros``, ``upper_bounds`` -- (optional) see :class:`TransportationPolytope`

    EXAMPLES::

        sage: from sage_birkhoff import BirkhoffPolytope
        sage: BirkhoffPolytope(3) == polytopes.Birkhoff_polytope(3)
        True
        sage: BirkhoffPolytope(5).volume()
        23590375/167382319104

    The Chan-Robbins-Yuen polytope is a face::

        sage: zeros = [(i, j) for i in range(5) for j in range(i + 2, 5)]
        sage: BirkhoffPolytope(5, zeros=zeros).volume('induced_lattice')
        10

    With the bound 1/2, the doubled polytope holds the 0/1 tables with margins 2::

        sage: (2 * BirkhoffPolytope(4, upper_bounds=1/2)).integral_points_count()
        90

    Vertices are listed only when a method needs them::

        sage: P = BirkhoffPolytope(12); P
        The 121-dimensional Birkhoff polytope of 12 x 12 matrices
        sage: P.n_vertices(), P.n_facets()
        (479001600, 144)
        sage: P.f_vector()
        Traceback (most recent call last):
        ...
        TooLargeError: this needs the vertices of a polytope that has 479,001,600, and at most
        100,000 are listed. A face with more zeros has fewer vertices, and inequalities(),
        contains() and to_linear_program() need none
    """

    def __new__(cls, n: Any, zeros: Any = None, upper_bounds: Any = None) -> Self:
        return cls._from_shape(margins.from_order(n, zeros, upper_bounds))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._shape.bounds is not None:
            return self._reduce_with_bounds(is_birkhoff=True)
        return pickles.birkhoff_polytope, (len(self._shape.rows), sorted(self._shape.zeros))

    def _name(self) -> str:
        n = len(self._shape.rows)
        return f"Birkhoff polytope of {n} x {n} matrices"

    def _symbol(self) -> str:
        return rf"\mathcal{{B}}_{{{len(self._shape.rows)}}}"

    def _advice(self, quantity: Quantity) -> str:
        if quantity == "count" or self._shape.zeros or self._shape.bounds is not None:
            return ""
        return ". For the values that are known, see sage_birkhoff.records"
