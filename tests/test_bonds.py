"""The recursion over bonds as part of the engine 'residue'."""

import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, product
from math import factorial, inf, prod
from multiprocessing import get_context

import cases
import psutil
import pytest
from enumeration import count_flows
from plain_bonds import plain_flows
from polytope_cases import computed
from published import published

from sage_birkhoff.engines import counting, dispatch
from sage_birkhoff.engines.residue import ResidueEngine, bonds, engine
from sage_birkhoff.engines.residue.bonds import BondsJob
from sage_birkhoff.engines.residue.bonds_schedule import schedule
from sage_birkhoff.engines.residue.schur import SchurJob
from sage_birkhoff.errors import MemoryLimitError, TimeLimitError, TooLargeError
from sage_birkhoff.modular.job import Pair
from sage_birkhoff.modular.primes import first_primes
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.table import Table

PRIMES = first_primes(16)
QUANTITIES = ("count", "volume", "ehrhart_polynomial")


def complete(netflow):
    return Network(netflow, combinations(range(len(netflow)), 2))


def margins(table):
    return tuple(map(sum, table)), tuple(map(sum, zip(*table, strict=True)))


def support(table):
    cells = product(range(len(table)), range(len(table[0])))
    return Table(*margins(table), [(i, j) for i, j in cells if not table[i][j]])


FACES = {e["name"]: e for e in published("face_count_modulo") if "table" in e}
FLOWS = {e["complete_graph"]: e for e in published("flow_count_modulo")}
MEDIUM = complete(FLOWS[12]["netflow"])


def medium_count(count):
    return count % FLOWS[12]["prime"] == int(FLOWS[12]["value"])


def seeded_network(seed, flows):
    bounded = 0.4 * (seed % 2)
    return Network(*cases.network(seed, (2, 6), (1, 5), flows, bounded, cycles=True))


