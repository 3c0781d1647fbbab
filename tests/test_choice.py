"""The choice of engine, the engines' agreement wherever it changes, and the refusals."""

import itertools
import math

import cases
import pytest

from sage_birkhoff import BirkhoffPolytope, FlowPolytope, TransportationPolytope
from sage_birkhoff.engines import choice, registry
from sage_birkhoff.engines.base import Engine, Estimate, Plan
from sage_birkhoff.engines.cost import Cost, require_feasible
from sage_birkhoff.engines.residue.bonds import BondsJob
from sage_birkhoff.engines.series.routes import Search
from sage_birkhoff.errors import MemoryLimitError, TimeLimitError, TooLargeError
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

MEMORY = 4 * 10**9
SETTINGS = Settings(threads=2, memory_limit=MEMORY)
QUANTITIES = ("count", "volume", "ehrhart_polynomial")


def growing_problems(seed, m, n, zero_count):
    """Yield the blocks of seeded tables whose entries grow step by step."""
    zeros = {(k, k) for k in range(zero_count)}
    for step in range(60):
        rows, columns, _ = cases.table(seed, [(m, n)], range(1, 1 + math.ceil(1.3**step)))
        yield from Table(rows, columns, zeros).blocks


def series_route(problem, quantity):
    plan = Search(2, MEMORY).best_route(problem, quantity)
    height = plan.method.margins.rows.total() if hasattr(plan.method, "margins") else None
    return type(plan.method), height, plan.stretches, plan.dilation == 1


def solved(name, problem, quantity):
    return registry.engine(name).plan(problem, quantity, SETTINGS).run()


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize(
    ("m", "n", "zero_count"),
    [(2, 5, 0), (2, 9, 0), (8, 2, 0), (3, 3, 0), (3, 6, 0), (4, 4, 0), (3, 4, 1), (4, 4, 3)],
)
def test_engines_agree_on_both_sides_of_every_threshold(m, n, zero_count, quantity):
    def route(problem):
        return choice.cheapest(problem, quantity, SETTINGS).forecast.engine, series_route(
            problem, quantity
        )

    problems = list(
        itertools.takewhile(
            lambda p: registry.engine("series").plan(p, quantity, SETTINGS).forecast.seconds < 0.05,
            growing_problems(f"{m} {n}", m, n, zero_count),
        )
    )
    tried = {problems[0], problems[-1]}
    for before, after in itertools.pairwise(problems):
        if route(before) != route(after):
            tried |= {before, after}
    for problem in tried:
        assert solved("series", problem, quantity) == solved("residue", problem, quantity), problem


@pytest.mark.parametrize("zeros", [frozenset(), frozenset({(0, 0), (1, 2)})])
def test_engines_agree_where_a_count_turns_to_the_polynomial(zeros):
    routes = set()
    for t in (1, 2, 3, 5, 10, 30, 100, 10**4, 10**20):
        problem = Table((2 * t, t, 2 * t, t), (t, t, t, 3 * t), zeros)
        routes.add(Search(2, MEMORY).best_route(problem, "count").dilation == 1)
        assert solved("series", problem, "count") == solved("residue", problem, "count")
    assert routes == {True, False}


def chan_robbins_yuen(n):
    return Table((1,) * n, (1,) * n, frozenset((i, j) for i in range(n) for j in range(i + 2, n)))


@pytest.mark.parametrize(
    ("problem", "quantity", "name"),
    [
        (Table((1,) * 10, (1,) * 10), "volume", "residue"),
        (Table((220, 215, 93, 64), (108, 286, 71, 127)), "count", "residue"),
        (Table((3,) * 30, (3,) * 30), "count", "series"),
        (Table(tuple(range(1, 14)), tuple(range(1, 14))), "count", "series"),
        (Table((410, 410), tuple(range(1, 41))), "ehrhart_polynomial", "series"),
        (chan_robbins_yuen(16), "volume", "series"),
    ],
)
def test_clear_cases_in_both_orientations(problem, quantity, name):
    for oriented in (problem, problem.transposed()):
        assert choice.cheapest(oriented, quantity, SETTINGS).forecast.engine == name


def test_the_leanest_engine_is_named_if_none_fits():
    problem = Table((1,) * 9, (1,) * 9)
    residue, series = (
        registry.engine(name).plan(problem, "volume", Settings(memory_limit=1)).forecast
        for name in ("residue", "series")
    )
    assert residue.bytes != series.bytes
    leanest = min(residue, series, key=lambda estimate: estimate.bytes)
    assert choice.cheapest(problem, "volume", Settings(memory_limit=1)).forecast == leanest


def test_a_lean_plan_that_would_never_end_does_not_hide_a_lack_of_memory():
    P = FlowPolytope(
        itertools.combinations(range(16), 2), [k * 10**6 + k**3 for k in range(15, -16, -2)]
    )
    assert P.estimate("count", "brion").bytes < 10**8
    assert P.estimate("count", memory_limit=10**8, time_limit=None).engine == "residue"


