"""Rejection from independent geometric flows, for any block with few vertices or few long lines.

The value x on an arc has the weight (1 - 2^-50)^(x (p_tail - p_head)), for integer potentials p.
All lattice points have the same product of weights, so any potentials give exact draws; see
kernel/draws/rejection.hpp. They are fitted in floating point, from Barvinok's typical flow.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import inf, log, log1p, pi, sqrt
from random import Random
from typing import Any, NamedTuple

from sage_birkhoff.engines import rates
from sage_birkhoff.kernel._draws import Rejection
from sage_birkhoff.runtime.magnitudes import exp
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table
from sage_birkhoff.tables.proposals.potentials import Fit, Fitter
from sage_birkhoff.tables.proposals.stars import Star, stars

# Up to this value on an arc, the potentials are fine enough and no sum overflows.
MOST_FLOW = 2**36
_BITS = 50
_LARGEST_POTENTIAL = 2**10
_MOST_DENSE_VERTICES = 150
# A route that draws no more values than this is not worth planning the other.
_QUICK_VALUES_AN_ARC = 50
# The errors of the estimate add up over the stars that are no leaves. Many of them need a pilot.
_MOST_TRUSTED_STARS = 30
_LOG_ERROR_A_STAR = 0.05
_PILOT = 100
_MANY_LEAVES = 8
_REPEATS = 32
# So many values take a few milliseconds, between checks for an interrupt.
_BATCH = 2**18


class _Route(NamedTuple):
    log_values_a_draw: float
    values_a_trial: float
    fit: Fit
    leaves: list[Star]
    rest: list[Star]


def capacities(block: Shape) -> list[int]:
    """Return a number for each arc that its flow cannot exceed."""
    if isinstance(block, Table):
        supplies: Sequence[Any] = block.supplies
        mosts = [(k, min(supplies[i], -supplies[j])) for k, i, j in block.free_arcs()]
    else:
        outflows = block.network.most_outflows()
        mosts = [(k, outflows[tail]) for k, tail, _ in block.free_arcs()]
    return [min(most, int(block.bound_at(k) or most)) for k, most in mosts]


def is_affordable(block: Shape) -> bool:
    """Tell whether Newton's method is quick. Beyond that, hardly any trial would succeed."""
    if isinstance(block, Table):
        return min(len(block.rows), len(block.columns)) <= _MOST_DENSE_VERTICES
    return block.vertex_count <= 2 * _MOST_DENSE_VERTICES


class GeometricProposal:
    """The proposal for the points of a block that are at most ``MOST_FLOW`` on each arc."""

    def __init__(self, block: Shape) -> None:
        arcs = list(block.free_arcs())
        self._size, self._coordinates = block.size, [arc.coordinate for arc in arcs]
        self._arcs = [(tail, head) for _, tail, head in arcs]
        self._supplies = list(map(int, block.supplies))
        self._mosts = [min(most, MOST_FLOW) for most in capacities(block)]
        bounds = zip(map(block.bound_at, self._coordinates), self._mosts, strict=True)
        fitter = Fitter(
            self._supplies, self._arcs, [most if u == most else inf for u, most in bounds]
        )
        typical = fitter.typical(max(self._mosts))
        # Barvinok and Hartigan's Gaussian estimate.
        self.log_count = typical.minimum + typical.log_chance

        sides = [{v for v, s in enumerate(self._supplies) if sign * s > 0} for sign in (1, -1)]
        short, long = sorted(sides, key=len)
        route = self._route(fitter, typical, long)
        if route.log_values_a_draw > log(_QUICK_VALUES_AN_ARC * len(arcs)):
            route = min(route, self._route(fitter, typical, short))
        self.seconds = rates.Draws.geometric_seconds_per_value * exp(route.log_values_a_draw)
        self._batch = max(_BATCH, int(min(10 * route.values_a_trial, 2**32)))
        self._plan = fitter, route

    @cached_property
    def _kernel(self) -> Rejection:
        fitter, route = self._plan
        fit = self._centred(fitter, route) if len(route.leaves) >= _MANY_LEAVES else route.fit
        # A leaf's own potential does not change its law, but how often it is drawn again.
        fit = fitter.forcing(fit, route.leaves, alone=True)
        return self._rejection(fit, route.leaves + route.rest)

    def trial(self, random: Random) -> list[int] | None:
        flow = self._kernel.draw(random, self._batch)
        if len(flow) in (0, self._size):
            return flow or None
        point = [0] * self._size
        for coordinate, value in zip(self._coordinates, flow, strict=True):
            point[coordinate] = value
        return point

    def _route(self, fitter: Fitter, typical: Fit, side: set[int]) -> _Route:
        """Plan trials whose leaves are mostly from this side, and forecast the values they use."""
        leaves, rest = stars(fitter.links, typical.variances, side)
        fit = fitter.forcing(typical, rest)
        log_mass, values = fit.minimum, float(len(self._arcs))
        for _, arcs in leaves:
            spread = 2 * pi * sum(fit.variances[k] for k in arcs)
            log_mass -= log1p(spread) / 2
            values += len(arcs) * sqrt((1 + spread) / (1 + fit.variances[arcs[-1]])) / 2
        log_trials = max(log_mass - self.log_count, 0)
        if (beyond := len(rest) - _MOST_TRUSTED_STARS) > 0:
            if self._rejection(fit, leaves + rest).draw(
                Random(0), int(min(_PILOT * values, 2**25))
            ):
                log_trials = min(log_trials, log(_PILOT))
            else:
                log_trials = max(log_trials, log(_PILOT)) + _LOG_ERROR_A_STAR * beyond
        return _Route(log(values) + log_trials, values, fit, leaves, rest)

    def _centred(self, fitter: Fitter, route: _Route) -> Fit:
        """Fixing a leaf's sum shifts its mean flows. Measure that shift, and aim off by as much."""
        fit, random = route.fit, Random(0)
        supplies = list(map(float, self._supplies))
        for _ in range(len(route.leaves).bit_length() // 2 + 2):
            kernel = self._rejection(fit, route.leaves)
            means = kernel.star_means(random, _REPEATS, _REPEATS * self._batch)
            if not means:
                break
            # Half steps, as the true flows can respond twice as much as the fitted ones.
            supplies = [
                (old + true) / 2 for old, true in zip(supplies, self._supplies, strict=True)
            ]
            for k in (k for _, arcs in route.leaves for k in arcs):
                (tail, head), shift = self._arcs[k], (means[k] - fit.means[k]) / 2
                supplies[tail] -= shift
                supplies[head] += shift
            fit = fitter.refitted(fit, route.rest, supplies)
        return fit

    def _rejection(self, fit: Fit, order: list[Star]) -> Rejection:
        potentials = [
            round(max(-_LARGEST_POTENTIAL, min(each, _LARGEST_POTENTIAL)) * 2**_BITS)
            for each in fit.potentials
        ]
        return Rejection(self._supplies, self._arcs, self._mosts, potentials, order, _BITS)
