"""How the kernel's cost responds to threads, memory and the size of the margins."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from uuid import uuid4

import cases
from harness import Call, WrongAnswerError, computation, duration, factor, table, time_task

from sage_birkhoff import TransportationPolytope
from sage_birkhoff.engines.residue.schur import SchurJob
from sage_birkhoff.modular.job import Pair
from sage_birkhoff.modular.primes import first_primes
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.runtime.units import format_bytes, format_seconds
from sage_birkhoff.shapes.table import Table

LONGEST_RUN = 150
# Single runs vary by more than the threads lose.
ROUNDS = 3
LIMITS = {12: 1.7e9, 13: 5.7e9, 14: 19.7e9}


@dataclass(frozen=True)
class InStep:
    """A task that starts when its twin, which shares the folder, is ready too."""

    task: object
    folder: Path

    def prepare(self):
        try:
            self.task.prepare()
        finally:
            (self.folder / uuid4().hex).touch()
        while len(list(self.folder.iterdir())) < 2:
            time.sleep(0.001)

    def run(self):
        return self.task.run()


def one_process(bench, case, **options):
    timing = time_task(f"{case.name} {options}", computation(case, engine="residue", **options))
    if timing.status != "ok":
        raise RuntimeError(f"{case.name} {options}: {timing}")
    bench.check(case, "residue", timing.value)
    return timing.seconds


def two_processes(bench, case, **options):
    """Return the mean time of two one-thread processes that compute ``case`` side by side."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        task = InStep(computation(case, engine="residue", threads=1, **options), Path(folder))
        timings = list(pool.map(time_task, [f"{case.name} beside its twin"] * 2, [task] * 2))
    for timing in timings:
        bench.check(case, "residue", timing.value)
    return sum(timing.seconds for timing in timings) / 2


def forecast(case, **options):
    polytope = TransportationPolytope(case.rows, case.columns)
    return polytope.estimate(case.quantity, engine="residue", **options)


def tight_memory(case):
    """Return a ``memory_limit`` that has room for one smallest work unit, but not for two."""
    return int(1.5 * forecast(case, memory_limit=1).bytes)


def threads_section(bench):
    large, wide = (cases.volume(8), None) if bench.quick else (cases.volume(11), cases.ehrhart(10))
    rows = []
    for case, limit in [(wide, None), (large, None), (large, tight_memory(large))]:
        if case is None:
            continue
        rounds = [
            (
                one_process(bench, case, threads=1, memory_limit=limit),
                one_process(bench, case, threads=2, memory_limit=limit),
                two_processes(bench, case, memory_limit=limit),
            )
            for _ in range(1 if bench.quick else ROUNDS)
        ]
        one, two, pair = map(median, zip(*rounds, strict=True))
        by_threads, by_processes = one / two, 2 * one / pair
        memory = format_bytes(limit) if limit else "none"
        gains = (factor(by_threads), factor(by_processes))
        rows.append((case.name, memory, *map(duration, (one, two, pair)), *gains))
    times = ("1 thread", "2 threads", "each of 2 processes")
    gains = ("gain of threads", "gain of processes")
    return table(("case", "memory limit", *times, *gains), rows)


def memory_section(bench):
    rows = []
    for n, limit in ({9: 1e9, 15: 20e9} if bench.quick else LIMITS).items():
        case = cases.volume(n)
        expected = forecast(case, memory_limit=int(limit))
        cells = ("not run", "-")
        if expected.seconds <= (1800 if bench.long else LONGEST_RUN):
            timing = bench.time(case, memory_limit=int(limit))
            cells = (timing, format_bytes(timing.peak_bytes) if timing.peak_bytes else "-")
        prediction = f"{format_bytes(expected.bytes)}, {format_seconds(expected.seconds)}"
        rows.append((case.name, format_bytes(limit), prediction, *cells))
    return table(("case", "memory limit", "forecast", "time", "peak of the process"), rows)


def one_pair_section(bench):
    problems = [cases.volume(11), cases.volume(12), cases.ehrhart(10)]
    if bench.long:
        problems.append(cases.ehrhart(11))
    rows = []
    for case in [cases.volume(9)] if bench.quick else problems:
        limit = tight_memory(case)
        free, tight = (one_process(bench, case, memory_limit=each) for each in (None, limit))
        times = (duration(free), duration(tight), factor(tight / free))
        rows.append((case.name, format_bytes(limit), *times))
    return table(("case", "memory limit", "without the limit", "with it", "ratio"), rows)


def residues(case, primes):
    """Return the value of ``case`` at t = 1 modulo so many primes."""
    job = SchurJob(Table(case.rows, case.columns), volume=case.quantity == "volume")
    pairs = [Pair(1, prime) for prime in first_primes(primes)]
    settings = Settings()
    return job.residues(pairs, settings.usable_threads(), settings.usable_memory(), None)


def idle_lanes_section(bench):
    problems = [cases.volume(11), cases.semi_magic(11, 1000), cases.distinct_margins(7, 5)]
    rows = []
    for case in [cases.volume(9)] if bench.quick else problems:
        times, values = {16: [], 17: []}, set()
        # The two alternate, as the machine drifts by more than they differ.
        for primes in [16, 17] * (1 if bench.quick else 3 * ROUNDS):
            task = Call(residues, (case, primes), (cases.volume(3), 1))
            timing = time_task(f"{case.name} modulo {primes} primes", task)
            times[primes].append(timing.seconds)
            values.add(tuple(timing.value[:16]))
        seconds = list(map(median, times.values()))
        if len(values) > 1:
            raise WrongAnswerError(f"{case.name}: the residues differ between runs")
        rows.append((case.name, *map(duration, seconds), factor(seconds[1] / seconds[0])))
    return table(("case", "16 primes", "17 primes", "ratio"), rows)


def digits_section(bench):
    rows = []
    for n in (4,) if bench.quick else (5, 6):
        timings = [bench.time(cases.distinct_margins(n, digits)) for digits in (5, 50, 500)]
        growth = max(large.seconds / small.seconds for small, large in pairwise(timings))
        rows.append((f"{n} x {n} count", *timings, factor(growth)))
    headings = ("case", "5 digits", "50 digits", "500 digits", "largest step")
    return table(headings, rows)
