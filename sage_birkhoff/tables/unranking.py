"""The lattice point of a given lexicographic rank, from counts of the ways to complete it."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from sage_birkhoff.engines import dispatch, rates
from sage_birkhoff.engines.base import Estimate
from sage_birkhoff.engines.cost import require_feasible
from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table
from sage_birkhoff.tables.completions import completions, normal_form
from sage_birkhoff.tables.partial import PartialPoint

_MOST_CACHED_WORDS = 10**6
# The secant method needs about this many counts for a coordinate, however large the margins are.
_SECANT_STEPS = 12


class Unranker:
    """The lattice points of a shape by rank. It remembers the counts that it last used."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._counts: OrderedDict[tuple[Shape, str | None], int] = OrderedDict()
        self._forecast: tuple[Settings, Estimate] | None = None
        stored = shape.size
        if isinstance(shape, Table) and not isinstance(shape.bounds, tuple):
            stored = len(shape.columns) + len(shape.zeros)
        self._capacity = _MOST_CACHED_WORDS // (60 + shape.vertex_count + 8 * stored)

    def count(self, settings: Settings) -> int:
        return self._count(normal_form(self._shape), settings)

    def forecast(self, settings: Settings) -> Estimate:
        """Forecast :meth:`point`."""
        if self._forecast is None or self._forecast[0] != settings:
            self._forecast = settings, self._rehearse(settings)
        return self._forecast[1]

    def require_feasible(self, settings: Settings) -> None:
        """Refuse at once what is out of reach. A named engine judges each count by itself."""
        if settings.engine is None:
            try:
                require_feasible(self.forecast(settings), settings)
            except TooLargeError as refusal:
                refusal.args = (f"finding this point takes many counts, for which {refusal}",)
                raise

    def point(
        self, index: int, settings: Settings, tick: Callable[[], None] = lambda: None
    ) -> list[int]:
        """Return the point with ``index`` points before it, which must be less than the count."""
        point = PartialPoint(self._shape)
        total = self.count(settings)
        while not point.is_complete():
            low, high = point.interval()
            if index == 0 or low == high:
                point.push(low)
            elif index == total - 1:
                point.push(high)
            else:
                at_least = partial(self._at_least, point, settings, high)
                value, reaching, exceeding = _last_reaching(
                    at_least, total - index, low, high, total
                )
                index -= total - reaching
                total = reaching - exceeding
                point.push(value)
                tick()
        return point.entries

    def _rehearse(self, settings: Settings) -> Estimate:
        """Fill a typical point, and forecast the counts at ever more widely spaced coordinates."""
        total = latest = dispatch.estimate(self._shape, "count", settings)
        memory = settings.usable_memory()
        if total.bytes > memory or total.seconds > settings.time_limit:
            return total
        # In a table the dearest counts have most zeros in their first row.
        width = len(self._shape.columns) if isinstance(self._shape, Table) else 0
        planning = 0 if width else rates.Draws.unranking_seconds_per_arc * self._shape.size / 2
        point = PartialPoint(self._shape)
        random, searches = Random(0), 0
        while not point.is_complete() and total.bytes <= memory:
            value, high = point.interval()
            if value < high:
                steps = min((high - value).bit_length(), _SECANT_STEPS)
                guess = _typical_value(point, value, high, random)
                searches += 1
                if searches.bit_count() == 1 or len(point.entries) + 2 in (width, 2 * width):
                    shape = completions(point, min(max(guess, value + 1), high), high)[0]
                    latest = dispatch.estimate(shape, "count", settings)
                total = Estimate(
                    total.engine,
                    total.seconds + steps * (latest.seconds + planning),
                    max(total.bytes, latest.bytes),
                )
                value = min(max(guess, value), high)
            point.push(value)
        return total

    def _at_least(self, point: PartialPoint, settings: Settings, high: int, value: int) -> int:
        return sum(self._count(shape, settings) for shape in completions(point, value, high))

    def _count(self, shape: Shape, settings: Settings) -> int:
        key = shape, settings.engine
        count = self._counts.pop(key, None)
        if count is None:
            count = int(dispatch.compute(shape, "count", settings))
        # A copy has none of the caches that counting has filled.
        self._counts[replace(shape), settings.engine] = count
        if len(self._counts) > max(self._capacity, 1):
            self._counts.popitem(last=False)
        return count


def _typical_value(point: PartialPoint, low: int, high: int, random: Random) -> int:
    """Return twice the next coordinate's fair share times a uniform number, rounded at random."""
    if not isinstance(point.shape, Table):
        return random.randint(low, (low + high + 1) // 2)
    row, column = point.ends(len(point.entries))
    room = -sum(point.supplies[column:])
    share = random.randrange(-2 * point.supplies[row] * point.supplies[column])
    return (share + random.randrange(room)) // room


def _last_reaching(
    function: Callable[[int], int], target: int, low: int, high: int, at_low: int
) -> tuple[int, int, int]:
    """Return the last x with function(x) >= target, and the values at x and x + 1.

    The function decreases from ``at_low`` at ``low`` to 0 at ``high + 1``. It is piecewise
    polynomial, so secants converge fast. Where their steps fail to shrink, bisection takes over.
    """
    high, at_high = high + 1, 0
    (x0, y0), (x1, y1) = (high, at_high), (low, at_low)
    allowed = [2 * (high - low)] * 2
    while high - low > 1:
        x = (low + high) // 2
        if y0 != y1:
            secant = x1 + (target - y1) * (x1 - x0) // (y1 - y0)
            if low <= secant <= high:
                secant = min(max(secant, low + 1), high - 1)
                if 2 * abs(secant - x1) <= allowed[0]:
                    x = secant
        allowed = [allowed[1], abs(x - x1)]
        (x0, y0), (x1, y1) = (x1, y1), (x, function(x))
        if y1 >= target:
            low, at_low = x1, y1
        else:
            high, at_high = x1, y1
    return low, at_low, at_high
