"""The choice of the method that draws from a block.

Every method is exact, so the choice affects speed alone. It depends only on the block and on the
memory, and pilot trials have a generator of their own: a seed gives the same draws whatever was
drawn before, on any number of cores.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import inf
from random import Random
from typing import NamedTuple

from sage_birkhoff.engines import dispatch, rates
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table
from sage_birkhoff.tables.listing import all_points
from sage_birkhoff.tables.proposals import Proposal, cycle_pilot, drawn
from sage_birkhoff.tables.proposals.geometric import GeometricProposal, is_affordable
from sage_birkhoff.tables.proposals.scaled import ScaledProposal, any_size
from sage_birkhoff.tables.sweep_sampler import SweepSampler
from sage_birkhoff.tables.unranking import Unranker

Tick = Callable[[], None]

# A set-up is weighed against so many draws.
_DRAWS = 100
# A method that takes no longer than this, with its set-up, is not worth a rival's forecast.
_QUICK_SECONDS = 0.02
# Unranking takes at least as long as so many counts.
_LEAST_COUNTS = 10


class Method(NamedTuple):
    name: str
    # It calls the tick now and then.
    draw: Callable[[Random, Settings, Tick], list[int]]
    seconds: float
    setup_seconds: float = 0

    @property
    def cost(self) -> float:
        return self.setup_seconds + _DRAWS * self.seconds


class BlockSampler:
    def __init__(self, block: Shape) -> None:
        self._block = block
        # Short rows put few structural zeros into the counts.
        self._height = 0
        if isinstance(block, Table) and len(block.columns) > len(block.rows):
            self._height, block = len(block.rows), block.transposed()
        self._unranker = Unranker(block)
        self._chosen: tuple[int | None, Method] | None = None

    def method(self, settings: Settings) -> Method:
        """Return the method for these settings, or refuse counts that are out of reach."""
        if not self._block.cycle_rank:
            return Method("point", lambda *_: next(all_points(self._block)), 0)
        if settings.engine is not None:
            return Method("unranking", self._unrank, 0)
        if self._chosen is None or self._chosen[0] != settings.memory_limit:
            serial = Settings(threads=1, memory_limit=settings.memory_limit, time_limit=inf)
            self._chosen = settings.memory_limit, self._choose(serial)
        method = self._chosen[1]
        if method.name == "unranking":
            self._unranker.require_feasible(settings)
            return method._replace(seconds=self._unranker.forecast(settings).seconds)
        return method

    def _choose(self, settings: Settings) -> Method:
        block, memory = self._block, settings.usable_memory()
        best = Method("unranking", self._unrank, inf)
        # Fitting a large table takes longer than finding that cycles suit it.
        is_large = block.arc_count * rates.Draws.fitting_seconds_per_arc > _QUICK_SECONDS
        rivals = [self._by_geometric, self._by_cycles]
        for rival in [self._by_sweep, *(reversed(rivals) if is_large else rivals)]:
            if best.cost > _QUICK_SECONDS and (method := rival(best.cost, memory)):
                best = method if method.cost < best.cost else best
        if best.seconds < inf and self._unranking_seconds(best.seconds, settings) < best.seconds:
            return Method("unranking", self._unrank, inf)
        return best

    def _by_sweep(self, rival: float, memory: int) -> Method | None:
        sweep = SweepSampler.of(self._block)
        if sweep is None or sweep.cost.bytes > memory:
            return None

        def draw(random: Random, settings: Settings, tick: Tick) -> list[int]:
            sweep.prepare(settings.usable_memory())
            return sweep.draw(random)

        seconds = rates.Draws.sweep_seconds_per_cell * self._block.size
        return Method("sweep", draw, seconds, sweep.cost.seconds)

    def _by_geometric(self, rival: float, memory: int) -> Method | None:
        if (
            rates.Draws.fitting_seconds_per_arc * self._block.arc_count > rival
            or not self._geometric
        ):
            return None
        return _by_rejection("geometric", self._geometric, self._geometric.seconds)

    def _by_cycles(self, rival: float, memory: int) -> Method | None:
        if not isinstance(self._block, Table):
            return None

        def log_count() -> float | None:
            return (
                self._geometric.log_count
                if isinstance(self._geometric, GeometricProposal)
                else None
            )

        found = cycle_pilot.best_proposal(self._block, rival / _DRAWS, rival / 4, memory, log_count)
        return found and _by_rejection("cycles", *found)

    @cached_property
    def _geometric(self) -> GeometricProposal | ScaledProposal | None:
        return any_size(self._block) if is_affordable(self._block) else None

    def _unranking_seconds(self, rival: float, settings: Settings) -> float:
        """Forecast a draw by unranking, or return infinity as soon as it cannot beat the rival."""
        if rival <= rates.Draws.least_unranking_seconds * self._block.cycle_rank**2:
            return inf
        try:
            if rival <= _LEAST_COUNTS * dispatch.estimate(self._block, "count", settings).seconds:
                return inf
            forecast = self._unranker.forecast(settings)
        except TooLargeError:
            return inf
        return forecast.seconds if forecast.bytes <= settings.usable_memory() else inf

    def _unrank(self, random: Random, settings: Settings, tick: Tick) -> list[int]:
        index = random.randrange(self._unranker.count(settings))
        point = self._unranker.point(index, settings, tick)
        if height := self._height:
            return [value for i in range(height) for value in point[i::height]]
        return point


def _by_rejection(name: str, proposal: Proposal, seconds: float) -> Method:
    return Method(name, lambda random, _, tick: drawn(proposal, random, tick), seconds)
