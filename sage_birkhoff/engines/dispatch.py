"""From a shape to an answer: a plan for each block, the refusal, and the product."""

from __future__ import annotations

from collections import Counter
from functools import partial
from math import inf
from typing import Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_birkhoff.engines import choice, registry
from sage_birkhoff.engines.base import Estimate, Plan, Quantity
from sage_birkhoff.engines.cost import require_feasible
from sage_birkhoff.engines.counting import identity
from sage_birkhoff.engines.interpolation import ehrhart_ring
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.runtime.interrupts import safe_interrupts
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table

# Here the denominator d! of the answer alone has gigabytes.
_HOPELESS_DIMENSION = 10**9
# On each side of a full table. Every method has a state for each set of them, or more.
_HOPELESS_DISTINCT_MARGINS = 1000
# In seconds: a shorter run would feel the cost of changing signal handlers.
_INSTANT = 0.01
_DEFAULTS = Settings()
_RINGS = {"count": ZZ, "volume": QQ, "ehrhart_polynomial": ehrhart_ring()}


def request(engine: str | None, options: dict[str, Any]) -> Settings:
    """Validate the arguments that all computing methods share."""
    settings = Settings.from_keywords(None if engine == "auto" else engine, **options)
    if settings.engine is not None:
        registry.require_known(settings.engine)
    if settings.peer_options and settings.engine not in registry.PEERS:
        raise TypeError(
            f"unexpected keyword argument {next(iter(settings.peer_options))!r}; only the engines "
            f"{', '.join(map(repr, registry.PEERS))} take options of their own"
        )
    return settings if settings.engine in (None, *registry.CANDIDATES) else settings.here()


def compute(shape: Shape, quantity: Quantity, settings: Settings = _DEFAULTS) -> Any:
    """Return a quantity of ``shape.whole``, unless its forecast is beyond the limits."""
    return carry_out(plan(shape, quantity, settings), settings)


def carry_out(chosen: Plan, settings: Settings) -> Any:
    if chosen.forecast:
        require_feasible(chosen.forecast, settings)
    if chosen.cost.seconds < _INSTANT:
        return chosen.run()
    with safe_interrupts():
        return chosen.run()


def estimate(shape: Shape, quantity: Quantity, settings: Settings = _DEFAULTS) -> Estimate:
    """Return the forecast that :func:`compute` would hold to the limits."""
    return forecast_of(plan(shape, quantity, settings), settings)


def forecast_of(chosen: Plan, settings: Settings) -> Estimate:
    if chosen.forecast:
        return chosen.forecast
    raise ValueError(f"the engine {settings.engine!r} makes no forecast")


def plan(shape: Shape, quantity: Quantity, settings: Settings) -> Plan:
    """Plan a quantity of ``shape.whole``. Blocks that are dilates of each other share one run."""
    dilations: dict[Shape, Counter[int]] = {}
    for block in shape.blocks:
        dilation, primitive = (1, block) if quantity == "count" else block.primitive()
        dilations.setdefault(primitive, Counter())[dilation] += 1
    plans = [_block_plan(block, quantity, settings) for block in dilations]
    ring = _RINGS[quantity]

    def run() -> Any:
        product = ring.zero() if shape.parts is None else ring.one()
        for (block, repeats), (_, run_block) in zip(dilations.items(), plans, strict=True):
            value = ring(run_block())
            for k, times in repeats.items():
                product *= (value if k == 1 else dilated(value, k, block.cycle_rank)) ** times
        return product

    return Plan(total([each.forecast for each in plans], settings), run)


def total(forecasts: list[Estimate | None], settings: Settings) -> Estimate | None:
    """Runs follow each other: times add up, and the slowest names the engine."""
    known = [forecast for forecast in forecasts if forecast]
    if len(known) < len(forecasts):
        return None
    if not known:
        return Estimate(settings.engine or registry.CANDIDATES[0], 0.0, 0.0)
    return Estimate(
        max(known, key=lambda forecast: forecast.seconds).engine,
        sum(forecast.seconds for forecast in known),
        max(forecast.bytes for forecast in known),
    )


def _block_plan(block: Shape, quantity: Quantity, settings: Settings) -> Plan:
    if _is_hopeless(block, quantity):
        forecast = Estimate(settings.engine or registry.CANDIDATES[0], inf, inf)
        return Plan(forecast, partial(require_feasible, forecast, settings))
    if quantity == "volume" and _has_stored_counts(block, settings):
        resumed = _block_plan(block, "ehrhart_polynomial", settings)
        return resumed._replace(run=lambda: resumed.run().leading_coefficient())
    if settings.engine is None:
        found = choice.cheapest(block, quantity, settings)
    else:
        found = registry.engine(settings.engine).plan(block, quantity, settings)
    if found is None:
        subject = f"the engine {settings.engine!r} does not" if settings.engine else "no engine can"
        raise TooLargeError(
            f"{subject} take this polytope, which has a block of dimension {block.cycle_rank:,}"
        )
    return found


def _is_hopeless(block: Shape, quantity: Quantity) -> bool:
    """Recognise the blocks on which even a forecast would take seconds."""
    if quantity != "count" and block.cycle_rank > _HOPELESS_DIMENSION:
        return True
    if not isinstance(block, Table) or block.zeros or block.bounds:
        return False
    return min(map(len, block.multisets)) > _HOPELESS_DISTINCT_MARGINS


def _has_stored_counts(block: Shape, settings: Settings) -> bool:
    """Tell whether a volume was begun as release 1.0 does it for zeros: by the polynomial."""
    if (
        settings.checkpoint is None
        or not isinstance(block, Table)
        or not block.zeros
        or block.bounds
    ):
        return False
    from sage_birkhoff.modular.checkpoint import Checkpoint

    def points(volume: bool) -> set[int]:
        engines = [settings.engine] if settings.engine else registry.CANDIDATES
        first, *others = (identity(engine, block, volume) for engine in engines)
        return {pair.point for pair in Checkpoint(directory, first, others).read_new()}

    directory = settings.checkpoint
    return bool(points(volume=False) - {1}) and not points(volume=True)


def dilated(value: Any, k: Any, dimension: int) -> Any:
    """Return the volume or the polynomial of a dilate."""
    return value * k**dimension if value.parent() is QQ else value(k * value.parent().gen())
