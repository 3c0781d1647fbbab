"""From a job that counts modulo primes to a plan for each quantity."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import chain
from typing import Any, ClassVar

from sage_birkhoff.engines import interpolation, registry
from sage_birkhoff.engines.base import Estimate, Plan, Quantity
from sage_birkhoff.engines.cost import Cost, on_all_workers, primes_for
from sage_birkhoff.modular.exact import exact_values
from sage_birkhoff.modular.job import Pair, Report
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape

FIRST_POINT = (range(1, 2),)
# In seconds.
_SHORTEST_UNIT = 0.2


def batches_in_a_unit(seconds: float) -> int:
    """Return how many batches of this length outlast the cost of storing or sending a work unit."""
    return max(1, int(_SHORTEST_UNIT / seconds))


def identity(engine: str, block: Shape, volume: bool) -> str:
    """Name an engine's stored residues. Checkpoints rely on these very words."""
    if engine == "series":
        return f"{'normalized volume by ' if volume else ''}series {block.identity('0x')}"
    return f"{engine} {'normalized-volume' if volume else 'count'} {block.identity()}"


class BlockJob(ABC):
    """A :class:`~sage_birkhoff.modular.job.Job` whose value at t is |L(t)|, for the Ehrhart
    polynomial L of a block. With ``volume``, its value at 1 is the normalized volume instead.
    """

    engine: ClassVar[str]

    def __init__(self, block: Any, volume: bool = False) -> None:
        self.block = block
        self.volume = volume

    @property
    def identity(self) -> str:
        return identity(self.engine, self.block, self.volume)

    @property
    def synonyms(self) -> list[str]:
        return [identity(name, self.block, self.volume) for name in registry.CANDIDATES]

    def bound(self, t: int) -> int:
        """Return a proved bound on the value at ``t``."""
        return self.block.volume_bound() if self.volume else self.block.count_bound(t)

    def log_bound(self, t: int) -> float:
        """Return about the logarithm of :meth:`bound`, quickly."""
        return self.block.log_volume_bound() if self.volume else self.block.log_count_bound(t)

    @abstractmethod
    def units(self, pairs: Sequence[Pair], threads: int, memory: int) -> list[Sequence[Pair]]: ...

    @abstractmethod
    def residues(
        self, pairs: Sequence[Pair], threads: int, memory: int, report: Report | None
    ) -> list[int]: ...


def plan_of(
    job: BlockJob, quantity: Quantity, points: Sequence[range], cost: Cost, settings: Settings
) -> Plan:
    """Return the plan that evaluates ``job`` at ``points``, which is forecast to take ``cost``.

    A count and a job's own volume need :data:`FIRST_POINT`. All else goes by the polynomial.
    """
    block, is_direct = job.block, quantity == "count" or job.volume

    def run() -> Any:
        bounds = {t: job.bound(t) for t in chain(*points)}
        values = exact_values(job, bounds, settings, cost.seconds)
        if is_direct:
            return interpolation.relative_volume(block, values[1]) if job.volume else values[1]
        polynomial = interpolation.ehrhart_from_counts(block, values)
        return polynomial.leading_coefficient() if quantity == "volume" else polynomial

    shared = cost
    if settings.workers() > 1:
        pairs = (abs(p.stop - p.start) * primes_for(job.log_bound(p[-1])) for p in points if p)
        shared = on_all_workers(cost, sum(pairs), settings)
    total = shared if is_direct else map(max, shared, interpolation.least_cost(block))
    return Plan(Estimate(job.engine, *total), run)
