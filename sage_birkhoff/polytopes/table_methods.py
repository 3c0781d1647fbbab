"""Listing, unranking and drawing of lattice points."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import cached_property
from random import Random
from typing import Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.categories.sets_cat import EmptySetError
from sage.misc.randstate import current_randstate
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from sage_birkhoff.engines import dispatch
from sage_birkhoff.errors import MemoryLimitError
from sage_birkhoff.inputs.numbers import natural
from sage_birkhoff.polytopes.ehrhart_methods import EhrhartMethods
from sage_birkhoff.runtime.quoting import brief
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.runtime.units import format_bytes
from sage_birkhoff.shapes.table import Table
from sage_birkhoff.tables.listing import all_points
from sage_birkhoff.tables.sampling import Sampler
from sage_birkhoff.tables.unranking import Unranker

_BYTES_A_COORDINATE = 64
_BYTES_A_POINT = 100


class TableMethods(EhrhartMethods):
    def random_integral_point(
        self,
        engine: str | None = None,
        *,
        size: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> Any:
        r"""Return a lattice point of this polytope, exactly uniformly at random.

        Draws are independent. The first may take longer than the rest, which reuse its work.

        INPUT:

        - ``engine`` -- by default the cheapest method is chosen, which may need no count at all;
          if an engine is named, a random rank is turned into a point by its counts
        - ``size`` -- (optional) the number of draws to return in a list
        - ``seed`` -- (optional) a non-negative integer that fixes the draws of this call. Without
          it they follow ``set_random_seed``, and all children of ``@parallel`` draw the same.
        - ``**options`` -- see :class:`TransportationPolytope`

        OUTPUT: an immutable vector over ``ZZ``, or a list of ``size`` such vectors

        EXAMPLES::

            sage: from sage_birkhoff import BirkhoffPolytope, FlowPolytope
            sage: P = 100 * BirkhoffPolytope(5)
            sage: P.random_integral_point() in P
            True
            sage: F = FlowPolytope([(0, 1), (1, 2), (0, 2)], [2, 0, -2])
            sage: sorted(set(F.random_integral_point(size=50, seed=1)))
            [(0, 0, 2), (1, 1, 1), (2, 2, 0)]
            sage: BirkhoffPolytope(2, zeros=[(0, 0), (0, 1)]).random_integral_point()
            Traceback (most recent call last):
            ...
            EmptySetError: polyhedron does not contain any integral points
        """
        return self._drawn(_as_vector, size, seed, dispatch.request(engine, options))

    def get_integral_point(self, index: int, engine: str | None = None, **options: Any) -> Any:
        r"""Return ``sorted(self.integral_points())[index]``, from counts and without listing.

        INPUT:

        - ``index`` -- an integer from 0 to one less than :meth:`integral_points_count`
        - ``engine``, ``**options`` -- for the counts; see :class:`TransportationPolytope`

        OUTPUT: an immutable vector over ``ZZ``

        EXAMPLES::

            sage: from sage_birkhoff import BirkhoffPolytope
            sage: P = 2 * BirkhoffPolytope(3)
            sage: P.get_integral_point(10)
            (1, 0, 1, 0, 1, 1, 1, 1, 0)
            sage: sorted(P.integral_points())[10]
            (1, 0, 1, 0, 1, 1, 1, 1, 0)
            sage: P.get_integral_point(21)
            Traceback (most recent call last):
            ...
            IndexError: polytope index out of range
        """
        settings = dispatch.request(engine, options)
        try:
            rank = operator.index(index)
        except TypeError:
            raise TypeError(f"the index must be an integer, not {brief(index)}") from None
        if rank >= 0 and self._lattice_shape:
            self._require_memory(1, settings)
            self._unranker.require_feasible(settings)
            if rank < self._unranker.count(settings):
                return _as_vector(self._unranker.point(rank, settings))
        raise IndexError("polytope index out of range")

    def integral_points(self, threshold: int = 100000) -> tuple[Any, ...]:
        r"""Return all lattice points of this polytope, without computing its vertices.

        If they cannot fit in memory, the call is refused; :meth:`tables` has no such limit.

        INPUT:

        - ``threshold`` -- ignored; it chooses between Sage's generic algorithms

        OUTPUT: a tuple of immutable vectors over ``ZZ``, in lexicographic order

        EXAMPLES::

            sage: from sage_birkhoff import BirkhoffPolytope
            sage: (2 * BirkhoffPolytope(2)).integral_points()
            ((0, 2, 2, 0), (1, 1, 1, 1), (2, 0, 0, 2))
            sage: BirkhoffPolytope(20).integral_points()
            Traceback (most recent call last):
            ...
            MemoryLimitError: listing all points would need 6.3e22 bytes of memory, but ... is
            usable; iterate over tables() instead
        """
        advice = "; iterate over tables() instead" if isinstance(self._shape, Table) else ""
        count = int(self.integral_points_count())
        self._require_memory(count, Settings(), "listing all points", advice)
        return tuple(map(_as_vector, self._all_entries()))

    @cached_property
    def _lattice_shape(self) -> Any:
        """The shape of integers with the same lattice points, or ``None`` if there is no point."""
        shape = self._shape.lattice_shape
        return None if shape is None or shape.parts is None else shape

    @cached_property
    def _unranker(self) -> Unranker:
        return Unranker(self._lattice_shape)

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self._lattice_shape)

    def _all_entries(self) -> Iterator[list[int]]:
        return all_points(self._lattice_shape) if self._lattice_shape else iter(())

    def _drawn(
        self, convert: Callable[[list[int]], Any], size: Any, seed: Any, settings: Settings
    ) -> Any:
        number = 1 if size is None else natural(size, "size")
        random = (
            current_randstate().python_random() if seed is None else Random(natural(seed, "seed"))
        )
        if not self._lattice_shape:
            raise EmptySetError("polyhedron does not contain any integral points")
        self._require_memory(1, settings)
        if number > 1:
            self._require_memory(number, settings, "so many draws", "; draw them in batches")
        points = list(map(convert, self._sampler.draws(number, random, settings)))
        return points[0] if size is None else points

    def _require_memory(
        self, points: int, settings: Settings, subject: str = "", advice: str = ""
    ) -> None:
        needed = points * (_BYTES_A_POINT + _BYTES_A_COORDINATE * self._shape.size)
        if needed > (usable := settings.usable_memory()):
            subject = subject or f"one table with {self._shape.size:,} entries"
            raise MemoryLimitError(
                f"{subject} would need {format_bytes(needed)} of memory, "
                f"but {format_bytes(usable)} is usable{advice}"
            )


def _as_vector(entries: list[int]) -> Any:
    point = vector(ZZ, entries)
    point.set_immutable()
    return point
