"""Tables with upper bounds by the series engine."""

import itertools
import math
import pickle
import random

import pytest
from enumeration import count_tables
from polytope_cases import computed
from published import published
from series_cases import enumerated, face_sweep, first_block, planned, value

from sage_birkhoff.engines import dispatch
from sage_birkhoff.engines.interpolation import ehrhart_ring
from sage_birkhoff.engines.series.binary_sweep import BinarySweep, best_form
from sage_birkhoff.engines.series.face_sweep import FaceSweep
from sage_birkhoff.engines.series.methods import methods
from sage_birkhoff.engines.series.partition_sweep import BoundedPartitionSweep
from sage_birkhoff.kernel import _series
from sage_birkhoff.modular.job import Pair
from sage_birkhoff.modular.primes import first_primes
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

GIGABYTE = 10**9
COUNTS = published("bounded_table_count")
NAMED = {entry["name"]: entry for entry in COUNTS if "name" in entry}


def table_of(entry):
    return Table(entry["rows"], entry["columns"], bounds=entry["upper_bound"])


def bounded_block(seed, sides, choices, density=0):
    """Return a block of a table whose cells have bounds drawn from ``choices``."""

    def table(key):
        generator = random.Random(key)
        height, width = (generator.randint(*side) for side in sides)
        cells = list(itertools.product(range(height), range(width)))
        zeros = {cell for cell in cells if generator.random() < density}
        bounds = [generator.choice(choices) for _ in cells]
        rows, columns = [0] * height, [0] * width
        for (i, j), bound in zip(cells, bounds, strict=True):
            entry = 0 if (i, j) in zeros else generator.randint(0, bound or 2)
            rows[i] += entry
            columns[j] += entry
        return Table(rows, columns, zeros, choices[0] if len(choices) == 1 else tuple(bounds))

    return first_block(seed, table, lambda block: block.bounds is not None)


def zero_diagonal(margins, bound=1):
    return Table(margins, margins, {(i, i) for i in range(len(margins))}, bound)


KINDS = [([1], 0), ([2], 0), ([5], 0), ([1], 0.2), ([1, 2, 4, None], 0), ([1, 3, 5, None], 0.2)]
SMALL_KINDS = [([1], 0), ([2], 0), ([1], 0.2), ([1, 2, None], 0), ([1, 2, None], 0.2)]


@pytest.mark.parametrize(("choices", "density"), KINDS)
@pytest.mark.parametrize("seed", range(12))
def test_methods_equal_enumeration(seed, choices, density):
    block = bounded_block(seed, [(3, 5), (3, 3)], choices, density)
    assert {value(method, 1) for method in methods(block, dilates=False)} == {enumerated(block, 1)}


