"""A table: the network with an arc from each row to each column. Its arcs are never stored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, product
from typing import Any, Self

from sage_birkhoff.shapes import support
from sage_birkhoff.shapes.feasibility import Cell
from sage_birkhoff.shapes.fillings import Fillings, by_lines
from sage_birkhoff.shapes.network import MOST_SEARCHED_ARCS, Network, require_storable
from sage_birkhoff.shapes.shape import Arc, Decomposition, Exact, Part, Shape, mapped

# Up to so many cells, each is weighed for the proved bounds.
_MOST_WEIGHED_ARCS = 2500


@dataclass(frozen=True)
class Table(Shape):
    """Non-negative margins with equal totals, in any order. The coordinates go row by row."""

    # Whole margins are of the type int, and the others of the type Fraction.
    rows: tuple[Any, ...]
    columns: tuple[Any, ...]
    zeros: frozenset[Cell] = frozenset()
    # None, one number for all cells, or a tuple by coordinate with None for no bound.
    bounds: Any = None
    saturated: frozenset[int] | None = None

    def __post_init__(self) -> None:
        zeros, bounds, saturated = frozenset(self.zeros), self.bounds, self.saturated
        if isinstance(bounds, (tuple, list)):
            width = len(self.columns)
            zeros |= {divmod(k, width) for k, bound in enumerate(bounds) if bound == 0}
            bounds = tuple(None if divmod(k, width) in zeros else u for k, u in enumerate(bounds))
            distinct = {u for k, u in enumerate(bounds) if divmod(k, width) not in zeros}
            bounds = bounds if len(distinct) > 1 else min(distinct, default=None)
            saturated = frozenset(k for k in saturated or () if divmod(k, width) not in zeros)
        self._set(rows=tuple(self.rows), columns=tuple(self.columns), zeros=zeros, bounds=bounds)
        self._set(saturated=frozenset(saturated) if saturated else None)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def arc_count(self) -> int:
        return self.size - len(self.zeros)

    @property
    def vertex_count(self) -> int:
        return len(self.rows) + len(self.columns)

    @cached_property
    def supplies(self) -> tuple[Exact, ...]:  # type: ignore[override]
        return (*self.rows, *(-column for column in self.columns))

    @cached_property
    def multisets(self) -> tuple[Counter[int], Counter[int]]:
        """How many rows, and how many columns, have each margin. Callers must not change them."""
        return Counter(self.rows), Counter(self.columns)

    def free_arcs(self) -> Iterator[Arc]:
        height = len(self.rows)
        cells = enumerate(product(range(height), range(len(self.columns))))
        return (Arc(k, i, height + j) for k, (i, j) in cells if (i, j) not in self.zeros)

    def bound_at(self, coordinate: int) -> Exact | None:
        return self.bounds[coordinate] if isinstance(self.bounds, tuple) else self.bounds

    def bound(self, i: int, j: int) -> Exact | None:
        return self.bound_at(i * len(self.columns) + j)

    @cached_property
    def network(self) -> Network:
        """Rows come before columns. A bound is left out unless it is below both its margins."""
        require_storable(self.arc_count)
        arcs, supplies, held = list(self.free_arcs()), self.supplies, self.saturated or ()
        bounds = []
        for k, i, j in arcs if self.bounds is not None else ():
            bound = self.bound_at(k)
            binds = bound is not None and (k in held or bound < min(supplies[i], -supplies[j]))
            bounds.append(bound if binds else None)
        saturated = frozenset(place for place, arc in enumerate(arcs) if arc.coordinate in held)
        return Network(supplies, tuple(arc[1:] for arc in arcs), tuple(bounds), saturated)

    def transposed(self) -> Self:
        """Return the transpose of a block."""
        zeros, bounds, width = (
            frozenset((j, i) for i, j in self.zeros),
            self.bounds,
            len(self.columns),
        )
        if isinstance(bounds, tuple):
            bounds = tuple(bound for j in range(width) for bound in bounds[j::width])
        return replace(self, rows=self.columns, columns=self.rows, zeros=zeros, bounds=bounds)

    def irredundant(self) -> Table:
        if isinstance(self.bounds, tuple):
            return as_table(self.network.irredundant())
        if self.bounds is None or not self.zeros:
            return self
        drop = self.network.residual().drop_if_redundant
        bounded = (k for k, bound in enumerate(self.network.arc_bounds) if bound is not None)
        return replace(self, bounds=None) if all(map(drop, bounded)) else self

    @cached_property
    def reciprocity(self) -> tuple[int, bool]:
        if self.bounds is not None:
            return self.network.reciprocity
        # In the interior each free cell holds at least 1.
        lines = [*self._lines(0), *self._lines(1)]
        s = max(-(-cells // margin) for margin, cells in lines)
        return s, all(s * margin == cells for margin, cells in lines)

    def _lines(self, axis: int) -> Counter[tuple[int, int]]:
        """Return how many rows, or columns, have each margin and number of free cells."""
        margins, length = (self.rows, self.columns)[axis], len((self.columns, self.rows)[axis])
        lines = Counter({(margin, length): times for margin, times in self.multisets[axis].items()})
        for line, zeros in Counter(cell[axis] for cell in self.zeros).items():
            lines[margins[line], length] -= 1
            lines[margins[line], length - zeros] += 1
        return +lines

    def _mapped(self, function: Any) -> Self:
        rows, columns = mapped(function, self.rows), mapped(function, self.columns)
        return replace(self, rows=rows, columns=columns, bounds=self._mapped_bounds(function))

    def _mapped_bounds(self, function: Any) -> Any:
        if isinstance(self.bounds, tuple):
            return mapped(function, self.bounds)
        return mapped(function, [self.bounds])[0]

    def _with_zero(self, coordinate: int) -> Self:
        return replace(self, zeros=self.zeros | {divmod(coordinate, len(self.columns))})

    def _interior(self) -> Self | None:
        rows = [row - len(self.columns) for row in self.rows]
        columns = [column - len(self.rows) for column in self.columns]
        for i, j in self.zeros:
            rows[i] += 1
            columns[j] += 1
        if min(*rows, *columns, *(bound - 2 for bound in self._distinct_bounds())) < 0:
            return None
        bounds = self._mapped_bounds(lambda bound: bound - 2)
        return replace(self, rows=tuple(rows), columns=tuple(columns), bounds=bounds)

    def _distinct_bounds(self) -> set[Any]:
        return set(self.bounds if isinstance(self.bounds, tuple) else [self.bounds]) - {None}

    def _numbers(self) -> Iterable[Exact]:
        return chain(self.rows, self.columns, self._distinct_bounds())

    def _split(self) -> Decomposition | None:
        if self.plain() is None:
            return self._split_with_bounds()
        components = support.components(self.rows, self.columns, self.zeros)
        if components is None:
            return None
        whole = range(len(self.rows)), range(len(self.columns)), self.zeros
        if self.bounds is None and components == [whole]:
            return Decomposition([self._part(self, *whole[:2])], {})
        parts = [
            self._part(
                Table(_picked(self.rows, rows), _picked(self.columns, columns), zeros),
                rows,
                columns,
            )
            for rows, columns, zeros in components
        ]
        return Decomposition(parts, {})

    def plain(self) -> Table | None:
        """Return the same polytope without bounds, if the margins show that none can bind."""
        if self.bounds is None:
            return self
        return None if self.saturated or self._can_meet_a_bound() else replace(self, bounds=None)

    def _can_meet_a_bound(self) -> bool:
        if self.bounds is None or not self.size:
            return False
        if not isinstance(self.bounds, tuple):
            return self.bounds < min(max(self.rows), max(self.columns))
        margins = map(min, product(self.rows, self.columns))
        return any(u is not None and u < most for u, most in zip(self.bounds, margins, strict=True))

    def _split_with_bounds(self) -> Decomposition | None:
        height = len(self.rows)
        if not (self.saturated or isinstance(self.bounds, tuple)):
            rows, columns = (support.positive_indices(side) for side in (self.rows, self.columns))
            block = Table(
                _picked(self.rows, rows), _picked(self.columns, columns), bounds=self.bounds
            )
            slack = support.least_slack(block.rows, block.columns, self.bounds)
            if slack < 0:
                return None
            if slack and block.cycle_rank and not self.zeros:
                return Decomposition([self._part(block, rows, columns)], {})
        if (found := self.network.pieces()) is None:
            return None
        coordinates = [arc.coordinate for arc in self.free_arcs()]
        parts = []
        for network, vertices, arcs in found[0]:
            block = as_table(network)
            rows = [vertex for vertex in vertices if vertex < height]
            columns = [vertex - height for vertex in vertices[len(rows) :]]
            is_small = len(arcs) <= MOST_SEARCHED_ARCS
            parts.append(self._part(block.irredundant() if is_small else block, rows, columns))
        return Decomposition(parts, {coordinates[k]: flow for k, flow in found[1].items()})

    def _part(self, block: Table, rows: Sequence[int], columns: Sequence[int]) -> Part:
        return Part(block, _Rectangle(_indices(rows), _indices(columns), len(self.columns)))

    def _list_fillings(self) -> list[Fillings]:
        ways = by_lines(*self.multisets)
        if (self.zeros or self.bounds) and self.arc_count <= _MOST_WEIGHED_ARCS:
            ways += self.network._list_fillings()
        return ways


def as_table(block: Network) -> Table:
    """Return a block whose arcs are distinct, and lead from sources to sinks, as a table."""
    sides = [sorted(set(ends)) for ends in zip(*block.arcs, strict=True)]
    rows, columns = (tuple(abs(block.supplies[vertex]) for vertex in side) for side in sides)
    place = {vertex: k for side in sides for k, vertex in enumerate(side)}
    cells = [(place[tail], place[head]) for tail, head in block.arcs]
    mosts = [min(rows[i], columns[j]) for i, j in cells]
    binding = [
        u if u and u < most else None for u, most in zip(block.arc_bounds, mosts, strict=True)
    ]
    distinct: set[Any] = set(binding) - {None}
    everything = product(range(len(rows)), range(len(columns)))
    # One bound serves all cells if those without it cannot exceed it.
    if len(distinct) > 1 or any(
        u is None and most > min(distinct, default=most)
        for u, most in zip(binding, mosts, strict=True)
    ):
        by_cell = dict(zip(cells, binding, strict=True))
        return Table(rows, columns, bounds=tuple(by_cell.get(cell, 0) for cell in everything))
    return Table(rows, columns, frozenset(everything) - set(cells), min(distinct, default=None))


@dataclass(frozen=True)
class _Rectangle:
    """The coordinates of the cells in some rows and columns."""

    rows: Sequence[int]
    columns: Sequence[int]
    width: int

    def __iter__(self) -> Iterator[int]:
        return (i * self.width + j for i in self.rows for j in self.columns)


def _indices(increasing: Sequence[int]) -> Sequence[int]:
    """Return equal and hashable values for equal sequences."""
    first, last = increasing[0], increasing[-1]
    return range(first, last + 1) if last - first < len(increasing) else tuple(increasing)


def _picked(margins: Sequence[int], indices: Sequence[int]) -> tuple[int, ...]:
    return tuple(margins if len(indices) == len(margins) else map(margins.__getitem__, indices))
