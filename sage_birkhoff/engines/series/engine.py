"""From the best route to a plan."""

from __future__ import annotations

from math import inf

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.base import Engine, Plan, Quantity
from sage_birkhoff.engines.counting import identity, plan_of
from sage_birkhoff.engines.interpolation import ehrhart_ring
from sage_birkhoff.engines.series.methods import has_two_lines, is_plain
from sage_birkhoff.engines.series.routes import Search
from sage_birkhoff.engines.series.unit_counts import unit_count_plan
from sage_birkhoff.modular.checkpoint import Checkpoint
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.table import Table

# Supplies beyond this seldom suit the general sweep, which then waits for other engines' plans.
_SMALL_SUPPLY = 100
_LARGE_SUPPLY = 10 * _SMALL_SUPPLY
_FEW_LINES = 14
# Up to these totals, with three rows and with more, a count is as quick as a plan by residues.
_TOTAL_OF_THREE_ROWS, _SMALL_TOTAL = 300, 40
# With many cycles and vertices, the other engines plan for long unless they have a rival. So this
# one goes first.
_FEW_CYCLES, _FEW_VERTICES, _HEAD_START = 14, 9, 8


def _is_likely_to_win(table: Table, quantity: Quantity) -> bool:
    """Tell from the size and the total of a full table, before any engine has planned."""
    if table.vertex_count > _FEW_LINES:
        return True
    if has_two_lines(table):
        return quantity != "ehrhart_polynomial"
    has_three_lines = 3 in (len(table.rows), len(table.columns))
    most = _TOTAL_OF_THREE_ROWS if has_three_lines else _SMALL_TOTAL
    return quantity == "count" and sum(table.rows) <= most


class SeriesEngine(Engine):
    def planning_seconds(self, block: Table | Network, quantity: Quantity) -> float:
        if isinstance(block, Table) and is_plain(block):
            if _is_likely_to_win(block, quantity):
                return rates.Planning.series_likely_seconds
            # A small table is quick by residues. With large margins, little else can be.
            if min(*block.rows, *block.columns) > _LARGE_SUPPLY:
                return rates.Planning.series_large_margins_seconds
            return rates.Planning.series_table_seconds
        planning = (
            rates.Planning.sweep_seconds + rates.Planning.sweep_seconds_per_arc * block.arc_count
        )
        if block.cycle_rank > _FEW_CYCLES and block.vertex_count > _FEW_VERTICES:
            planning /= _HEAD_START
        return planning * (1 + int(min(max(block.supplies), _LARGE_SUPPLY)) / _SMALL_SUPPLY)

    def plan(
        self, block: Table | Network, quantity: Quantity, settings: Settings, rival: float = inf
    ) -> Plan | None:
        if quantity == "count" and (plan := unit_count_plan(block)):
            return plan

        def stored_points(swept: Table | Network) -> set[int]:
            if settings.checkpoint is None:
                return set()
            stored = Checkpoint(settings.checkpoint, identity("series", swept, False)).read_new()
            return {pair.point for pair in stored}

        search = Search(settings.usable_threads(), settings.usable_memory(), rival, stored_points)
        if (route := search.best_route(block, quantity)) is None:
            return None
        method, points, cost, dilation = route
        if dilation == 1:
            return plan_of(method, quantity, points, cost, settings)
        forecast, polynomial = plan_of(method, "ehrhart_polynomial", points, cost, settings)
        # Sage fails to evaluate at a Python integer beyond 64 bits.
        return Plan(forecast, lambda: int(polynomial()(ehrhart_ring().base_ring()(dilation))))