@pytest.mark.parametrize(("choices", "density"), SMALL_KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_dilates_and_their_interiors(seed, choices, density):
    block = bounded_block(seed, [(3, 4), (3, 3)], choices, density)
    for t in (2, -1, -2, -3):
        assert {value(method, t) for method in methods(block)} == {enumerated(block, t)}


@pytest.mark.parametrize(
    ("sides", "choices", "density"),
    [
        *(([(3, 3), (3, 3)], *kind) for kind in SMALL_KINDS),
        *(([(2, 2), (3, 4)], choices, 0) for choices in ([2], [1, 3, None])),
        *(([(3, 4), (2, 2)], choices, 0) for choices in ([3], [1, 2, None])),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_polynomials_equal_interpolated_enumeration(seed, choices, density, sides):
    block = bounded_block(seed, sides, choices, density)
    counts = [(t, enumerated(block, t)) for t in range(block.cycle_rank + 1)]
    expected = ehrhart_ring().lagrange_polynomial(counts)
    assert planned(block, "ehrhart_polynomial") == expected
    assert planned(block, "volume") == expected.leading_coefficient()
    assert planned(block.scaled(10**20), "count") == expected(expected.base_ring()(10**20))


@pytest.mark.parametrize("entry", COUNTS, ids=lambda entry: entry["value"][:12])
def test_published_counts(entry):
    """The few that take seconds are checked by the benchmarks."""
    if dispatch.estimate(table_of(entry), "count", Settings("series", threads=1)).seconds > 0.6:
        pytest.skip("a benchmark")
    assert computed(table_of(entry), "count", "series") == int(entry["value"])


@pytest.mark.parametrize("bound", [1, 2])
@pytest.mark.parametrize("seed", range(5))
def test_methods_and_complements_agree_beyond_enumeration(seed, bound):
    block = bounded_block(seed, [(12 - 3 * bound,) * 2] * 2, [bound])
    rows = [bound * len(block.columns) - row for row in block.rows]
    columns = [bound * len(block.rows) - column for column in block.columns]
    every = [*methods(block, dilates=False), *methods(Table(rows, columns, bounds=bound))]
    assert {FaceSweep, BoundedPartitionSweep} <= set(map(type, every))
    assert len({value(method, 1) for method in every}) == 1


@pytest.mark.latte
def test_a_polynomial_equals_that_of_latte():
    table = Table((4, 5, 3), (3, 2, 4, 3), {(0, 1)}, (2, 1, 2, None, 1, 2, 3, 2, 2, 1, None, 1))
    expected = computed(table, "ehrhart_polynomial", "latte")
    assert expected.degree() == 5
    assert computed(table, "ehrhart_polynomial", "series") == expected


@pytest.mark.parametrize(
    ("n", "expected"), [(4, 9), (5, 216), (6, 7570), (7, 357435), (8, 22040361)]
)
def test_two_regular_digraphs(n, expected):
    """https://oeis.org/A007107"""
    assert computed(zero_diagonal((2,) * n), "count", "series") == expected


def test_a_zero_diagonal_and_its_complement():
    few, many = (computed(zero_diagonal((k,) * 12), "count", "series") for k in (2, 9))
    assert few == many > 10**14


@pytest.mark.parametrize("bound", [1, 2, None])
@pytest.mark.parametrize("seed", range(8))
def test_a_zero_diagonal_with_some_equal_margins(seed, bound):
    """Rows change places only together with columns of equal sums."""
    generator = random.Random(seed)
    columns = [generator.randint(1, 2 + seed % 2) for _ in range(6)]
    rows = generator.sample(columns, 6)
    table = Table(rows, columns, {(i, i) for i in range(6 - seed % 3)}, bound)
    assert value(face_sweep(table), 1) == count_tables(rows, columns, table.zeros, bound)


def test_binary_states_of_many_words():
    # Two rows share 150 columns of one cell each, and 3 columns are full.
    rows, columns = [93, 63], [2] * 3 + [1] * 150
    assert _series.binary_key_words(rows) == 3
    (prime,) = first_primes(1)
    task = "binary", [(rows, columns, (), (), _series.NO_BOUND)], [(0, [prime], 1.0)]
    assert _series.residues(*task, 1, GIGABYTE, None) == [[math.comb(150, 60) % prime]]


@pytest.mark.parametrize("primes", [1, 2, 3, 7, 19])
def test_every_lane_width(primes):
    (entry,) = (e for e in COUNTS if e["rows"] == e["columns"] == [5] * 10)
    pairs = [Pair(1, prime) for prime in first_primes(primes)]
    every = list(methods(table_of(entry), dilates=False))
    assert set(map(type, every)) == {BinarySweep, BoundedPartitionSweep, FaceSweep}
    for method in every:
        residues = pickle.loads(pickle.dumps(method)).residues(pairs, 2, GIGABYTE, None)
        assert residues == [int(entry["value"]) % prime for _, prime in pairs]


def test_each_method_can_be_stopped_and_keeps_the_memory_limit():
    def stop(fraction):
        raise KeyboardInterrupt

    pairs = [Pair(1, prime) for prime in first_primes(4)]
    for method in methods(Table((11,) * 22, (11,) * 22, bounds=1), dilates=False):
        with pytest.raises(KeyboardInterrupt):
            method.residues(pairs, 2, GIGABYTE, stop)
        with pytest.raises(MemoryError, match="200,000 bytes"):
            method.residues(pairs, 2, 200_000, None)


def test_the_memory_forecast_for_the_lizards_is_right_within_a_factor_of_3():
    (block,) = table_of(NAMED["Manly's lizards"]).blocks
    method = BinarySweep(block, best_form(block))
    task = "binary", [method.terms(1)[0][1]], [(0, first_primes(1), 1.0)]
    forecast = int(method.work(1).bytes(1))
    assert _series.residues(*task, 1, 3 * forecast, None)
    with pytest.raises(MemoryError):
        _series.residues(*task, 1, forecast // 3, None)


def test_forecasts_see_that_many_rows_suit_the_sweep_over_partitions():
    (block,) = table_of(NAMED["Large example (binary)"]).blocks
    seconds = {type(method): method.work(1).seconds(16) for method in methods(block)}
    assert seconds[FaceSweep] > 20 * seconds[BoundedPartitionSweep]


@pytest.mark.parametrize(
    "table",
    [
        Table((30,) * 60, (30,) * 60, bounds=1),
        Table((10**400 + 1,) * 5, (10**400 + 1,) * 5, bounds=10**400 // 2),
        zero_diagonal((20,) * 50),
    ],
    ids=range(3),
)
@pytest.mark.parametrize("quantity", ["count", "volume"])
def test_hopeless_tables_have_a_huge_forecast(table, quantity):
    assert dispatch.estimate(table, quantity, Settings("series")).seconds > 1e7
