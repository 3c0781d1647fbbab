"""Tables with two or three rows and no zeros, on a grid of the smaller rows' sums (grid.hpp)."""

from __future__ import annotations

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.engines.series.line_sums import total
from sage_birkhoff.engines.series.sweep import KernelInput, MarginMethod, Sweep, Work
from sage_birkhoff.runtime.magnitudes import as_float

MOST_ROWS = 3

_DIAGONAL_PASSES = 4


class GridSweep(MarginMethod, Sweep):
    kernel_method = "grid"

    def terms(self, t: int) -> list[tuple[int, KernelInput]]:
        rows, columns = self.margins.at(t)
        kept = sorted(rows.elements(), reverse=True)[1:]
        most = sum(kept)
        # Small columns go first, as the grid is empty beyond the total so far.
        clipped = [min(column, most) for column in sorted(columns.elements())]
        return [(1, KernelInput(kept, clipped))]

    def work(self, t: int) -> Work:
        rows, columns = self.margins.at(t)
        kept = sorted(rows.elements(), reverse=True)[1:]
        width = as_float(kept[0] + 1)
        if len(kept) == 1:
            cells, words = width, 2 * width
        else:
            height = kept[1] + 1
            cells = _DIAGONAL_PASSES * width * as_float(height)
            words = width * as_float(height + min(height, max(columns) + 3) + 2)
        steps = cells * columns.total() * (1 - 0.6 * (sum(kept) / max(1, total(rows))))
        seconds = (
            rates.Grid.seconds_per_cell_and_lane * steps
            + rates.Grid.seconds_per_fresh_byte * 4 * words
        )
        return Work(
            shared=Cost(rates.Grid.seconds_per_cell * steps, 0), lane=Cost(seconds, 4 * words)
        )
