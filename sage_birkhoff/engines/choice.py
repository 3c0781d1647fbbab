"""The choice of an engine by forecast."""

from __future__ import annotations

from math import inf

from sage_birkhoff.engines import registry
from sage_birkhoff.engines.base import Plan, Quantity
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape

# In seconds. Even with no time limit, a longer run is no alternative to a refusal.
_A_LIFETIME = 3e9
# A further plan seldom wins, so the run must be this much longer than the planning.
_WORTH_ASKING = 3


def cheapest(block: Shape, quantity: Quantity, settings: Settings) -> Plan | None:
    """Return the fastest plan within the limits, or else the one that misses them by least."""
    memory, rival = settings.usable_memory(), inf
    engines = {name: registry.engine(name) for name in registry.CANDIDATES}
    waits = {name: engine.planning_seconds(block, quantity) for name, engine in engines.items()}
    plans = {}
    for name in sorted(waits, key=waits.__getitem__):
        if rival < _WORTH_ASKING * waits[name]:
            break
        if plan := engines[name].plan(block, quantity, settings, rival):
            plans[name] = plan
            if plan.cost.bytes <= memory:
                # An engine reckons with one worker.
                rival = min(rival, plan.cost.seconds * settings.workers())

    def rank(plan: Plan) -> tuple[bool, float, float]:
        seconds, size = plan.cost
        lateness = seconds / settings.time_limit if seconds > settings.time_limit else 1
        return seconds > _A_LIFETIME, max(size / max(memory, 1), lateness), seconds

    return min((plans[name] for name in waits if name in plans), key=rank, default=None)