def test_a_sampled_forecast_does_not_beat_a_rival_by_itself(monkeypatch):
    # The sample promises a short run, but the search for an order of integration never ends.
    monkeypatch.setattr(BondsJob, "_searched_cost", lambda *_: (Cost(1e-4, 1), False))
    job = BondsJob(chan_robbins_yuen(6))
    assert job.forecast(4, SETTINGS).seconds == 1e-4
    assert job.forecast(4, SETTINGS, rival=5).seconds == math.inf


def test_refusals_give_the_forecast_and_the_way_around():
    estimate = Estimate("series", 3 * 86400, 5e9)
    with pytest.raises(MemoryError, match=r"5 GB of memory and 3 days.*4 GB.*raise memory_limit"):
        require_feasible(estimate, SETTINGS)
    with pytest.raises(TimeLimitError, match=r"5 GB of memory and 3 days.*1 day.*time_limit=None"):
        require_feasible(estimate, Settings(memory_limit=10**10))
    require_feasible(estimate, Settings(memory_limit=10**10, time_limit=math.inf))


def test_the_time_limit_can_be_lifted():
    with pytest.raises(TimeLimitError):
        BirkhoffPolytope(4).integral_points_count(time_limit=1e-9)
    assert BirkhoffPolytope(4).integral_points_count(time_limit=None) == 24


@pytest.mark.parametrize("engine", [None, "series"])
@pytest.mark.parametrize("n", [30, 10**6])
def test_large_volumes_are_refused_for_memory(n, engine):
    with pytest.raises(MemoryLimitError, match="of memory"):
        BirkhoffPolytope(n).volume(engine=engine or "auto")


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize(
    ("rows", "columns", "zeros"),
    [
        (range(1, 10001), range(1, 10001), ()),
        ([10**400 + k for k in range(30)], [10**400 + k for k in range(30)], ()),
        ([10**400 + k for k in range(30)], [10**400 + k for k in range(30)], [(0, 0)]),
        ([10**400 * 100 + 338350] * 2, [2 * (10**400 + k * k) for k in range(1, 101)], ()),
        ([50] * 600, [50] * 600, [(i, i) for i in range(600)]),
    ],
)
def test_absurd_problems_have_a_forecast_and_are_refused(rows, columns, zeros, quantity):
    problem = Table(tuple(rows), tuple(columns), frozenset(zeros))
    for name in ("residue", "series"):
        estimate = registry.engine(name).plan(problem, quantity, SETTINGS).forecast
        assert estimate.seconds > 86400 or estimate.bytes > MEMORY
    with pytest.raises(TooLargeError):
        require_feasible(choice.cheapest(problem, quantity, SETTINGS).forecast, SETTINGS)


def test_estimate_names_the_engine_that_runs(monkeypatch):
    ran = []

    def watch(name, planner):
        def plan(*arguments):
            found = planner(*arguments)
            return found and found._replace(run=lambda: ran.append(name) or found.run())

        monkeypatch.setattr(registry.engine(name), "plan", plan)

    for name in registry.CANDIDATES:
        watch(name, registry.engine(name).plan)
    polytopes = [
        3 * BirkhoffPolytope(30),
        TransportationPolytope([10**6 + 1] + [10**6] * 6, [10**6] * 6 + [10**6 + 1]),
    ]
    named = [P.estimate("count").engine for P in polytopes]
    assert ran == []
    for P in polytopes:
        P.integral_points_count()
    assert ran == named
    assert len(set(ran)) == 2


@pytest.mark.parametrize(
    ("polytope", "engine"),
    [
        (BirkhoffPolytope(10), "residue"),
        (BirkhoffPolytope(6, [(0, 0), (1, 2), (1, 3), (2, 1), (4, 4), (5, 0), (3, 5)]), "residue"),
        (BirkhoffPolytope(5), "brion"),
        (BirkhoffPolytope(7), "series"),
    ],
)
def test_more_memory_never_brings_a_refusal(polytope, engine):
    def forecast(limit):
        return polytope.estimate("ehrhart_polynomial", engine, threads=4, memory_limit=limit).bytes

    # Just below one schedule's needs, a leaner one must take over.
    least, limit = forecast(1), forecast(10**10)
    assert limit > least
    while limit > 1.01 * least:
        assert forecast(limit - 2) <= limit - 2
        limit = forecast(limit - 2)


def test_a_name_in_the_registry_is_a_candidate(monkeypatch):
    class Instant(Engine):
        def plan(self, block, quantity, settings, rival=math.inf):
            return Plan(Estimate("instant", 0, 0), lambda: 42)

    known = registry.engine
    monkeypatch.setattr(registry, "engine", lambda e: Instant() if e == "instant" else known(e))
    assert BirkhoffPolytope(4).integral_points_count() == 24
    monkeypatch.setattr(registry, "CANDIDATES", (*registry.CANDIDATES, "instant"))
    assert BirkhoffPolytope(4).integral_points_count() == 42
