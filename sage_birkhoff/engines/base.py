"""The interface that every engine implements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any, Literal, NamedTuple

from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.runtime.units import format_bytes, format_seconds

# To an engine, "volume" is the leading Ehrhart coefficient.
Quantity = Literal["count", "volume", "ehrhart_polynomial"]

# Sage's measures of volume.
MEASURES = ("induced", "induced_rational", "induced_lattice", "ambient")


@dataclass(frozen=True)
class Estimate:
    """The forecast of a computation: its ``engine``, wall ``seconds`` and peak ``bytes``.

    Forecasts come from a polytope's ``estimate()``.

    EXAMPLES::

        sage: from sage_birkhoff import BirkhoffPolytope
        sage: BirkhoffPolytope(8).estimate('volume')  # random
        about 0.00307 s and 474 kB with the engine 'residue'
    """

    engine: str
    seconds: float
    bytes: float

    def __repr__(self) -> str:
        cost = f"{format_seconds(self.seconds)} and {format_bytes(self.bytes)}"
        about = "about " if self.seconds < inf else ""
        return f"{about}{cost} with the engine {self.engine!r}"


class Plan(NamedTuple):
    # The peers make no forecast.
    forecast: Estimate | None
    run: Callable[[], Any]

    @property
    def cost(self) -> Cost:
        return Cost(self.forecast.seconds, self.forecast.bytes) if self.forecast else Cost(inf, inf)


class Engine(ABC):
    """One method of counting the lattice points of a block."""

    @abstractmethod
    def plan(
        self, block: Any, quantity: Quantity, settings: Settings, rival: float = inf
    ) -> Plan | None:
        """Return a plan, or ``None`` to decline the block.

        Another engine would take ``rival`` seconds. This one may decline if it cannot beat that.
        """

    def planning_seconds(self, block: Any, quantity: Quantity) -> float:
        """Return about how long a plan takes. The quickest planner is asked first."""
        return 0.0
