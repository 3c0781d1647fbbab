"""The plan of the engine 'brion'."""

from __future__ import annotations

from math import inf, lgamma, log

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.base import Engine, Plan, Quantity
from sage_birkhoff.engines.brion.pieces import LONGEST_SAMPLE
from sage_birkhoff.engines.brion.tree_sum import TreeSumJob, cone_seconds, tree_seconds
from sage_birkhoff.engines.cost import primes_for
from sage_birkhoff.engines.counting import plan_of
from sage_birkhoff.engines.interpolation import last_ehrhart_point
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table

# In seconds. Against a quicker rival, a full table is taken to have as many trees as it can.
_WORTH_A_SAMPLE = 0.01
# A shorter sample says too little.
_SHORTEST_SAMPLE = 3e-4
# Past this, the refusal of a full table should tell of the memory that a quicker engine lacks.
_LONGEST_OFFER = 1e7


class BrionEngine(Engine):
    def planning_seconds(self, block: Shape, quantity: Quantity) -> float:
        if _is_full_table(block):
            # The other engines are made for these, and their forecasts mostly spare the sample.
            return rates.Planning.brion_table_seconds
        sample = min(8 * block.cycle_rank**2 * rates.Trees.pivot_seconds, LONGEST_SAMPLE)
        return rates.Trees.call_seconds + block.arc_count * rates.Trees.seconds_per_arc + sample

    def plan(
        self, block: Shape, quantity: Quantity, settings: Settings, rival: float = inf
    ) -> Plan | None:
        threads = settings.usable_threads()
        if settings.engine is None and _is_full_table(block):
            rival = min(rival, _LONGEST_OFFER)
        if _loses_as_a_full_table(block, quantity, threads, rival):
            return None
        sample = min(max(rival / 20, _SHORTEST_SAMPLE), LONGEST_SAMPLE)
        job = TreeSumJob(block, quantity == "volume", sample)
        if not job.pieces:
            return None
        points = last_ehrhart_point(block) if quantity == "ehrhart_polynomial" else 1
        primes = primes_for(job.log_bound(max(points, 1)))
        cost = job.forecast(primes, points, threads, settings.usable_memory())
        if cost.seconds > rival:
            return None
        return plan_of(job, quantity, [range(1, points + 1)], cost, settings)


def _is_full_table(block: Shape) -> bool:
    return isinstance(block, Table) and not block.zeros and block.bounds is None


def _loses_as_a_full_table(block: Shape, quantity: Quantity, threads: int, rival: float) -> bool:
    """Decide by Klee and Witzgall's numbers of vertices, without a look at the margins.

    A simple m x n transportation polytope with m <= n has at least n^(m - 1) vertices. Equal
    margins give the most, which for n = k m + 1 is (n - 1)! / k!^m times as many.
    """
    if rival == inf or not (isinstance(block, Table) and _is_full_table(block)):
        return False
    m, n = sorted((len(block.rows), len(block.columns)))
    log_trees = (m - 1) * log(n)
    if rival < _WORTH_A_SAMPLE:
        log_trees += lgamma(n) - m * lgamma((n - 1) / m + 1)
    d = block.cycle_rank
    seconds = tree_seconds(d, 0) + cone_seconds(d, 0 if quantity == "volume" else d // 2, 1, 1)
    spare = rival - 2 * rates.Trees.call_seconds
    return spare <= 0 or log_trees + log(seconds / threads) > log(spare)
