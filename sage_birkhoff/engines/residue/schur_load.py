"""What one vector of lanes asks of the residue kernel, before anything is computed.

Sizes are in *entries*: coefficients that each hold one vector of lanes.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import accumulate
from math import inf, log
from typing import NamedTuple

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.residue import schur_sizes as sizes
from sage_birkhoff.engines.residue.schur_integral import Integral
from sage_birkhoff.engines.residue.schur_sizes import pairs
from sage_birkhoff.kernel import _residue
from sage_birkhoff.runtime.magnitudes import exp

# Larger tables are sampled on a grid with so many lines.
_GRID = 20
# The share of circles that some term reaches, among those that do not lead to a dead end.
_REACHED = 0.8
# Consecutive levels of states overlap in memory.
_LEVELS_HELD = 1.4
# A longer order of integration takes too long to draw up for a forecast.
_LONGEST_SURVEY = 1e6
# A table has 16-bit indices, for these entries and twice its input.
_LARGEST_TABLE = 50000


class Load(NamedTuple):
    steps: float
    # The entries visited, with the start of a step counted as a few more.
    work: float
    # Additions and multiplications in one lane.
    operations: float
    # The most entries that the states hold at once, and that one thread needs beside them.
    held: float
    scratch: float
    # The parts of the work that can go by tables, that can fill vectors with one lane, and that
    # does so by sheets.
    tabulated: float = 0
    tiled: float = 0
    in_sheets: float = 0
    # The entries that the tables describe.
    table_entries: float = 0
    # With one lane: the entries that a thread needs for tiles or sheets, and the bytes of windows.
    sweep_scratch: float = 0
    window_bytes: float = 0
    # The entries of the largest step that goes in batches.
    batch: float = 0


def modelling_seconds(rows: int, columns: int) -> float:
    return rates.Planning.schur_seconds_per_cluster * min(rows, _GRID) * min(columns, _GRID)


def modelled_load(integral: Integral, leading: bool) -> Load:
    """Estimate the load from the shape of the table and its numbers of equal margins."""
    # Where all margins of each side are equal, we know which states of a volume cannot be lifted.
    tied = leading and len(integral.rows) == len(integral.columns) == 1
    return _model(*integral.group_sizes, integral.folded, tied)


@lru_cache(maxsize=16)
def surveyed_load(integral: Integral, leading: bool) -> Load:
    """Correct the model by the order of integration, with its dead ends and ties."""
    load = modelled_load(integral, leading)
    # The second test keeps the kernel's tables of partitions small.
    if integral.folded or load.steps > _LONGEST_SURVEY or load.held > 1e5 * load.steps:
        return load
    steps, work, tiled_work, held_share = _residue.survey(
        integral.group_sizes, integral.sum_ranks(), leading
    )
    ratio = work / load.work
    return load._replace(
        steps=steps,
        work=work,
        operations=load.operations * ratio,
        held=load.held * ratio * held_share,
        scratch=load.scratch * ratio,
        # A survey makes no tables, and so sees no batches.
        tiled=load.tiled if load.batch else tiled_work / work,
    )


@lru_cache(maxsize=1024)
def _model(rows: tuple[int, ...], columns: tuple[int, ...], folded: bool, tied: bool) -> Load:
    m, n = sum(rows) + 1, sum(columns)
    row_stride, column_stride = -(-m // _GRID), -(-n // _GRID)
    row_states, column_states = _multiset_counts(rows), _multiset_counts(columns)
    steps = work = operations = scratch = 0.0
    tabulated = tiled = in_sheets = table_entries = sweep_scratch = batch = square = 0.0
    windows: dict[int, float] = {}
    levels = [0.0] * (2 * _GRID + 1)

    for i, r in enumerate(range(m, 0, -row_stride)):
        for j, c in enumerate(range(n, 0, -column_stride)):
            a, b = m - r, n - c
            if a + b == 0 or (folded and r < c):
                continue
            states = row_states[min(a, len(row_states) - 1)]
            states *= column_states[min(b, len(column_states) - 1)] * row_stride * column_stride
            degree, unlifted = (r - 1) * (c - 1), tied and r * n == c * m
            # A circle is a dead end unless enough others lie beyond it to change the sign of net.
            row_edges = min(a, b * m / n + 1) * _REACHED
            column_edges = min(b, a * n / m + 1) * _REACHED
            mirror = 0.0
            if folded and r == c:
                # The diagonal is crossed within one step, by a remainder or through all degrees.
                column_edges, all_degrees = 0, pairs(min(a, c), min(b, r), degree, True)
                top_degree = pairs(min(a, c), min(b, r), degree, False)
                scratch = max(scratch, 4 * top_degree if unlifted else all_degrees)
                square = max(square, top_degree)
                mirror, unlifted = all_degrees * (1 if unlifted else 2), False
            else:
                size = pairs(min(a, c), min(b, r), degree, unlifted or min(a, b) == 0)
                levels[i + j] += states * (row_edges + column_edges) * size
            for edges, major, minor, grown, crosses in (
                (row_edges, min(a - 1, c), min(b, r + 1), degree + c - 1, folded and r == c),
                (column_edges, min(b - 1, r), min(a, c + 1), degree + r - 1, folded and r == c + 1),
            ):
                if edges:
                    entries = pairs(major, minor, grown, True)
                    alike = states * edges if entries < _LARGEST_TABLE else 0
                    if batched := alike >= _residue.STEPS_FOR_BATCHES:
                        batch = max(batch, entries)
                    # A crossing goes on in the way in which it reached the square.
                    first = (min(a, c), min(b, r), degree) if mirror else (major, minor, grown)
                    sweep = "rows" if unlifted else sizes.sweep(*first, crosses and tied)
                    if (batched or sweep != "rows") and not unlifted:
                        tiled += states * edges * (entries + mirror)
                    if sweep == "tiles":
                        needed = sizes.tile_scratch(
                            major, minor, degree, grown, bool(mirror and tied)
                        )
                        sweep_scratch = max(sweep_scratch, needed)
                    elif sweep == "sheets":
                        in_sheets += 0 if batched else states * edges * (entries + mirror)
                        needed = sizes.sheet_scratch(major, minor, degree, grown, bool(mirror))
                        sweep_scratch = max(sweep_scratch, needed)
                        windows[minor] = max(
                            windows.get(minor, 0), sizes.window_bytes(minor, grown)
                        )
                    if alike >= _residue.STEPS_FOR_A_TABLE:
                        tabulated += 0 if unlifted else states * edges * entries
                        table_entries += entries
                    entries += mirror
                    entries *= 1 + unlifted * grown / (major + minor + 1) / 1.25
                    steps += states * edges
                    work += states * edges * entries
                    # For each part, the strips take an addition, and the lift takes another and
                    # a multiplication. The branching rule visits less than half of the entries.
                    operations += states * edges * entries * (2.4 * major + 3 * minor + 1)
    if not work < inf:
        return Load(inf, inf, inf, inf, inf)
    held = max(levels) * _LEVELS_HELD / min(row_stride, column_stride)
    if folded and not tied:
        # The mirror of a count and the steps around it use the same memory in turn. Its input and
        # its result are not among the states that are held.
        sweep_scratch = max(0, sweep_scratch - scratch) + 2 * square
    starts = steps * _residue.STEP_WORK
    return Load(
        steps,
        work + starts,
        operations,
        held,
        scratch + held / 16,
        tabulated=tabulated / max(work, 1),
        tiled=tiled / max(work + starts, 1),
        in_sheets=in_sheets / max(work + starts, 1),
        table_entries=table_entries,
        sweep_scratch=sweep_scratch,
        window_bytes=sum(windows.values()),
        batch=batch,
    )


def _multiset_counts(group_sizes: tuple[int, ...]) -> list[float]:
    """Return how many multisets there are of each size; the last number stands for larger sizes."""
    total = sum(group_sizes)
    if len(group_sizes) == 1 or len(group_sizes) * total > 10**5:
        logarithm = sum(log(size + 1) for size in group_sizes) - log(total + 1)
        return [exp(logarithm)]
    counts = [1.0]
    for size in group_sizes:
        sums = list(accumulate(counts + [0.0] * size))
        counts = [high - low for high, low in zip(sums, [0.0] * (size + 1) + sums, strict=False)]
    return [max(count, 1.0) for count in counts]
