"""One flow with given supplies, and what its residual graph says of all the others.

Residual arc 2k raises the flow on arc k, and 2k + 1 lowers it. An arc takes the same value in all
flows unless it lies on a cycle of the arcs within the strong components of the residual graph.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from sage_birkhoff.shapes.connectivity import biconnected_components, strong_components


class Residual:
    """For integer supplies and bounds. The ``saturated`` arcs are held at their bounds."""

    def __init__(
        self,
        supplies: Sequence[Any],
        arcs: Sequence[tuple[int, int]],
        bounds: Sequence[Any],
        saturated: Collection[int] = (),
    ) -> None:
        self._arcs = arcs
        # No flow has so much on one arc, nor does one that is pushed just past a bound.
        self._unlimited = 2 * (sum(map(abs, supplies)) + sum(filter(None, bounds)) + 1)
        self._ends = [end for tail, head in arcs for end in (head, tail)]
        self._room = [0] * len(self._ends)
        self._room[::2] = (self._unlimited if bound is None else bound for bound in bounds)
        self._leaving: list[list[int]] = [[] for _ in supplies]
        excess = list(supplies)
        for k, (tail, head) in enumerate(arcs):
            if k in saturated:
                self._push([2 * k], bounds[k], excess)
            elif bounds[k] != 0:
                self._leaving[tail].append(2 * k)
                self._leaving[head].append(2 * k + 1)
        self._drain(excess)
        self.is_feasible = not any(excess)

    @property
    def flow(self) -> list[int]:
        return self._room[1::2]

    def varying(self) -> list[list[int]]:
        """Return the arcs that differ between flows, in groups that vary independently."""
        ends, room = self._ends, self._room
        successors = [[ends[step] for step in steps if room[step]] for steps in self._leaving]
        component = strong_components(successors)
        links = [
            [(ends[step], step // 2) for step in steps if component[ends[step]] == own]
            for own, steps in zip(component, self._leaving, strict=True)
        ]
        return sorted(sorted(arcs) for arcs in biconnected_components(links) if len(arcs) > 1)

    def drop_if_redundant(self, k: int) -> bool:
        """Remove the bound of arc ``k`` if the other conditions imply it, and say whether so."""
        if self.can_exceed(k, self._room[2 * k] + self._room[2 * k + 1]):
            return False
        self._room[2 * k] = self._unlimited
        return True

    def can_exceed(self, k: int, limit: int) -> bool:
        """Tell whether arc ``k`` could carry more than ``limit`` if it had no bound itself."""
        wanted = limit + 1 - self._room[2 * k + 1]
        if wanted <= 0:
            return True
        tail, head = self._arcs[k]
        excess = [0] * len(self._leaving)
        excess[head], excess[tail] = wanted, -wanted
        before = self._room.copy()
        self._room[2 * k] = self._room[2 * k + 1] = 0
        self._drain(excess)
        self._room = before
        return not excess[head]

    def extreme(self, step: int) -> int:
        """Push all that can go around cycles through a residual arc, and return its arc's flow."""
        room, start, end = self._room, self._ends[step ^ 1], self._ends[step]
        forwards, backwards = room[step], room[step ^ 1]
        excess = [0] * len(self._leaving)
        excess[end], excess[start] = forwards, -forwards
        room[step] = room[step ^ 1] = 0
        self._drain(excess)
        room[step], room[step ^ 1] = excess[end], backwards + forwards - excess[end]
        return room[step | 1]

    def _drain(self, excess: list[int]) -> None:
        """Move as much as possible from positive to negative excess, by Dinitz's method."""
        ends, room, leaving = self._ends, self._room, self._leaving
        while sources := [vertex for vertex, amount in enumerate(excess) if amount > 0]:
            level = dict.fromkeys(sources, 0)
            onward: dict[int, list[int]] = {}
            sinks = {vertex for vertex, amount in enumerate(excess) if amount < 0}
            frontier, unreached = sources, set(sinks)
            while frontier and unreached:
                depth, reached = level[frontier[0]] + 1, {}
                for vertex in frontier:
                    steps = [s for s in leaving[vertex] if room[s] and ends[s] not in level]
                    onward[vertex] = steps
                    reached.update({ends[step]: depth for step in steps})
                level.update(reached)
                frontier = list(reached)
                unreached.difference_update(frontier)
            if unreached == sinks:
                return
            for source in sources:
                self._block_paths(source, onward, excess)

    def _block_paths(self, source: int, onward: dict[int, list[int]], excess: list[int]) -> None:
        ends, room = self._ends, self._room
        path: list[int] = []
        while excess[source]:
            vertex = ends[path[-1]] if path else source
            if excess[vertex] < 0:
                amount = min(excess[source], -excess[vertex], *map(room.__getitem__, path))
                self._push(path, amount, excess)
                path.clear()
            elif steps := onward.get(vertex):
                if room[steps[-1]]:
                    path.append(steps[-1])
                else:
                    steps.pop()
            elif path:
                onward[ends[path.pop() ^ 1]].pop()
            else:
                return

    def _push(self, path: list[int], amount: int, excess: list[int]) -> None:
        excess[self._ends[path[0] ^ 1]] -= amount
        excess[self._ends[path[-1]]] += amount
        for step in path:
            self._room[step] -= amount
            self._room[step ^ 1] += amount
