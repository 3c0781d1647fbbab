"""The ways in which the Schur kernel takes a step: by rows, tables, sheets and tiles.

With one lane on a vector path, the steps that have tables go in batches. Each way can push its
results or pull them.
"""

from collections import Counter
from fractions import Fraction
from functools import cache

import pytest
from plain_recursion import plain_value
from published import published

from sage_birkhoff import BirkhoffPolytope
from sage_birkhoff.engines.exclusion import Margin
from sage_birkhoff.engines.residue.schur_integral import Integral
from sage_birkhoff.engines.residue.schur_load import modelled_load
from sage_birkhoff.engines.residue.schur_schedule import schedule
from sage_birkhoff.kernel import _residue
from sage_birkhoff.kernel.simd import simd_path
from sage_birkhoff.modular.primes import first_primes

PRIMES = first_primes(19)
NEVER = 2**60
BY_ROWS = {"steps_for_a_table": NEVER, "entries_for_sheets": NEVER, "entries_for_tiles": NEVER}
WAYS = {
    "rows": BY_ROWS,
    "tables": {**BY_ROWS, "steps_for_a_table": 0},
    "sheets": {**BY_ROWS, "entries_for_sheets": 0},
    "tiles": {**BY_ROWS, "entries_for_tiles": 0, "parts_for_tiles": 0},
    "both": {**BY_ROWS, "entries_for_sheets": 0, "entries_for_tiles": 100, "parts_for_tiles": 4},
}
ONE_PAIR_WAYS = ("sheets", "tiles", "both")
PUSH, PULL = {"sums_for_pulling": 0}, {"sums_for_pulling": 1}
TILE_PATHS = [simd for simd in _residue.simd_paths() if simd != "portable"]
PATHS = [
    (way, simd, width)
    for way in ("rows", "tables")
    for simd in _residue.simd_paths()
    for width in (1, 2, 4, 8, 16)
    if width <= _residue.most_lanes(simd)
] + [(way, simd, 1) for way in ONE_PAIR_WAYS for simd in TILE_PATHS]
WIDEST = [(way, _residue.simd_paths()[0], 4) for way in ("rows", "tables")]
WIDEST += [(way, simd, 1) for way in ("tables", *ONE_PAIR_WAYS) for simd in TILE_PATHS]
TABLES = [
    ((1,) * 5, (1,) * 5),
    ((1,) * 6, (1,) * 6),
    ((3, 3, 9, 4, 2), (2, 2, 7, 9, 1)),
    ((5,) * 4, (4,) * 5),
    ((4, 4, 4, 2, 2, 2), (9, 5, 3, 1)),
    ((5, 7), (1, 2, 4, 5)),
]
POLYNOMIALS = {e["n"]: list(map(Fraction, e["value"])) for e in published("birkhoff_ehrhart")}

cached_value = cache(plain_value)


def integral_of(rows, columns, fold=True):
    return Integral.of(Counter(map(Margin, rows)), Counter(map(Margin, columns)), fold)


def run(integral, pairs, leading, way, simd, width, **options):
    defaults = {"threads": 1, "vectors_at_once": 1, "memory": 2**32, "report": None}
    return _residue.evaluate(
        integral.group_sizes,
        integral.sum_ranks(),
        integral.lanes(pairs),
        leading=leading,
        folded=integral.folded,
        simd=simd,
        width=width,
        **{**defaults, **WAYS.get(way, {}), **options},
    )


def modulo(value, prime):
    return value.numerator * pow(value.denominator, -1, prime) % prime


def published_volume(n):
    return next(entry["value"] for entry in published("birkhoff_volume") if entry["n"] == n)


def birkhoff_residues(n, pairs, leading):
    terms = list(enumerate(POLYNOMIALS[n]))[-1 if leading else 0 :]
    return [modulo(sum(c * t**k for k, c in terms), prime) for t, prime in pairs]


