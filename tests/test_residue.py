import subprocess
import sys
import textwrap
from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod
from random import Random

import cases
import psutil
import pytest
from enumeration import count_tables
from plain_recursion import plain_value
from published import published

from sage_birkhoff import BirkhoffPolytope, TransportationPolytope
from sage_birkhoff.engines.exclusion import Margin, most_terms, signed_terms
from sage_birkhoff.engines.residue import ResidueEngine, schur
from sage_birkhoff.engines.residue.schur_integral import Integral
from sage_birkhoff.engines.residue.schur_load import modelled_load, surveyed_load
from sage_birkhoff.engines.residue.schur_schedule import schedule
from sage_birkhoff.kernel import _residue
from sage_birkhoff.modular.job import Pair
from sage_birkhoff.modular.primes import first_primes
from sage_birkhoff.records.checks import independent_residue
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

PRIMES = first_primes(20)
POLYNOMIALS = {e["n"]: list(map(Fraction, e["value"])) for e in published("birkhoff_ehrhart")}


def integral_of(rows, columns, fold=True):
    return Integral.of(Counter(map(Margin, rows)), Counter(map(Margin, columns)), fold)


def run(integral, pairs, leading=False, **options):
    defaults = {"simd": "portable", "width": 1, "threads": 1, "vectors_at_once": 1, "memory": 2**32}
    return _residue.evaluate(
        integral.group_sizes,
        integral.sum_ranks(),
        integral.lanes(pairs),
        leading=leading,
        folded=integral.folded,
        **{"report": None, **defaults, **options},
    )


def modulo(value, prime):
    return value.numerator * pow(value.denominator, -1, prime) % prime


def published_value(n, t):
    return sum(coefficient * t**k for k, coefficient in enumerate(POLYNOMIALS[n]))


def seeded_margins(seed, most_lines=4, largest=None):
    """Small entries make ties between margins and between their sums common."""
    sizes = list(product(range(2, most_lines + 1), range(2, most_lines + 2)))
    entries = range(1, 2 + (largest or [1, 2, 10**18][seed % 3]))
    rows, columns, _ = cases.table(seed, sizes, entries)
    return tuple(rows), tuple(columns)


@pytest.mark.parametrize("seed", range(12))
def test_the_oracle_equals_enumeration(seed):
    rows, columns = seeded_margins(seed, most_lines=3, largest=1)
    assert plain_value(rows, columns, 1) == count_tables(rows, columns)


@pytest.mark.parametrize("seed", range(30))
def test_the_kernel_equals_the_plain_recursion(seed):
    rows, columns = seeded_margins(seed)
    integral = integral_of(rows, columns)
    widest = {"simd": _residue.simd_paths()[0], "width": 4}
    pairs = list(zip([1, 2, -3, 10**20], PRIMES, strict=False))
    expected = [plain_value(rows, columns, t) % prime for t, prime in pairs]
    assert run(integral, pairs, **widest)["residues"] == expected
    volume = plain_value(rows, columns)
    assert run(integral, pairs[:1], True, **widest)["residues"] == [modulo(volume, PRIMES[0])]


@pytest.mark.parametrize("prime", [67, 71, 101])
@pytest.mark.parametrize("fold", [False, True])
def test_small_primes_make_divisors_vanish_by_accident(prime, fold):
    pairs = [(t, prime) for t in range(prime)]
    expected = [int(published_value(7, t)) % prime for t in range(prime)]
    assert run(integral_of([1] * 7, [1] * 7, fold), pairs)["residues"] == expected


@pytest.mark.parametrize("n", range(2, 9))
def test_the_remainder_gives_the_volume_modulo_a_small_prime(n):
    margins, d = [0, 1, 2, 41, 82], (n - 1) ** 2
    outcome = run(integral_of([1] * n, [1] * n), [(t, 83) for t in margins], leading=True)
    assert outcome["residues"] == [modulo(POLYNOMIALS[n][d] * t**d, 83) for t in margins]


@pytest.mark.parametrize("simd", _residue.simd_paths())
def test_the_environment_selects_a_path(simd, monkeypatch):
    monkeypatch.setenv("SAGE_BIRKHOFF_SIMD", simd)
    assert schedule(modelled_load(integral_of([1] * 7, [1] * 7), False), 100, 1, 2**32).simd == simd
    polynomial = BirkhoffPolytope(7).ehrhart_polynomial(engine="residue")
    assert list(map(str, polynomial)) == list(map(str, POLYNOMIALS[7]))