@pytest.mark.parametrize("seed", range(60))
def test_counts_and_polynomials_equal_enumeration(seed):
    supplies, arcs, bounds = cases.network(seed, bounded=0.4 * (seed % 2), cycles=True)
    network = Network(supplies, arcs, bounds)
    assert computed(network, "count", "residue") == count_flows(supplies, arcs, bounds)
    polynomial, double = computed(network, "ehrhart_polynomial", "residue"), network.scaled(2)
    assert polynomial(2) == count_flows(double.supplies, arcs, double.bounds)
    assert computed(network, "volume", "residue") == polynomial.leading_coefficient()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("other", "flows"),
    [
        ("symbolic", (1, 2, 10**20)),
        ("series", (1, 2)),
        ("brion", (1, 2, 10**20)),
        pytest.param("latte", (1, 2, 1000), marks=pytest.mark.latte),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_engines_agree(other, flows, seed):
    network = seeded_network(seed, flows)
    for quantity in QUANTITIES:
        assert computed(network, quantity, "residue") == computed(network, quantity, other)


@pytest.mark.parametrize("seed", range(20))
def test_both_methods_agree_on_tables_with_zeros(seed):
    entries = [(1, 2), range(1, 10**9)][seed % 2]
    rows, columns, zeros = cases.table(seed, [(4, 4), (4, 5), (5, 4)], entries, density=0.15)
    (block,) = Table(rows, columns, zeros).blocks
    pairs = [Pair(t, PRIMES[t]) for t in range(1, 6)]
    by_bonds, by_schur = (
        job(block).residues(pairs, 1, 2**32, None) for job in (BondsJob, SchurJob)
    )
    assert by_bonds == by_schur


@pytest.mark.parametrize("seed", range(10))
def test_a_negative_point_counts_the_interior(seed):
    supplies, arcs, bounds = cases.network(seed, flows=(1, 2), bounded=0.3)
    residues = BondsJob(Network(supplies, arcs, bounds)).residues(
        [Pair(-1, PRIMES[0])], 1, 2**32, None
    )
    assert residues == [count_flows(supplies, arcs, bounds, interior=True)]


def test_supplies_of_a_thousand_digits():
    network = complete([10**1000 + 3, 7, -(10**1000), -10])
    count = int(computed(network, "count", "residue"))
    assert count == plain_flows(network.supplies, network.arcs, 1)


def test_published_counts_and_volumes_on_complete_graphs():
    for entry in published("flow_count"):
        if entry["complete_graph"] <= 17:
            assert computed(complete(entry["netflow"]), "count", "residue") == int(entry["value"])
    for entry in published("flow_count_modulo"):
        count = computed(complete(entry["netflow"]), "count", "residue")
        assert count % entry["prime"] == int(entry["value"])
    for entry in published("flow_normalized_volume"):
        network = complete(entry["netflow"])
        volume = computed(network, "volume", "residue")
        assert volume * factorial(network.dimension) == int(entry["value"])


@pytest.mark.parametrize(
    "name",
    [
        "scattered 6x6, 18 cells",
        "scattered 10x10, 26 cells",
        "scattered 8x8, 28 cells",
        "scattered 12x12, 36 cells",
        "triangular 8",
        "tridiagonal 20",
        "no diagonal 7",
    ],
)
def test_reference_counts_of_faces(name):
    entry = FACES[name]
    count = computed(support(entry["table"]), "count", "residue")
    assert count % entry["prime"] == int(entry["value"])


def test_a_reference_count_with_a_bound_on_each_cell():
    entry = published("bounded_table_count_modulo")[0]
    table = Table(*margins(entry["table"]), bounds=sum(map(tuple, entry["upper_bounds"]), ()))
    assert computed(table, "count", "residue") % entry["prime"] == int(entry["value"])


@pytest.mark.parametrize("entry", published("birkhoff_mean"), ids=lambda entry: entry["value"])
def test_parallel_arcs_integrate_monomials(entry):
    n, monomial = entry["n"], entry["monomial"]
    table = Table((1,) * n, (1,) * n)
    copies = [(i, n + j) for i, j, power in monomial for _ in range(power)]
    network = Network(table.supplies, (*table.network.arcs, *copies))
    integral = computed(network, "volume", "residue") * prod(factorial(k) for *_, k in monomial)
    assert str(integral / computed(table, "volume", "residue")) == str(Fraction(entry["value"]))


@pytest.mark.parametrize(
    ("block", "method"),
    [
        (Table((1,) * 8, (1,) * 8, [(i, i) for i in range(8)]), SchurJob),
        (Table((700,) * 3, (7,) * 300, [(0, 0), (1, 1)]), SchurJob),
        (support(FACES["no diagonal 7"]["table"]), BondsJob),
        (support(FACES["scattered 6x6, 24 cells"]["table"]), BondsJob),
    ],
)
def test_inclusion_and_exclusion_stays_where_it_wins(block, method, monkeypatch):
    monkeypatch.setattr(engine, "plan_of", recording(engine.plan_of))
    assert type(ResidueEngine().plan(block, "count", Settings()).run) is method


def recording(plan_of):
    return lambda job, *arguments: plan_of(job, *arguments)._replace(run=job)


@pytest.mark.parametrize("n", [24, 40, 200])
def test_a_hopeless_network_is_refused(n):
    network = complete([n - 1 - 2 * v for v in range(n)])
    with pytest.raises((TimeLimitError, MemoryLimitError)):
        computed(network, "count", "residue")


def test_the_planner_gives_way_to_a_quicker_rival():
    block = support(FACES["no diagonal 7"]["table"]).network
    seconds = ResidueEngine().plan(block, "count", Settings()).cost.seconds
    assert (
        ResidueEngine().plan(block, "count", Settings(), rival=4 * seconds).cost.seconds
        < 4 * seconds
    )
    plan = ResidueEngine().plan(block, "count", Settings(), rival=seconds / 100)
    assert plan.cost.seconds > seconds / 100


def test_a_refusal_names_the_memory_if_only_that_is_lacking():
    # Inclusion and exclusion would fit, but take too long.
    table = support(FACES["no diagonal 7"]["table"])
    with pytest.raises(MemoryLimitError):
        computed(table, "count", "residue", memory_limit=11_500_000, time_limit=10)


def test_a_network_past_the_limits_is_declined():
    cycle = Network([5, *[0] * 255, -5], [(v, v + 1) for v in range(256)] + [(0, 256)])
    with pytest.raises(TooLargeError, match="'residue' does not take"):
        computed(cycle, "count", "residue")


def test_a_run_completes_a_plan_that_the_forecast_only_sampled(monkeypatch):
    monkeypatch.setattr(bonds, "_LONGEST_SEARCH", 1e-4)
    job = BondsJob(MEDIUM)
    job.forecast(1, Settings())
    assert not job._recursion.complete
    with pytest.raises(MemoryError, match="plan of the recursion over bonds does not fit"):
        job.residues([Pair(1, PRIMES[0])], 1, 10_000, None)
    assert medium_count(*job.residues([Pair(1, PRIMES[0])], 1, 2**32, None))


def test_a_long_run_is_planned_again_once(monkeypatch):
    monkeypatch.setattr(bonds, "_LONG_RUN", 0)
    job, plans = BondsJob(MEDIUM), []
    job.forecast(1, Settings())
    for _ in range(3):
        plans.append(job._recursion)
        assert medium_count(*job.residues([Pair(1, PRIMES[0])], 1, 2**32, None))
    assert plans[0] is not plans[1] is plans[2]


@pytest.mark.parametrize(
    ("block", "volume"),
    [
        (MEDIUM, False),
        (support(FACES["triangular 8"]["table"]), False),
        (support(FACES["scattered 8x8, 28 cells"]["table"]), True),
        (Table((1,) * 6, (1,) * 6, [(0, 0)]), True),
        (complete([1] * 15 + [-15]), False),
    ],
)
def test_the_memory_forecast_is_right_within_a_factor_of_2(block, volume):
    job = BondsJob(block, volume)
    forecast = job.forecast(4, Settings(threads=1)).bytes
    options = schedule(job._recursion.cost, 4, 1, inf)._asdict()
    del options["seconds"], options["bytes"]
    pairs = [Pair(1, prime) for prime in PRIMES[:4]]
    used = job._recursion.evaluate(pairs, **options, memory=2**32, report=None)["peak_bytes"]
    assert used / 2 < forecast < used * 2


def test_a_tight_memory_limit_narrows_the_vectors():
    roomy = dispatch.estimate(MEDIUM, "count", Settings(engine="residue", threads=1))
    assert medium_count(computed(MEDIUM, "count", "residue", memory_limit=int(roomy.bytes * 0.6)))
    with pytest.raises(MemoryLimitError):
        computed(MEDIUM, "count", "residue", memory_limit=100_000)


def test_a_run_that_outgrows_its_forecast_is_repeated_in_less_memory(monkeypatch):
    job, pairs = BondsJob(MEDIUM), [Pair(1, PRIMES[0])] * 4
    limit, widths = int(job.forecast(4, Settings(threads=1)).bytes * 0.7), []

    def hopeful(cost, lanes, threads, memory):
        run = schedule(cost, lanes, threads, inf if memory == limit else memory)
        widths.append(run.width)
        return run

    monkeypatch.setattr(bonds, "schedule", hopeful)
    assert all(map(medium_count, job.residues(pairs, 1, limit, None)))
    assert widths[-1] < widths[0]


@pytest.mark.parametrize("threads", [1, 3])
def test_progress_grows_and_ctrl_c_leaves_no_thread(threads):
    fractions, before = [], psutil.Process().num_threads()

    def report(fraction):
        fractions.append(fraction)
        if len(set(fractions)) == 4:
            signal.raise_signal(signal.SIGINT)

    pairs = [Pair(t, PRIMES[0]) for t in range(1, 2000)]
    with pytest.raises(KeyboardInterrupt):
        BondsJob(MEDIUM).residues(pairs, threads, 2**32, report)
    assert fractions == sorted(fractions)
    assert 0 < fractions[-1] < 0.9
    assert psutil.Process().num_threads() <= before


def test_an_alarm_stops_the_planner():
    from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

    job = BondsJob(complete([29 - 2 * v for v in range(30)]))
    alarm(0.05)
    try:
        with pytest.raises(AlarmInterrupt):
            job.residues([Pair(1, PRIMES[0])], 1, 2**32, None)
    finally:
        cancel_alarm()


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_a_checkpoint_spares_the_second_run(quantity, tmp_path, monkeypatch):
    network = complete([763, 41, -227, -89, -488])
    expected = computed(network, quantity, "symbolic")
    assert computed(network, quantity, "residue", checkpoint=tmp_path) == expected
    monkeypatch.setattr(BondsJob, "residues", None)
    assert computed(network, quantity, "residue", checkpoint=tmp_path) == expected


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_an_executor_runs_the_units(kind, monkeypatch):
    monkeypatch.setattr(counting, "_SHORTEST_UNIT", 0)
    assert len(BondsJob(MEDIUM).units([Pair(1, p) for p in first_primes(19)], 1, 2**32)) > 1
    if kind == "threads":
        executor = ThreadPoolExecutor(2)
    else:
        executor = ProcessPoolExecutor(2, get_context("spawn"))
    with executor:
        assert medium_count(computed(MEDIUM, "count", "residue", executor=executor))


def test_a_planned_job_is_pickled_without_its_plan():
    job = BondsJob(MEDIUM)
    job.forecast(1, Settings())
    copy = pickle.loads(pickle.dumps(job))
    assert medium_count(*copy.residues([Pair(1, PRIMES[0])], 1, 2**32, None))