@pytest.mark.parametrize(("way", "simd", "width"), PATHS)
@pytest.mark.parametrize("leading", [False, True])
def test_every_way_on_every_path_equals_the_plain_recursion(way, simd, width, leading):
    points = [None] if leading else [-2, 10**12]
    points = [points[i % len(points)] for i in range(width + 2)]
    pairs = [(t or 1, prime) for t, prime in zip(points, PRIMES, strict=False)]
    for rows, columns in TABLES:
        values = [Fraction(cached_value(rows, columns, t)) for t in points]
        for fold, order in [(True, PUSH), (False, PUSH), (False, PULL)]:
            integral = integral_of(rows, columns, fold)
            outcome = run(integral, pairs, leading, way, simd, width, **order)
            assert outcome["residues"] == list(map(modulo, values, PRIMES))


@pytest.mark.parametrize(("way", "simd", "width"), WIDEST)
@pytest.mark.parametrize("leading", [False, True])
@pytest.mark.parametrize("n", [7, 8, 9])
def test_several_full_tiles_give_the_published_values(way, simd, width, leading, n):
    # The first primes are the closest to overflow; the others have a large 2^32 modulo p.
    pairs = [(1, PRIMES[0]), (987654321, PRIMES[1]), (5, 1431655777), (3, 1073741827)]
    outcome = run(integral_of([1] * n, [1] * n), pairs, leading, way, simd, width, threads=2)
    assert outcome["residues"] == birkhoff_residues(n, pairs, leading)


@pytest.mark.parametrize(("way", "simd", "width"), WIDEST)
@pytest.mark.parametrize("leading", [False, True])
@pytest.mark.parametrize(("fold", "order"), [(True, PUSH), (False, PUSH), (False, PULL)])
def test_every_way_keeps_the_degrees_whose_divisors_vanish(way, simd, width, leading, fold, order):
    pairs = [(t, 67) for t in range(4 if leading else 67)]
    outcome = run(integral_of([1] * 7, [1] * 7, fold), pairs, leading, way, simd, width, **order)
    assert outcome["residues"] == birkhoff_residues(7, pairs, leading)


@pytest.mark.parametrize(("way", "simd", "width"), WIDEST[1:])
def test_the_thresholds_select_another_way(way, simd, width):
    integral, pairs = integral_of([1] * 7, [1] * 7), [(1, PRIMES[0])] * width
    by_rows = run(integral, pairs, True, "rows", simd, width)
    assert run(integral, pairs, True, way, simd, width)["peak_bytes"] > by_rows["peak_bytes"]


@pytest.mark.skipif("avx512" not in TILE_PATHS, reason="needs tiles of two sizes")
def test_forced_tiles_are_as_wide_as_their_path():
    integral, pairs = integral_of([1] * 8, [1] * 8), [(1, PRIMES[0])]
    wide, narrow = (run(integral, pairs, True, "tiles", simd, 1) for simd in ("avx512", "avx2"))
    assert wide["peak_bytes"] > narrow["peak_bytes"]


@pytest.mark.parametrize("simd", TILE_PATHS)
@pytest.mark.parametrize("leading", [False, True])
@pytest.mark.parametrize(
    ("m", "n"), [(2, 40), (3, 25), (25, 3), (4, 14), (5, 12), (7, 10), (11, 6)]
)
def test_sheets_equal_rows_where_one_side_is_much_longer(simd, leading, m, n):
    # The plain recursion is too slow here. Rows are held to it above, and have loops of their own.
    integral = integral_of([n] * (m - 1) + [2 * n], [m + 1] * n)
    pairs = [(10**9, PRIMES[0]), (7, 1073741827)]
    by_rows = run(integral, pairs, leading, "rows", "portable", 2)["residues"]
    assert all(by_rows)
    assert run(integral, pairs, leading, "sheets", simd, 1, threads=2)["residues"] == by_rows


@pytest.mark.parametrize("simd", _residue.simd_paths())
@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize("leading", [False, True])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("order", [PUSH, PULL])
def test_batches_and_shared_lifts_equal_the_plain_recursion(simd, width, leading, threads, order):
    # Distinct margins with ties. Modulo the small primes, some steps must leave their batch, and
    # some have a neighbour with several layers.
    rows, columns = (3, 5, 8, 13, 21), (1, 7, 9, 12, 21)
    primes = [PRIMES[0], 1073741827, 37, 53]
    value = Fraction(cached_value(rows, columns, None if leading else 1))
    integral, pairs = integral_of(rows, columns), [(1, prime) for prime in primes]
    outcome = run(integral, pairs, leading, "tables", simd, width, threads=threads, **order)
    assert outcome["residues"] == [modulo(value, prime) for prime in primes]