def test_an_unknown_path_is_an_error(monkeypatch):
    monkeypatch.setenv("SAGE_BIRKHOFF_SIMD", "mmx")
    with pytest.raises(ValueError, match="SAGE_BIRKHOFF_SIMD is 'mmx'"):
        BirkhoffPolytope(5).volume(engine="residue")


@pytest.mark.parametrize(("threads", "vectors_at_once"), [(2, 1), (2, 2), (5, 2), (8, 1)])
@pytest.mark.parametrize("fold", [False, True])
def test_threads_share_one_vector_or_take_one_each(threads, vectors_at_once, fold):
    pairs = [(t, PRIMES[t]) for t in range(1, 10)]
    outcome = run(
        integral_of([1] * 8, [1] * 8, fold),
        pairs,
        width=4,
        threads=threads,
        vectors_at_once=vectors_at_once,
    )
    assert outcome["residues"] == [int(published_value(8, t)) % prime for t, prime in pairs]


@pytest.mark.parametrize("n", range(1, 9))
def test_the_independent_route_gives_the_published_values(n):
    prime, t, d = PRIMES[7], 987654321, (n - 1) ** 2
    expected = {t: int(published_value(n, t)), None: POLYNOMIALS[n][d] * factorial(d)}
    for point, value in expected.items():
        residue = independent_residue(n, point, prime, Settings())
        assert residue == (point, prime, value % prime, "second")


@pytest.mark.parametrize("seed", range(20))
def test_the_bounds_hold(seed):
    rows, columns = seeded_margins(seed, most_lines=3)
    d = (len(rows) - 1) * (len(columns) - 1)
    assert plain_value(rows, columns, 1) <= Table(rows, columns).count_bound()
    assert plain_value(rows, columns) * factorial(d) <= Table(rows, columns).volume_bound()


