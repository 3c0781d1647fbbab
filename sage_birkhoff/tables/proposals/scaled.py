"""Rejection for supplies of any size: the leading digits of a flow come from a smaller network.

Move the least value of each arc to 0. Call an arc wide or narrow by its range, and take a spanning
forest of the wide arcs. A point is determined by three things, each drawn uniformly:

- its narrow flows, which are a flow of the network in which the wide arcs are contracted;
- the last binary digits of its wide flows outside the forest;
- their leading digits, which extend to one flow of the coarse network. That has the wide arcs
  only, and its forest has enough slack to make up for the first two items.

The trial succeeds if the flows that this forces on the forest are within their ranges.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from random import Random
from typing import Any

from sage_birkhoff.engines import rates
from sage_birkhoff.runtime.magnitudes import exp
from sage_birkhoff.shapes.connectivity import Forest
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.tables.listing import all_points
from sage_birkhoff.tables.partial import ranges
from sage_birkhoff.tables.proposals import assembled, drawn, geometric
from sage_birkhoff.tables.proposals.geometric import GeometricProposal

# With twice the slack, the coarse flow of any point stays below MOST_FLOW.
_COARSE_DIGITS = 32


def any_size(block: Shape) -> GeometricProposal | ScaledProposal:
    fits = max(geometric.capacities(block)) <= geometric.MOST_FLOW
    return GeometricProposal(block) if fits else ScaledProposal(block)


class ScaledProposal:
    def __init__(self, block: Shape) -> None:
        arcs = list(block.free_arcs())
        self._size, self._coordinates = block.size, [arc.coordinate for arc in arcs]
        self._arcs = [(tail, head) for _, tail, head in arcs]
        intervals = ranges(block)
        self._lows = [low for low, _ in intervals]
        self._widths = widths = [high - low for low, high in intervals]
        point = next(all_points(block))
        known = [point[k] - low for k, low in zip(self._coordinates, self._lows, strict=True)]
        self._supplies = _supplies(block.vertex_count, self._arcs, known)
        attains = [
            block.bound_at(k) == high
            for k, (_, high) in zip(self._coordinates, intervals, strict=True)
        ]

        least_wide = _least_wide_length(widths)
        by_width = sorted(range(len(arcs)), key=lambda k: -widths[k])
        wide = [k for k in by_width if widths[k].bit_length() >= least_wide]
        forest = Forest(block.vertex_count)
        joining = {k for k in wide if forest.join(*self._arcs[k])}
        self._chords = [k for k in wide if k not in joining]
        self._branches = _leaves_first(sorted(joining), self._arcs)

        contracted = {k: tuple(map(forest.root, self._arcs[k])) for k in by_width[len(wide) :]}
        self._loops = [k for k, (tail, head) in contracted.items() if tail == head]
        self._narrow = [k for k, (tail, head) in contracted.items() if tail != head]
        narrow = _network(
            block.vertex_count,
            [contracted[k] for k in self._narrow],
            [known[k] for k in self._narrow],
            [widths[k] for k in self._narrow],
        )
        narrow_total = sum(widths[k] for k in contracted)
        self._shift = max((max(widths) + 2 * narrow_total).bit_length() - _COARSE_DIGITS, 0)
        slack = (narrow_total >> self._shift) + (len(self._chords) + 2 if self._shift else 0)
        slacks = dict.fromkeys(self._chords, 0) | dict.fromkeys(sorted(joining), slack)
        coarse = _network(
            block.vertex_count,
            [self._arcs[k] for k in slacks],
            [(known[k] >> self._shift) + room for k, room in slacks.items()],
            [
                (widths[k] >> self._shift) + 2 * room if attains[k] else None
                for k, room in slacks.items()
            ],
        )

        self._networks = coarse, narrow
        is_huge = any(widths[k] > geometric.MOST_FLOW for k in self._narrow)
        self._proposals = [
            (ScaledProposal if network is narrow and is_huge else GeometricProposal)(part.block)
            for network in self._networks
            for part in network.parts or ()
        ]
        self._slowest = max(self._proposals, key=lambda each: each.seconds, default=None)
        log_trials = sum(4 * slack / max(widths[k] >> self._shift, 1) for k in joining)
        self.seconds: float = exp(log_trials) * (
            rates.Draws.scaling_seconds_per_arc * len(arcs)
            + sum(each.seconds for each in self._proposals)
        )

    def trial(self, random: Random) -> list[int] | None:
        # Only the slowest part may fail, so that failures do not multiply.
        first = self._slowest.trial(random) if self._slowest else []
        if first is None:
            return None
        points = (
            first if each is self._slowest else drawn(each, random) for each in self._proposals
        )
        coarse, narrow = (assembled(network, points) for network in self._networks)
        flow = dict(zip(self._narrow, narrow, strict=True))
        flow.update((k, random.randint(0, self._widths[k])) for k in self._loops)
        for k, leading in zip(self._chords, coarse, strict=False):
            flow[k] = leading << self._shift | random.getrandbits(self._shift)
        excess = self._supplies.copy()
        for k, amount in flow.items():
            tail, head = self._arcs[k]
            excess[tail] -= amount
            excess[head] += amount
        for k, leaf, parent in self._branches:
            flow[k] = excess[leaf] if leaf == self._arcs[k][0] else -excess[leaf]
            excess[parent] += excess[leaf]
        point = [0] * self._size
        for k, amount in flow.items():
            if not 0 <= amount <= self._widths[k]:
                return None
            point[self._coordinates[k]] = self._lows[k] + amount
        return point


def _least_wide_length(widths: Sequence[int]) -> int:
    """Return the binary digits of the narrowest wide arc. A gap below it makes slack cheap."""
    lengths = sorted({width.bit_length() for width in widths}, reverse=True)
    dropped = lengths[0] - _COARSE_DIGITS
    if dropped <= 0:
        return 1
    gaps = pairwise([*(length for length in lengths if length > dropped), dropped])
    return max(gaps, key=lambda gap: gap[0] - gap[1])[0]


def _supplies(size: int, arcs: Iterable[tuple[int, ...]], flow: Iterable[int]) -> list[int]:
    supplies = [0] * size
    for (tail, head), amount in zip(arcs, flow, strict=True):
        supplies[tail] += amount
        supplies[head] -= amount
    return supplies


def _network(size: int, arcs: list[Any], flow: list[int], bounds: Sequence[int | None]) -> Network:
    """Return the network whose supplies are those of this flow."""
    return Network(tuple(_supplies(size, arcs, flow)), tuple(arcs), tuple(bounds))


def _leaves_first(forest: list[int], arcs: Sequence[tuple[int, int]]) -> list[tuple[int, int, int]]:
    """Return each arc of a forest with its lower and its upper end, after the arcs below it."""
    links: dict[int, dict[int, int]] = {}
    for k in forest:
        for one, other in (arcs[k], arcs[k][::-1]):
            links.setdefault(one, {})[other] = k
    leaves, found = [vertex for vertex, star in links.items() if len(star) == 1], []
    for leaf in leaves:
        for parent, k in links[leaf].items():
            found.append((k, leaf, parent))
            del links[parent][leaf]
            if len(links[parent]) == 1:
                leaves.append(parent)
    return found