@pytest.mark.parametrize("simd", TILE_PATHS)
def test_distinct_margins_go_in_batches_by_default(simd):
    integral, pairs = integral_of(range(10, 16), (1, 2, 4, 8, 16, 44)), [(1, PRIMES[0])]
    batches, plain = (run(integral, pairs, False, None, path, 1) for path in (simd, "portable"))
    assert batches["peak_bytes"] > plain["peak_bytes"] + 10**4


def test_distinct_margins_pull_by_default_and_so_hold_less():
    rows, columns = [2**k + 200 for k in range(7)], [3**k + 50 for k in range(6)]
    integral = integral_of(rows, [*columns, sum(rows) - sum(columns)])
    pairs, simd = [(1, prime) for prime in PRIMES[:4]], simd_path()
    pulled, pushed = (run(integral, pairs, False, None, simd, 4, **each) for each in ({}, PUSH))
    assert pulled["residues"] == pushed["residues"]
    assert pulled["peak_bytes"] < 0.8 * pushed["peak_bytes"]


def test_tables_give_way_to_a_memory_limit():
    integral, pairs = integral_of([1] * 8, [1] * 8), [(2, PRIMES[0])]
    limit = 2 * run(integral, pairs, False, "rows", "portable", 1)["peak_bytes"]
    assert run(integral, pairs, False, "tables", "portable", 1)["peak_bytes"] > limit
    outcome = run(integral, pairs, False, "tables", "portable", 1, memory=limit)
    assert outcome["residues"] == birkhoff_residues(8, pairs, False)


@pytest.mark.parametrize("simd", _residue.simd_paths())
@pytest.mark.parametrize("spare", [1, 3])
def test_the_lanes_past_a_full_vector_keep_their_places(simd, spare):
    width = _residue.most_lanes(simd)
    pairs = list(enumerate(PRIMES[: width + spare], 1))
    integral = integral_of([1] * 9, [1] * 9)
    outcome = run(integral, pairs, False, None, simd, width, threads=2, vectors_at_once=2)
    assert outcome["residues"] == birkhoff_residues(9, pairs, False)


@pytest.mark.parametrize("simd", _residue.simd_paths())
@pytest.mark.parametrize("leading", [False, True])
def test_the_forecast_for_one_pair_is_enough_memory(simd, leading, monkeypatch):
    monkeypatch.setenv("SAGE_BIRKHOFF_SIMD", simd)
    integral = integral_of([1] * 10, [1] * 10)
    smallest = schedule(modelled_load(integral, leading), 16, 2, 1)
    assert (smallest.width, smallest.threads) == (1, 1)
    used = run(integral, [(3, PRIMES[0])], leading, None, simd, 1)["peak_bytes"]
    assert used < smallest.bytes < 2 * used


@pytest.mark.parametrize("leading", [False, True])
def test_half_as_much_again_has_room_for_a_second_thread(leading):
    load = modelled_load(integral_of([1] * 12, [1] * 12), leading)
    plan = schedule(load, 14, 2, 1.5 * schedule(load, 14, 2, 1).bytes)
    assert (plan.width, plan.threads) == (1, 2)


def test_a_volume_in_room_for_one_pair():
    polytope = BirkhoffPolytope(10)
    limit = int(polytope.estimate("volume", engine="residue", memory_limit=1).bytes) + 1
    assert str(polytope.volume(engine="residue", memory_limit=limit)) == published_volume(10)


@pytest.mark.skipif(simd_path() == "portable", reason="needs a path with sheets")
def test_a_limit_with_no_room_for_sheets_takes_the_portable_path():
    polytope = BirkhoffPolytope(10)
    limit = int(0.85 * polytope.estimate("volume", engine="residue", memory_limit=1).bytes)
    load = modelled_load(integral_of([1] * 10, [1] * 10), True)
    assert schedule(load, 8, 2, limit)[:3] == ("portable", 1, 1)
    assert str(polytope.volume(engine="residue", memory_limit=limit)) == published_volume(10)