@pytest.mark.parametrize("seed", range(40))
def test_structural_zeros_equal_enumeration(seed):
    random = Random(seed)
    rows, columns = seeded_margins(seed, most_lines=3, largest=1)
    free = [(i, j) for i in range(len(rows)) for j in range(len(columns))]
    zeros = random.sample(free, random.randint(1, len(free) // 3))
    count = TransportationPolytope(rows, columns, zeros=zeros).integral_points_count("residue")
    assert count == count_tables(rows, columns, zeros)
    for block in Table(rows, columns, zeros).blocks:
        residues = schur.SchurJob(block).residues([Pair(1, PRIMES[0])], 1, 2**32, None)
        assert residues == [count_tables(block.rows, block.columns, block.zeros)]
        assert len(signed_terms(block)) <= most_terms(block)


def test_a_rectangle_of_zeros_is_not_expanded_subset_by_subset():
    # The first two rows each take one of the four free columns, and the others share the rest.
    zeros = frozenset((i, j) for i in range(2) for j in range(24))
    problem = Table((1, 1, 13, 13), (1,) * 28, zeros)
    assert len(signed_terms(problem)) <= most_terms(problem)
    total = 0
    for coefficient, sides in signed_terms(problem):
        rows, columns = ([a - less for a, less in side.elements()] for side in sides)
        if min(rows + columns) >= 0:
            total += coefficient * factorial(sum(rows)) // prod(map(factorial, rows + columns))
    assert total == 4 * 3 * comb(26, 13)


def test_the_zero_diagonal_needs_one_integral_for_each_number_of_zeros():
    problem = Table((1,) * 9, (1,) * 9, frozenset((i, i) for i in range(9)))
    assert len(signed_terms(problem)) == most_terms(problem) == 10


@pytest.mark.parametrize(
    ("rows", "columns", "leading"),
    [
        ([1] * 9, [1] * 9, True),
        ([1] * 9, [1] * 9, False),
        ([1011, 2203, 3109, 4001, 5303, 6007], [1601, 2309, 3203, 4111, 5101, 5309], False),
        ([40] * 4, [8] * 20, False),
        ([1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], True),
        ([1, 3, 9, 27, 81, 243], [2, 5, 11, 23, 47, 276], False),
    ],
)
def test_the_memory_forecast_is_right_within_a_factor_of_3(rows, columns, leading):
    integral = integral_of(rows, columns)
    plan = schedule(surveyed_load(integral, leading), 4, 1, 2**32)
    pairs = [(1 if leading else 1000, prime) for prime in PRIMES[:4]]
    used = run(integral, pairs, leading, simd=plan.simd, width=plan.width)["peak_bytes"]
    assert used / 3 < plan.bytes < used * 3


def test_a_tight_memory_limit_narrows_the_vectors():
    load = modelled_load(integral_of([1] * 9, [1] * 9), True)
    roomy = schedule(load, 8, 1, 2**32)
    limit = int(roomy.bytes / 2)
    assert schedule(load, 8, 1, limit).width < roomy.width
    volume = BirkhoffPolytope(9).volume("induced_rational", "residue", memory_limit=limit)
    assert str(volume) == str(POLYNOMIALS[9][-1])


def test_a_run_that_outgrows_its_forecast_is_repeated_in_less_memory(monkeypatch):
    integral, pairs = integral_of([1] * 8, [1] * 8), [Pair(3, prime) for prime in PRIMES[:4]]
    limit = run(integral, pairs, width=2)["peak_bytes"]
    monkeypatch.setattr(
        schur,
        "schedule",
        lambda *given: schedule(*given[:3], 2**32 if given[3] == limit else given[3]),
    )
    residues = schur.evaluate(integral, False, pairs, 1, limit, None)
    assert residues == [int(published_value(8, 3)) % prime for _, prime in pairs]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_exceeded_memory_limit_is_a_memory_error(threads):
    with pytest.raises(MemoryError, match="limit of 100,000 bytes"):
        run(integral_of([1] * 9, [1] * 9), [(1, PRIMES[0])], threads=threads, memory=100_000)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_a_failed_allocation_is_a_memory_error():
    script = """
        import resource
        import psutil
        from sage_birkhoff import BirkhoffPolytope
        BirkhoffPolytope(7).volume(engine="residue")
        limit = psutil.Process().memory_info().vms + 50_000_000
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        try:
            BirkhoffPolytope(14).volume(engine="residue", memory_limit=10**11)
        except MemoryError as error:
            print(error)
        print(BirkhoffPolytope(4).volume(engine="residue"))
    """
    output = subprocess.check_output([sys.executable, "-c", textwrap.dedent(script)], text=True)
    assert output.startswith("the residue kernel ran out of memory")
    assert output.endswith("176/2835\n")


@pytest.mark.parametrize("threads", [1, 3])
def test_an_alarm_frees_the_memory_and_leaves_no_thread(threads):
    from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

    process, polytope = psutil.Process(), BirkhoffPolytope(12)
    polytope.estimate("ehrhart_polynomial")
    before, size = {thread.id for thread in process.threads()}, process.memory_info().rss
    alarm(0.7)
    try:
        with pytest.raises(AlarmInterrupt):
            polytope.ehrhart_polynomial(engine="residue", threads=threads)
    finally:
        cancel_alarm()
    assert {thread.id for thread in process.threads()} <= before
    assert process.memory_info().rss < size + 40_000_000
    assert str(BirkhoffPolytope(8).volume("induced_rational", "residue")) == str(POLYNOMIALS[8][-1])


def test_progress_grows_to_the_end():
    fractions = []
    job = schur.SchurJob(Table((1,) * 9, (1,) * 9))
    job.residues([Pair(t, PRIMES[0]) for t in range(1, 200)], 2, 2**32, fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[0] < fractions[-1] == 1


@pytest.mark.parametrize(
    ("options", "prime", "message"),
    [
        ({"width": 3}, PRIMES[0], "no such vectors"),
        ({"vectors_at_once": 2}, PRIMES[0], "each vector needs a thread"),
        ({}, 13, "a prime is out of range"),
    ],
)
def test_the_kernel_rejects_malformed_requests(options, prime, message):
    with pytest.raises(ValueError, match=message):
        run(integral_of([1] * 4, [1] * 4), [(1, prime)], **options)


def test_huge_margins_follow_the_published_polynomial():
    t = 10**300 + 7
    problem = Table((t,) * 5, (t,) * 5)
    assert ResidueEngine().plan(problem, "count", Settings()).run() == published_value(5, t)
