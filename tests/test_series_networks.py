"""Networks by the series engine."""

import itertools
import math
from collections import Counter
from random import Random

import cases
import pytest
from polytope_cases import computed
from published import published
from series_cases import enumerated, first_block, planned, value

from sage_birkhoff.engines import dispatch
from sage_birkhoff.engines.interpolation import ehrhart_ring
from sage_birkhoff.engines.series import SeriesEngine
from sage_birkhoff.engines.series.methods import methods, volume_methods
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.network import Network

KINDS = [{}, {"bounded": 0.5}, {"bounded": 0.8, "cycles": True}]


def random_block(seed, **options):
    return first_block(seed, lambda key: Network(*cases.network(key, **options)))


def complete(netflow):
    return Network(tuple(netflow), tuple(itertools.combinations(range(len(netflow)), 2)))


def interpolated(block):
    counts = [(t, enumerated(block, t)) for t in range(block.cycle_rank + 1)]
    return ehrhart_ring().lagrange_polynomial(counts)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(30))
def test_counts_equal_enumeration(seed, kind):
    block = random_block(seed, vertices=(3, 7), rank=(2, 7), **kind)
    assert {value(method, 1) for method in methods(block)} == {enumerated(block, 1)}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_dilates_interiors_and_polynomials(seed, kind):
    block = random_block(seed, **kind)
    for t in (3, -1, -2, -4):
        assert {value(method, t) for method in methods(block)} == {enumerated(block, t)}
    assert planned(block, "ehrhart_polynomial") == interpolated(block)


@pytest.mark.parametrize("seed", range(25))
def test_lidskii_volumes_equal_interpolated_enumeration(seed):
    def single_source_and_sink(key):
        arcs = [sorted(arc) for arc in cases.network(key, vertices=(5, 5), rank=(3, 5))[1]]
        flow = 1 + seed % 2
        return Network((flow, 0, 0, 0, -flow), tuple(map(tuple, arcs)))

    block = first_block(seed, single_source_and_sink, lambda block: block.cycle_rank > 1)
    expected = interpolated(block).leading_coefficient() * math.factorial(block.cycle_rank)
    assert {value(method, 1) for method in volume_methods(block)} == {expected}
    assert planned(block.primitive()[1], "count") == enumerated(block.primitive()[1], 1)


@pytest.mark.parametrize(
    "network",
    [
        complete((1, 1, 0, -2)),
        complete((2, 0, -1, -1)),
        Network((2, 0, -2), ((0, 1), (0, 1), (1, 2), (0, 2)), (1, None, None, None)),
    ],
)
def test_other_volumes_do_not_take_that_shortcut(network):
    assert planned(network, "volume") == interpolated(network).leading_coefficient()


@pytest.mark.parametrize(
    "entry",
    [entry for entry in published("flow_count") if max(entry["netflow"]) < 200],
    ids=lambda entry: entry["value"][:12],
)
def test_published_counts(entry):
    assert computed(complete(entry["netflow"]), "count", "series") == int(entry["value"])


@pytest.mark.parametrize("n", range(3, 18))
def test_chan_robbins_yuen_volumes_are_products_of_catalan_numbers(n):
    network = complete((1, *[0] * (n - 2), -1))
    expected = math.prod(math.comb(2 * k, k) // (k + 1) for k in range(n - 2))
    assert computed(network, "volume", "series") * math.factorial(network.cycle_rank) == expected


def test_paths_through_a_long_strip_are_counted_by_fibonacci_numbers():
    n = 1500
    arcs = tuple((v, v + step) for v in range(n) for step in (1, 2) if v + step < n)
    before, paths = 0, 1
    for _ in range(n - 1):
        before, paths = paths, before + paths
    strip = Network((1, *[0] * (n - 2), -1), arcs)
    assert planned(strip, "count") == value(next(methods(strip)), 1) == paths


def test_a_small_flow_through_a_tangled_network_is_swept_along_its_arcs():
    random, n = Random(1), 100
    arcs = [(v, v + 1) for v in range(n - 1)] + [
        sorted(random.sample(range(n), 2)) for _ in range(n)
    ]
    network = Network((2, *[0] * (n - 2), -2), arcs)
    forecast, run = SeriesEngine().plan(network, "count", Settings(threads=1))
    assert forecast.seconds < 1
    # Move whichever of the two units is behind, or both if they are at one vertex.
    heads = [[head for tail, head in arcs if tail == v] for v in range(n)]
    ways = Counter({(0, 0): 1})
    for v, w in itertools.combinations_with_replacement(range(n), 2):
        both = itertools.combinations_with_replacement(heads[v], 2)
        for pair in both if v == w else ((head, w) for head in heads[v]):
            ways[tuple(sorted(pair))] += ways[v, w]
    assert run() == ways[n - 1, n - 1]


def test_rows_that_end_in_parallel_arcs_may_have_changed_places():
    network = Network((4, 2, -6), ((0, 1), (0, 2), (0, 2), (1, 2), (1, 2)))
    assert {value(method, 1) for method in methods(network)} == {enumerated(network, 1)}


def test_many_parallel_arcs():
    network = Network((7, 3, -10), ((0, 1),) * 20 + ((1, 2),) * 30 + ((0, 2),) * 40)
    expected = sum(
        math.comb(k + 19, 19) * math.comb(k + 3 + 29, 29) * math.comb(7 - k + 39, 39)
        for k in range(8)
    )
    assert {value(method, 1) for method in methods(network)} == {expected}


@pytest.mark.parametrize("netflow", [(10**6 + 1,) + (10**6,) * 7, (10**50, 1, 1, 1), (9,) * 60])
def test_hopeless_networks_have_a_huge_forecast(netflow):
    network = complete((*netflow, -sum(netflow)))
    assert dispatch.estimate(network, "count", Settings("series")).seconds > 1e7


def test_a_large_network_with_long_arcs_has_an_infinite_forecast():
    n = 4000
    arcs = [(v, v + 1) for v in range(n - 1)] + [(v, n - 1 - v) for v in range(n // 2 - 1)]
    network = Network((2, *[0] * (n - 2), -2), arcs + [(v, v + n // 3) for v in range(n // 2)])
    assert SeriesEngine().plan(network, "count", Settings()).cost == (math.inf, math.inf)


def test_large_supplies_are_planned_later_than_small_ones():
    small, large = (complete((k, k, k, -3 * k)) for k in (1, 10**4))
    assert SeriesEngine().planning_seconds(large, "count") > 5 * SeriesEngine().planning_seconds(
        small, "count"
    )
