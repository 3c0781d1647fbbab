"""The recursion over bonds (kernel/bonds), as a job. It takes any block."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import factorial, inf
from typing import Any

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.engines.counting import BlockJob, batches_in_a_unit
from sage_birkhoff.engines.residue.bonds_schedule import schedule, seconds_per_work
from sage_birkhoff.kernel import _bonds
from sage_birkhoff.modular.job import Pair, Report
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.shape import Shape

# For a forecast, the planner gets at most so many seconds, and this share of a rival's.
_LONGEST_SEARCH = 0.1
_SHARE_OF_RIVAL = 0.05
# In seconds: a slower rival is no reason for a second search.
_LONGEST_RIVAL = 3600
# Under a tight limit too, a forecast needs room to tell what the run would take.
_LEAST_SEARCH_BYTES = 10**8
# In seconds: a longer run is planned again, without haste.
_LONG_RUN = 20


def least_planning_seconds(block: Shape) -> float:
    """Return about how long a forecast takes, however quick the rival."""
    return (
        rates.Bonds.planning_seconds_per_pair * min(block.vertex_count, _bonds.MOST_VERTICES) ** 2
    )


class BondsJob(BlockJob):
    """The flows on the block's network, in which a new sink stands for each bound."""

    engine = "residue"
    _recursion: _bonds.Recursion | None = None
    _is_final = False

    def __getstate__(self) -> dict[str, Any]:
        # Planning again is quicker than sending the plan.
        return {"block": self.block, "volume": self.volume}

    def is_within_limits(self) -> bool:
        return (
            self.block.vertex_count <= _bonds.MOST_VERTICES
            and self.block.cycle_rank <= _bonds.LARGEST_CYCLE_RANK
            and self._network.vertex_count <= _bonds.MOST_VERTICES
        )

    def forecast(self, lanes: int, settings: Settings, rival: float = inf) -> Cost:
        """The seconds may be infinite if they are above ``rival``."""
        search = min(_LONGEST_SEARCH, _SHARE_OF_RIVAL * rival)
        cost, is_exact = self._searched_cost(lanes, settings, search, rival)
        if is_exact or not cost.seconds <= rival < min(settings.time_limit, _LONGEST_RIVAL):
            return cost
        # On a sparse graph a sample can be far too low, so it does not beat a rival by itself. If
        # it was right, the search ends well within the forecast, and the run needs it anyway.
        search = min(rival / 2, max(_LONGEST_SEARCH, 2 * cost.seconds))
        cost, is_exact = self._searched_cost(lanes, settings, search, rival)
        return cost if is_exact else Cost(inf, cost.bytes)

    def _searched_cost(
        self, lanes: int, settings: Settings, search: float, rival: float
    ) -> tuple[Cost, bool]:
        """Return a forecast, and whether ``search`` seconds were enough to do without a sample."""
        threads, memory = settings.usable_threads(), settings.usable_memory()
        recursion = self._plan(lanes, threads, search, rival, max(memory, _LEAST_SEARCH_BYTES))
        own_bytes = lanes * rates.Bonds.bytes_per_lane
        run = schedule(recursion.cost, lanes, threads, memory - own_bytes)
        network = self._network
        bits = network.vertex_count * max(network.supplies).bit_length()
        seconds = run.seconds + rates.Bonds.seconds_per_call
        seconds += recursion.cost["shared_bytes"] * rates.Bonds.seconds_per_table_byte
        seconds += lanes * (
            rates.Bonds.seconds_per_lane + rates.Bonds.seconds_per_lane_and_bit * bits
        )
        if not recursion.complete:
            seconds += recursion.cost["steps"] * rates.Bonds.planning_seconds_per_step
        return Cost(seconds, run.bytes + own_bytes), recursion.complete

    def units(self, pairs: Sequence[Pair], threads: int, memory: int) -> list[Sequence[Pair]]:
        recursion = self._recursion or self._plan(len(pairs), threads, _LONGEST_SEARCH)
        run = schedule(recursion.cost, len(pairs), threads, memory)
        size = run.width * (run.threads if run.separate else 1)
        size *= batches_in_a_unit(run.seconds * size / len(pairs))
        return [pairs[start : start + size] for start in range(0, len(pairs), size)]

    def residues(
        self, pairs: Sequence[Pair], threads: int, memory: int, report: Report | None
    ) -> list[int]:
        recursion = self._recursion
        if recursion is None or not self._will_do(recursion, len(pairs)):
            recursion = self._plan(len(pairs), threads, inf, memory=memory)
        if not recursion.complete:
            raise MemoryError(
                f"the plan of the recursion over bonds does not fit in {memory:,} bytes"
            )
        residues = _evaluate(recursion, pairs, threads, memory, report)
        dimension = self.block.cycle_rank
        scale = factorial(dimension) if self.volume else 1
        return [
            (-residue if t < 0 and dimension % 2 else residue) * scale % prime
            for residue, (t, prime) in zip(residues, pairs, strict=True)
        ]

    @cached_property
    def _network(self) -> Network:
        return self.block.network.without_bounds()

    def _will_do(self, recursion: _bonds.Recursion, lanes: int) -> bool:
        is_short = recursion.cost["work"] * seconds_per_work(lanes) < _LONG_RUN
        return recursion.complete and (self._is_final or is_short)

    def _plan(
        self, lanes: int, threads: int, seconds: float, rival: float = inf, memory: float = inf
    ) -> _bonds.Recursion:
        """Plan a run of so many lanes, in about so many ``seconds`` at the most."""
        rate = seconds_per_work(lanes) / threads
        self._recursion = recursion = _bonds.Recursion(
            self._network.supplies,
            self._network.arcs,
            leading=self.volume,
            rounds=rate / rates.Bonds.search_seconds,
            most_work=rival / rate,
            search_work=seconds / rates.Bonds.search_seconds,
            search_bytes=memory,
        )
        self._is_final = seconds == inf
        return recursion


def _evaluate(
    recursion: _bonds.Recursion,
    pairs: Sequence[Pair],
    threads: int,
    memory: int,
    report: Report | None,
) -> list[int]:
    run = schedule(recursion.cost, len(pairs), threads, memory)
    while True:
        try:
            return recursion.evaluate(
                pairs,
                simd=run.simd,
                width=run.width,
                threads=run.threads,
                separate=run.separate,
                memory=memory,
                report=report,
            )["residues"]
        except MemoryError:
            # The forecast does not know of divisors that vanish at some dilations only.
            leaner = schedule(recursion.cost, len(pairs), threads, 0.7 * run.bytes)
            if leaner.bytes >= run.bytes:
                raise
            run = leaner
