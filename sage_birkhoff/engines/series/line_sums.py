"""The margins of a table without zeros, as multisets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from sage_birkhoff.runtime.magnitudes import log_multisets
from sage_birkhoff.shapes.fillings import Fillings, by_lines
from sage_birkhoff.shapes.table import Table


def dilated(margin: int, cells: int, t: int) -> int:
    """Return a line's margin at the point t.

    A negative point stands for the interior of the dilate by -t, where each cell holds at least 1.
    """
    return t * margin if t >= 0 else -t * margin - cells


def dilated_bound(bound: int, t: int) -> int:
    """Return a cell's bound at the point t. In the interior it loses a value at each end."""
    return dilated(bound, 2, t)


def common_bound(block: Table) -> int | None:
    """Return a bound that can stand for those of all the cells of a table without zeros."""
    if not isinstance(block.bounds, tuple):
        return block.bounds
    least = min((bound for bound in block.bounds if bound is not None), default=None)
    margins = product(block.rows, block.columns)
    if least is None or all(
        bound == least or min(pair) <= least
        for bound, pair in zip(block.bounds, margins, strict=True)
    ):
        return least
    return None


def line_fillings(lines: Counter[tuple[int, int, int | None]], simple: bool = True) -> Fillings:
    """Bound the ways to fill parallel lines, given as (sum, arcs, total of their bounds).

    A filling with bounds is determined by its complement, and also by a subset of the units of
    the bounds. In a ``simple`` table no cell has two arcs, so the others determine the largest.
    """
    fillings = Fillings()
    for (margin, cells, capacity), times in lines.items():
        if capacity is None:
            fillings[margin, cells - 1] += times
        else:
            size = max(0, min(margin, capacity - margin))
            fillings[size, min(cells - 1, capacity - size)] += times
    if simple:
        fillings[max(fillings, key=lambda line: log_multisets(line[0], line[1] + 1))] -= 1
    return fillings


class LineSums(NamedTuple):
    rows: Counter[int]
    columns: Counter[int]

    @classmethod
    def reduced(cls, block: Table) -> LineSums:
        """Return the margins of a translate of the polytope, less the cells' forced minima."""
        margins = cls(*block.multisets)
        return margins._clipped().transposed()._clipped().transposed()

    def _clipped(self) -> LineSums:
        """What a column has beyond the total of all other rows must be in the largest row."""
        largest = max(self.rows)
        others = total(self.rows) - largest
        if max(self.columns) <= others:
            return self
        columns: Counter[int] = Counter()
        for column, times in self.columns.items():
            columns[min(column, others)] += times
        return LineSums(
            self.rows - Counter([largest]) + Counter([total(columns) - others]), columns
        )

    def transposed(self) -> LineSums:
        return LineSums(self.columns, self.rows)

    def shape(self) -> Counter[int]:
        """Return the positive row sums, or a single 1 if there are none, for forecasts."""
        return Counter({row: times for row, times in self.rows.items() if row > 0} or {1: 1})

    def complement(self, bound: int) -> LineSums:
        """Return the margins after each entry x is replaced by ``bound`` - x."""
        return self._mapped(lambda margin, cells: bound * cells - margin)

    def fillings(self, bound: int | None = None) -> list[Fillings]:
        """Bound the tables by their rows, and by their columns."""
        if bound is None:
            return by_lines(self.rows, self.columns)
        return [
            line_fillings(
                Counter({(margin, cells, bound * cells): n for margin, n in lines.items()})
            )
            for lines, cells in self._lines_and_lengths()
        ]

    def at(self, t: int) -> LineSums:
        return self if t == 1 else self._mapped(lambda margin, cells: dilated(margin, cells, t))

    def _mapped(self, image: Callable[[int, int], int]) -> LineSums:
        return LineSums(
            *(
                Counter({image(margin, cells): times for margin, times in lines.items()})
                for lines, cells in self._lines_and_lengths()
            )
        )

    def _lines_and_lengths(self) -> tuple[tuple[Counter[int], int], ...]:
        return (self.rows, self.columns.total()), (self.columns, self.rows.total())


def total(margins: Counter[int]) -> int:
    return sum(margin * times for margin, times in margins.items())
