"""Which method to run, and at which points."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.base import Quantity
from sage_birkhoff.engines.cost import Cost, fastest_that_fits, primes_for
from sage_birkhoff.engines.counting import FIRST_POINT
from sage_birkhoff.engines.interpolation import last_ehrhart_point
from sage_birkhoff.engines.series.methods import has_two_lines, is_plain, methods, volume_methods
from sage_birkhoff.engines.series.sweep import Method
from sage_birkhoff.engines.series.two_rows import without_bounds
from sage_birkhoff.runtime.magnitudes import as_float
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.table import Table

# The search for the best points pays between these multiples of a method's short run.
_SEARCH_FROM, _SEARCH_UP_TO = 50, 1e10
# That search hardly gains more than this factor.
_MOST_GAIN = 1e4
# Past this dimension the interpolation alone is hopeless, and the refusal should be quick.
_HOPELESS_DIMENSION = 10**7


class Route(NamedTuple):
    method: Method
    # The points 1, 2, ... and, for a polynomial, those past its zeros on the negative side.
    stretches: Sequence[range]
    cost: Cost
    # If this is not 1, the route is for the polynomial of a smaller block, to be evaluated here.
    dilation: int = 1


def _stretches(block: Table | Network) -> Sequence[range]:
    """Return points that determine the polynomial, as many on each side as symmetry leaves."""
    if block.cycle_rank > _HOPELESS_DIMENSION:
        return [range(1, block.cycle_rank + 1)]
    needed = last_ehrhart_point(block)
    first_interior, symmetric = block.reciprocity
    return _split(needed, needed if symmetric else needed // 2, -first_interior)


def _split(needed: int, positive: int, first_negative: int) -> list[range]:
    negative = range(first_negative, first_negative - (needed - positive), -1)
    return [stretch for stretch in (range(1, positive + 1), negative) if stretch]


class Search(NamedTuple):
    threads: int
    memory: int
    rival: float = math.inf
    # The points of a block that a checkpoint holds.
    stored_points: Callable[[Table | Network], set[int]] = lambda _: set()

    def best_route(self, block: Table | Network, quantity: Quantity) -> Route | None:
        """Return the fastest route within ``memory``, or else the leanest, if there is any."""
        if isinstance(block, Table) and block.bounds is not None and has_two_lines(block):
            block = without_bounds(block)
        if quantity == "volume" and (route := self.among(volume_methods(block), FIRST_POINT)):
            return route
        if quantity != "count":
            return self.for_polynomial(block)

        direct = self.among(methods(block, dilates=False), FIRST_POINT)
        if direct is None or direct.cost.seconds < direct.method.short_run:
            return direct
        if math.gcd(*block.supplies) in range(1, max(1, block.cycle_rank // 4) + 1):
            return direct
        dilation, primitive = block.primitive()
        detour = self.for_polynomial(primitive) if dilation > 1 else None
        return self.best([direct, detour._replace(dilation=dilation)]) if detour else direct

    def for_polynomial(self, block: Table | Network) -> Route | None:
        stretches = _stretches(block)
        route = self.among(methods(block), stretches)
        if route is None or is_plain(block) or len(stretches) < 2:
            return route
        seconds, short_run = route.cost.seconds, route.method.short_run
        pays = _SEARCH_FROM * short_run < min(seconds, self.rival)
        can_win = seconds < min(_SEARCH_UP_TO * short_run, _MOST_GAIN * self.rival)
        if len(route.stretches) == 2 and pays and can_win:
            route = self._balanced(route)
        return self._resumed(block, route, stretches)

    def _resumed(self, block: Table | Network, route: Route, even: Sequence[range]) -> Route | None:
        """Keep the stored points, which an earlier forecast may have divided in another way."""
        stored = self.stored_points(block)
        if all(any(t in stretch for stretch in route.stretches) for t in stored):
            return route
        needed, first_negative = sum(map(len, even)), even[1].start
        fewest, most = max(0, *stored), needed - max(0, first_negative + 1 - min(stored))
        if fewest > most:
            return route
        positive = min(max(len(route.stretches[0]), fewest), most)
        able = (each for each in methods(block) if each.takes_negative_points or most == needed)
        return self.among(able, _split(needed, positive, first_negative)) or route

    def among(self, candidates: Iterable[Method], stretches: Sequence[range]) -> Route | None:
        routes = []
        for method in candidates:
            if method.takes_negative_points or len(stretches) == 0:
                routes.append(self.route(method, stretches))
            else:
                needed = sum(abs(stretch.stop - stretch.start) for stretch in stretches)
                routes.append(self.route(method, [range(1, needed + 1)]))
            if routes[-1].cost.seconds < method.short_run * len(stretches):
                break
        return self.best(routes) if routes else None

    def best(self, routes: Iterable[Route]) -> Route:
        return fastest_that_fits(routes, self.memory, lambda route: route.cost)

    def route(self, method: Method, stretches: Sequence[range]) -> Route:
        seconds, size = rates.SeriesCall.seconds_per_call, 0.0
        for stretch in stretches:
            primes = primes_for(method.log_bound(stretch[-1]))
            points = as_float(abs(stretch.stop - stretch.start))
            own_bytes = rates.SeriesCall.bytes_per_pair * points * primes
            room = int(max(self.memory - own_bytes, 0))
            cost = method.forecast(stretch, primes, self.threads, room)
            per_point = (
                rates.SeriesCall.seconds_per_point
                + rates.SeriesCall.seconds_per_prime_squared * primes**2
            )
            if points > 1:
                difference = (
                    rates.SeriesCall.seconds_per_difference
                    + rates.SeriesCall.seconds_per_difference_and_prime * primes
                )
                per_point += method.block.cycle_rank * difference
            seconds += cost.seconds + points * per_point
            size = max(size, cost.bytes + own_bytes)
        return Route(method, stretches, Cost(seconds, size))

    def _balanced(self, route: Route) -> Route:
        """Move points between the stretches until both cost the same, as zeros can upset that."""
        positive, negative = route.stretches
        needed = len(positive) + len(negative)

        def positive_is_dearer(size: int) -> bool:
            stretches = _split(needed, size, negative.start)
            here, there = (
                self.route(route.method, [stretch]).cost.seconds for stretch in stretches
            )
            return here > there

        size = bisect_left(range(needed), True, lo=1, key=positive_is_dearer)
        return self.best(
            self.route(route.method, _split(needed, k, negative.start)) for k in (size - 1, size)
        )
