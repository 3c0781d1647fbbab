"""The plan of the engine 'residue': the Schur basis for full tables, and bonds for any block."""

from __future__ import annotations

from math import inf
from typing import TypeGuard

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.base import Engine, Plan, Quantity
from sage_birkhoff.engines.cost import fastest_that_fits, primes_for
from sage_birkhoff.engines.counting import plan_of
from sage_birkhoff.engines.interpolation import last_ehrhart_point
from sage_birkhoff.engines.residue.bonds import BondsJob, least_planning_seconds
from sage_birkhoff.engines.residue.schur import SchurJob
from sage_birkhoff.engines.residue.schur_load import modelling_seconds
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table


class ResidueEngine(Engine):
    def planning_seconds(self, block: Shape, quantity: Quantity) -> float:
        seconds = rates.Planning.residue_seconds
        if _is_table_without_bounds(block) and not block.zeros:
            return seconds + modelling_seconds(len(block.rows), len(block.columns))
        return 2 * seconds + least_planning_seconds(block)

    def plan(
        self, block: Shape, quantity: Quantity, settings: Settings, rival: float = inf
    ) -> Plan | None:
        volume = quantity == "volume"
        if not _is_table_without_bounds(block):
            job = BondsJob(block, volume)
            return _plan(job, quantity, settings, rival) if job.is_within_limits() else None
        if not block.zeros:
            return _plan(SchurJob(block, volume), quantity, settings, rival)
        # The leading terms of inclusion and exclusion cancel, so it needs the whole polynomial.
        exclusion, bonds = SchurJob(block), BondsJob(block, volume)
        if not bonds.is_within_limits():
            return _plan(exclusion, quantity, settings, rival)
        return _better_plan(exclusion, bonds, quantity, settings, rival)


def _is_table_without_bounds(block: Shape) -> TypeGuard[Table]:
    return isinstance(block, Table) and block.bounds is None


def _better_plan(
    exclusion: SchurJob, bonds: BondsJob, quantity: Quantity, settings: Settings, rival: float
) -> Plan:
    """Inclusion and exclusion wins with few zeros, or with many equal margins."""
    memory = settings.usable_memory()

    def to_beat(plan: Plan) -> float:
        return min(rival, plan.cost.seconds) if plan.cost.bytes <= memory else rival

    rough = _plan(exclusion, quantity, settings, rival=0)
    if to_beat(rough) < least_planning_seconds(bonds.block):
        return rough
    by_bonds = _plan(bonds, quantity, settings, to_beat(rough))
    plans = [_plan(exclusion, quantity, settings, to_beat(by_bonds)), by_bonds]
    # A refusal should describe the plan that is nearest to running.
    limit = max(settings.time_limit, min(plan.cost.seconds for plan in plans))
    timely = (plan for plan in plans if plan.cost.seconds <= limit)
    return fastest_that_fits(timely, memory, lambda plan: plan.cost)


def _plan(job: SchurJob | BondsJob, quantity: Quantity, settings: Settings, rival: float) -> Plan:
    points = 1 if job.volume or quantity == "count" else last_ehrhart_point(job.block)
    lanes = max(1, points * primes_for(job.log_bound(1 + points // 3)))
    cost = job.forecast(lanes, settings, rival)
    return plan_of(job, quantity, [range(1, points + 1)], cost, settings)
