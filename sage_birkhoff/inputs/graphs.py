"""A user's graph, netflow and bounds on arcs, as a network."""

from __future__ import annotations

import numbers
from typing import Any

from sage_birkhoff.inputs.ambiguity import warn
from sage_birkhoff.inputs.grids import series_labels
from sage_birkhoff.inputs.numbers import bound, exact, is_sequence, ordered_items
from sage_birkhoff.runtime.quoting import brief
from sage_birkhoff.shapes.connectivity import directed_cycle
from sage_birkhoff.shapes.network import Network, require_storable
from sage_birkhoff.shapes.shape import Exact

_MOST_NAMED = 12


def from_graph(graph: Any, netflow: Any, upper_bounds: Any) -> tuple[Network, list[Any]]:
    """Return the network, and the names of its vertices."""
    vertices, edges = _vertices_and_edges(graph)
    names = [edge[:2] for edge in edges]
    is_list = netflow is not None and not hasattr(netflow, "keys")
    if is_list:
        netflow = ordered_items(netflow, "netflow")
        vertices = _in_order(vertices, len(netflow), graph)
    place = {vertex: k for k, vertex in enumerate(vertices)}
    arcs = [(place[tail], place[head]) for tail, head in names]
    for name, (tail, head) in zip(names, arcs, strict=True):
        if tail == head:
            raise ValueError(f"the graph has a loop at the vertex {brief(name[0])}")
    bounds = _bounds(upper_bounds, edges)
    unbounded = [arc for arc, most in zip(arcs, bounds, strict=True) if most is None]
    if cycle := [brief(vertices[k]) for k in directed_cycle(len(vertices), unbounded)]:
        shown = cycle if len(cycle) <= _MOST_NAMED else [*cycle[:_MOST_NAMED], "..."]
        raise ValueError(
            f"the graph has the directed cycle {' -> '.join([*shown, cycle[0]])}, on which flows "
            "are unbounded; remove one of its arcs, or give it a bound in upper_bounds"
        )
    if netflow is None:
        # As in Sage, the polytope is empty unless there are as many sources as sinks.
        tails, heads = {tail for tail, _ in arcs}, {head for _, head in arcs}
        units = tuple((k in tails) - (k in heads) for k in range(len(vertices)))
        return Network(units, tuple(arcs), tuple(bounds)), vertices
    supplies: list[Exact] = [0] * len(vertices)
    for vertex, value in zip(vertices, netflow, strict=True) if is_list else netflow.items():
        if vertex not in place:
            raise ValueError(f"netflow names {brief(vertex)}, which is not a vertex of the graph")
        supplies[place[vertex]] = exact(value, f"the netflow at {brief(vertex)}")
    if total := sum(supplies):
        raise ValueError(f"the netflow must sum to 0, but it sums to {brief(total)}")
    return Network(tuple(supplies), tuple(arcs), tuple(bounds)), vertices


def _vertices_and_edges(graph: Any) -> tuple[list[Any], list[tuple[Any, ...]]]:
    """An edge is a tail, a head and perhaps a label or key."""
    if hasattr(graph, "is_directed"):
        if not graph.is_directed():
            raise TypeError("the graph must be directed, as a flow needs the direction of each arc")
        require_storable(graph.size())
        if hasattr(graph, "is_multigraph"):
            return list(graph), list(
                graph.edges(keys=True) if graph.is_multigraph() else graph.edges
            )
        # The coordinates of Sage's flow_polytope().
        return list(graph), list(graph.edges(sort=False))
    if hasattr(graph, "ncols") or hasattr(graph, "itertuples"):
        raise TypeError(
            "graph must be a directed graph or a list of arcs, not a matrix or a data frame; "
            "for an adjacency matrix pass DiGraph(matrix)"
        )
    items = graph.tolist() if getattr(graph, "ndim", None) == 2 else ordered_items(graph, "graph")
    require_storable(len(items))
    # The rows of a 3 x 3 adjacency matrix must not pass for arcs with labels.
    edges = [
        item if type(item) is tuple else tuple(ordered_items(item, "each arc")) for item in items
    ]
    for item, edge in zip(items, edges, strict=True):
        if len(edge) != 2 and not (len(edge) == 3 and type(item) is tuple):
            raise ValueError(f"each arc must be a pair (tail, head), not {brief(item)}")
    try:
        return list(dict.fromkeys(end for edge in edges for end in edge[:2])), edges
    except TypeError as error:
        raise TypeError(f"the vertices of a graph must be hashable: {error}") from None


def _in_order(vertices: list[Any], length: int, graph: Any) -> list[Any]:
    """Return the vertices to which the entries of a list belong."""
    is_numbered = not hasattr(graph, "is_directed") and all(
        isinstance(vertex, numbers.Integral) for vertex in vertices
    )
    # A list of arcs cannot mention an isolated vertex.
    if is_numbered and (0 in vertices or not vertices) and set(vertices) <= set(range(length)):
        return list(range(length))
    if length != len(vertices):
        raise ValueError(
            f"netflow has {length} entries, but the graph has {len(vertices)} vertices"
        )
    try:
        ascending = sorted(vertices)
    except TypeError:
        if not hasattr(graph, "nodes"):
            warn(
                f"the vertices cannot be sorted, so the list netflow is read in the order "
                f"{brief(vertices)}; to settle it, give netflow as a dictionary"
            )
        return vertices
    # NetworkX promises the order of its nodes, and Sage promises none.
    order, other = (vertices, ascending) if hasattr(graph, "nodes") else (ascending, vertices)
    if order != other and not is_numbered:
        warn(
            f"the list netflow is read in the order {brief(order)} of the vertices, "
            f"not in the order {brief(other)}; to settle it, give netflow as a dictionary"
        )
    return order


def _bounds(upper_bounds: Any, edges: list[tuple[Any, ...]]) -> list[Exact | None]:
    # A column of a frame of arcs has no labels of its own.
    is_column = series_labels(upper_bounds) == list(range(len(edges)))
    if hasattr(upper_bounds, "keys") and not is_column:
        return _bounds_by_arc(upper_bounds, edges)
    if not is_sequence(upper_bounds):
        return [bound(upper_bounds, "upper_bounds")] * len(edges)
    values = ordered_items(upper_bounds, "upper_bounds")
    if len(values) != len(edges):
        raise ValueError(
            f"upper_bounds has {len(values)} entries, but the graph has {len(edges)} arcs"
        )
    return [
        bound(value, f"the bound on the arc {brief(edge[:2])}")
        for value, edge in zip(values, edges, strict=True)
    ]


def _bounds_by_arc(upper_bounds: Any, edges: list[tuple[Any, ...]]) -> list[Exact | None]:
    """A pair bounds each of its parallel arcs, and a triple the one with that label or key."""
    parallel: dict[Any, list[int]] = {}
    for k, edge in enumerate(edges):
        parallel.setdefault(edge[:2], []).append(k)
    bounds: dict[int, Exact | None] = {}
    for key, value in upper_bounds.items():
        candidates = parallel.get(key[:2], ()) if isinstance(key, tuple) else ()
        named = [k for k in candidates if len(key) == 2 or edges[k] == key]
        if not named:
            raise ValueError(f"upper_bounds names {brief(key)}, which is not an arc of the graph")
        if not bounds.keys().isdisjoint(named):
            raise ValueError(f"upper_bounds names an arc {brief(key[:2])} twice")
        bounds |= dict.fromkeys(named, bound(value, f"the bound on the arc {brief(key)}"))
    return [bounds.get(k) for k in range(len(edges))]
