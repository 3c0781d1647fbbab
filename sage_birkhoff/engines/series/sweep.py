"""The methods that run on the compiled kernel: their lanes, threads and work units."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.engines.counting import BlockJob
from sage_birkhoff.engines.series.line_sums import LineSums
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.kernel._series import MOST_LANES, NO_BOUND
from sage_birkhoff.kernel._series import residues as kernel_residues
from sage_birkhoff.modular.job import Pair, Report
from sage_birkhoff.shapes.fillings import Fillings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table

TOTAL_LIMIT = 2**30
_SECONDS_PER_UNIT = 1.0
# Growing arrays reserve more than they use, and the limit counts all of it.
_HEADROOM = 2


class Work(NamedTuple):
    """The cost of one sweep: what its lanes share, and what each of them adds."""

    shared: Cost
    lane: Cost

    def seconds(self, lanes: int) -> float:
        return self.shared.seconds + lanes * self.lane.seconds

    def bytes(self, lanes: int) -> float:
        return self.shared.bytes + lanes * self.lane.bytes


class KernelInput(NamedTuple):
    """The kernel's input: see series.hpp."""

    rows: list[int]
    columns: list[int]
    support: Sequence[Sequence[int]] = ()
    bounds: Sequence[Sequence[int]] = ()
    bound: int = NO_BOUND


class Batch(NamedTuple):
    point: int
    pairs: Sequence[Pair]
    work: Work

    def primes(self) -> list[int]:
        return [pair.prime for pair in self.pairs]

    def seconds(self) -> float:
        return self.work.seconds(len(self.pairs))


class Layout(NamedTuple):
    threads: int
    lanes: int


class Method(BlockJob):
    """A job of this engine. See :func:`~.line_sums.dilated` for its negative points."""

    engine = "series"
    # For a run of so few seconds, a closer forecast would cost more than it can save.
    short_run = 5e-4
    takes_negative_points = True

    @abstractmethod
    def fillings(self, t: int) -> list[Fillings]:
        """Return ways to bound the value at ``t``."""

    def bound(self, t: int) -> int:
        return min(fillings.count(1) for fillings in self.fillings(t))

    def log_bound(self, t: int) -> float:
        return min(fillings.log_count(1) for fillings in self.fillings(t))

    @abstractmethod
    def forecast(self, points: range, primes: int, threads: int, memory: int) -> Cost:
        """Forecast points that lead away from 0, the last of them modulo ``primes`` primes."""


class MarginMethod(Method):
    """A method that needs the margins only as multisets, and only where none is negative."""

    def __init__(self, block: Table, margins: LineSums, volume: bool = False) -> None:
        super().__init__(block, volume)
        self.margins = margins
        self._fillings: dict[int, list[Fillings]] = {}

    def fillings(self, t: int) -> list[Fillings]:
        if t not in self._fillings:
            self._fillings[t] = self.margins.at(t).fillings()
        return self._fillings[t]


