"""The sum over feasible spanning trees (kernel/trees), as a job.

One walk over the trees of a piece serves all primes and all points.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from math import factorial
from typing import Any

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.brion.pieces import LONGEST_SAMPLE, Piece, sampled, split
from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.engines.counting import BlockJob, batches_in_a_unit
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.kernel._trees import Pieces
from sage_birkhoff.kernel.simd import most_lanes, simd_path
from sage_birkhoff.modular.job import Pair, Report
from sage_birkhoff.shapes.shape import Shape


class TreeSumJob(BlockJob):
    engine = "brion"

    def __init__(self, block: Shape, volume: bool = False, sample: float = LONGEST_SAMPLE) -> None:
        """The forecast may take ``sample`` seconds. A block too large for it gets no pieces."""
        super().__init__(block, volume)
        self.pieces = [] if self._kernel is None else sampled(self._kernel, sample)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kernel"}

    @cached_property
    def _kernel(self) -> Pieces | None:
        return split(self.block)

    def forecast(self, primes: int, points: int, threads: int, memory: float) -> Cost:
        seconds, size, pairs = 0.0, 0.0, primes * points
        own_bytes = pairs * rates.Trees.bytes_per_pair
        for piece in self.pieces:
            work, sharers, held = self._schedule(piece, primes, points, threads, memory - own_bytes)
            seconds += work / sharers + (sharers - 1) * rates.Trees.seconds_per_thread
            size = max(size, sharers * held)
        seconds += rates.Trees.call_seconds + pairs * rates.Trees.seconds_per_pair
        return Cost(seconds, size + own_bytes)

    def units(self, pairs: Sequence[Pair], threads: int, memory: int) -> list[Sequence[Pair]]:
        # A unit takes whole vectors of primes, each with all its points.
        by_prime: dict[int, list[Pair]] = {}
        for pair in pairs:
            by_prime.setdefault(pair.prime, []).append(pair)
        groups = list(by_prime.values())
        size = most_lanes(simd_path())
        seconds = self.forecast(size, max(map(len, groups)), threads, memory).seconds
        size *= batches_in_a_unit(seconds)
        return [
            [pair for group in groups[start : start + size] for pair in group]
            for start in range(0, len(groups), size)
        ]

    def residues(
        self, pairs: Sequence[Pair], threads: int, memory: int, report: Report | None
    ) -> list[int]:
        if self._kernel is None:
            raise TooLargeError("the block is too large for the sum over spanning trees")
        primes = list(dict.fromkeys(prime for _, prime in pairs))
        points = list(dict.fromkeys(point for point, _ in pairs))
        row, column = ({key: k for k, key in enumerate(keys)} for keys in (primes, points))
        d = self.block.cycle_rank
        scale = factorial(d) if self.volume else 1
        values = [(-scale if point < 0 and d % 2 else scale) % prime for point, prime in pairs]

        schedules = [
            self._schedule(piece, len(primes), len(points), threads, memory)
            for piece in self.pieces
        ]
        done, total = 0.0, sum(work for work, _, _ in schedules)
        for piece, (work, sharers, _) in zip(self.pieces, schedules, strict=True):
            factors = self._kernel.evaluate(
                piece.number,
                primes,
                [] if self.volume else points,
                simd=simd_path(),
                threads=sharers,
                memory=memory,
                expected_trees=piece.trees,
                report=report and partial(_report_piece, report, done / total, work / total),
            )["residues"]
            values = [
                value * factors[row[prime]][column[point]] % prime
                for value, (point, prime) in zip(values, pairs, strict=True)
            ]
            done += work
        return values

    def _schedule(
        self, piece: Piece, primes: int, points: int, threads: int, memory: float
    ) -> tuple[float, int, float]:
        """Return the seconds on one thread, the number of threads, and the bytes of each."""
        d, simd = piece.dimension, simd_path()
        width = most_lanes(simd)
        half = 0 if self.volume else d // 2
        seconds = tree_seconds(d, piece.tableau_limbs)
        seconds += _vectors(primes, width, simd) * cone_seconds(d, half, points, piece.flow_limbs)
        work = piece.trees * seconds

        # The table of powers, the sums, the batch of cones, and the trees that wait for a visit.
        held: float = 4 * width * (384 + 2 * d + 8) * (half + 2)
        held += 4 * (primes + width) * (3 * d + 2 * points + 8)
        held += 256 * (2 * d + 8 * piece.flow_limbs + 24)
        held += min(piece.trees, d * min(d, 12) + 8) * (8 * piece.tableau_limbs + 128)
        worthwhile = work / (4 * rates.Trees.seconds_per_thread)
        return work, int(max(1, min(threads, worthwhile, memory / held))), held


def tree_seconds(d: int, tableau_limbs: float) -> float:
    """Forecast the walk's time for one tree."""
    return (
        d * rates.Trees.tree_seconds_per_dimension
        + tableau_limbs * rates.Trees.tree_seconds_per_limb
    )


def cone_seconds(d: int, half: int, points: int, flow_limbs: int) -> float:
    """Forecast the arithmetic for one tree in 16 lanes, with ``half`` power sums."""
    return (
        d * rates.Trees.seconds_per_edge
        + d * half * rates.Trees.seconds_per_power * (1 + d / rates.Trees.dimension_in_cache)
        + points * (half + 3) * rates.Trees.seconds_per_step
        + flow_limbs * rates.Trees.seconds_per_flow_limb
    )


def _vectors(primes: int, width: int, simd: str) -> float:
    """Return how many vectors of 16 lanes would take as long as these primes."""
    full, rest = divmod(primes, width)
    if simd == "portable":
        return (full + bool(rest)) * rates.Trees.portable_share
    shares = rates.Trees.share_by_width
    return full * shares[width] + (rest and shares[max(4, 1 << (rest - 1).bit_length())])


def _report_piece(report: Report, start: float, share: float, fraction: float) -> None:
    # The fraction is that of the forecast, which may be too low. So the last part slows down.
    report(start + share * (fraction if fraction < 0.8 else 1 - 0.04 / (fraction - 0.6)))