class Sweep(Method):
    kernel_method: ClassVar[str]
    # A forecast of the length of terms().
    sweeps_per_point = 1.0

    def __init__(self, block: Shape, volume: bool = False) -> None:
        super().__init__(block, volume)
        self._works: dict[int, Work] = {}

    @abstractmethod
    def terms(self, t: int) -> list[tuple[int, KernelInput]]:
        """Return coefficients and tables whose counts combine to the value at the point ``t``."""

    @abstractmethod
    def work(self, t: int) -> Work:
        """Forecast one sweep at the point ``t``."""

    def forecast(self, points: range, primes: int, threads: int, memory: int) -> Cost:
        work = self._work(points[-1])
        if not self.sweeps_per_point * work.seconds(1) < math.inf:
            return Cost(math.inf, work.bytes(1))
        count = abs(points.stop - points.start)
        sweeps = count * self.sweeps_per_point
        layout = _layout(work, sweeps, primes, threads, memory)
        batches, rest = divmod(primes - 1, layout.lanes)
        longest = work.seconds(layout.lanes)
        seconds = self.sweeps_per_point * (batches * longest + work.seconds(_lanes_for(rest + 1)))
        if count > 1:
            # The time grows like a power of the point's number.
            power, earlier = 2.0, 3 * count // 4
            if longest > self.short_run:
                ratio = work.seconds(1) / self._work(points[earlier - 1]).seconds(1)
                power = math.log(max(1.0, ratio)) / math.log(count / earlier)
            seconds *= min(count, max(1, count / (power + 1) + 0.5))
        overhead = (
            rates.SeriesKernel.seconds_per_pair * sweeps * primes
            + rates.SeriesKernel.seconds_per_thread * (layout.threads - 1)
        )
        return Cost(
            max(seconds / layout.threads, longest) + overhead,
            layout.threads * work.bytes(layout.lanes),
        )

    def units(self, pairs: Sequence[Pair], threads: int, memory: int) -> list[Sequence[Pair]]:
        points = self._heaviest_first(pairs)
        layout = _layout(points[0].work, len(points), len(points[0].pairs), threads, memory)
        units: list[Sequence[Pair]] = []
        unit: list[Pair] = []
        seconds = 0.0
        for number, batch in enumerate(_split(points, layout.lanes), 1):
            unit += batch.pairs
            seconds += self.sweeps_per_point * batch.seconds() / layout.threads
            if seconds >= _SECONDS_PER_UNIT and number % layout.threads == 0:
                units.append(unit)
                unit, seconds = [], 0.0
        return [*units, unit] if unit else units

    def residues(
        self, pairs: Sequence[Pair], threads: int, memory: int, report: Report | None
    ) -> list[int]:
        if not pairs:
            return []
        points = self._heaviest_first(pairs)
        tables: list[KernelInput] = []
        terms: dict[int, list[tuple[int, int]]] = {batch.point: [] for batch in points}
        for t, numbered in terms.items():
            for coefficient, table in self.terms(t):
                numbered.append((coefficient, len(tables)))
                tables.append(table)
        if any(sum(table.rows) >= TOTAL_LIMIT for table in tables):
            raise TooLargeError("the engine 'series' takes tables with a total below 2^30")
        layout = _layout(points[0].work, len(tables), len(points[0].pairs), threads, memory)
        while True:
            runs = [(b, *term) for b in _split(points, layout.lanes) for term in terms[b.point]]
            whole = sum(batch.seconds() for batch, _, _ in runs)
            tasks = [(number, b.primes(), b.seconds() / whole) for b, _, number in runs]
            try:
                results = kernel_residues(
                    self.kernel_method, tables, tasks, layout.threads, memory, report
                )
                break
            except MemoryError:
                # The forecast was too low, but a narrower run may still fit.
                if layout == (1, 1):
                    raise
                layout = _narrower(layout)
        found = dict.fromkeys(pairs, 0)
        for (batch, coefficient, _), residues in zip(runs, results, strict=True):
            for pair, residue in zip(batch.pairs, residues, strict=True):
                found[pair] += coefficient * residue
        return [found[pair] % pair.prime for pair in pairs]

    def _work(self, t: int) -> Work:
        if t not in self._works:
            self._works[t] = self.work(t)
        return self._works[t]

    def _heaviest_first(self, pairs: Sequence[Pair]) -> list[Batch]:
        """Return one batch for each point."""
        groups = by_point(pairs)
        ends = min(groups), max(groups)
        heaviest = max(map(self._work, ends), key=lambda work: work.seconds(1))
        short = heaviest.seconds(1) < self.short_run
        batches = [
            Batch(t, group, heaviest if short else self._work(t)) for t, group in groups.items()
        ]
        return sorted(batches, key=Batch.seconds, reverse=True)


def by_point(pairs: Sequence[Pair]) -> dict[int, list[Pair]]:
    """Group the distinct pairs by their points."""
    groups: dict[int, list[Pair]] = {}
    for pair in dict.fromkeys(pairs):
        groups.setdefault(pair.point, []).append(pair)
    return groups


def _layout(work: Work, sweeps: float, primes: int, threads: int, memory: int) -> Layout:
    """Return the widest layout that keeps the threads busy and fits the memory."""
    worthwhile = sweeps * work.seconds(primes) / (4 * rates.SeriesKernel.seconds_per_thread)
    threads = int(max(1, min(threads, sweeps * primes, worthwhile)))
    at_once = math.ceil(min(sweeps, threads))
    lanes = _lanes_for(-(-at_once * primes // threads))
    layout = Layout(min(threads, at_once * -(-primes // lanes)), lanes)
    while layout != (1, 1) and _HEADROOM * layout.threads * work.bytes(layout.lanes) > memory:
        layout = _narrower(layout)
    return layout


def _lanes_for(primes: int) -> int:
    return min(1 << (primes - 1).bit_length(), MOST_LANES)


def _narrower(layout: Layout) -> Layout:
    """Halve the lanes before the threads: one lane on each of two threads beats two on one."""
    if layout.lanes > 1:
        return Layout(layout.threads, layout.lanes // 2)
    return Layout(layout.threads // 2, 1)


def _split(batches: Sequence[Batch], lanes: int) -> list[Batch]:
    return [
        Batch(t, pairs[k : k + lanes], work)
        for t, pairs, work in batches
        for k in range(0, len(pairs), lanes)
    ]
