"""The residue kernel against a plain implementation, and against the limit of the machine."""

import os
import platform
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import cases
from harness import WrongAnswerError, duration, factor, table

from sage_birkhoff.engines.cost import primes_for
from sage_birkhoff.engines.interpolation import last_ehrhart_point
from sage_birkhoff.engines.residue.schur import SchurJob
from sage_birkhoff.engines.residue.schur_load import surveyed_load
from sage_birkhoff.kernel.simd import simd_paths
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

PRIME = 2**31 - 1
# Beyond the points from which any polynomial here is interpolated.
DILATION = 1000
BASELINE_TIMEOUT = 600

# The cases, with the number of (prime, t) pairs that the baseline would need.
PAIRS = {
    cases.distinct_margins(7, 5): 16,
    cases.distinct_margins(8, 5): 22,
    **{cases.random_entries(7, seed): 17 for seed in range(5)},
    **{cases.random_entries(8, seed): 23 for seed in range(2)},
    cases.volume(11): 10,
    cases.ehrhart(10): 220,
    cases.volume(12): 13,
}
QUICK_PAIRS = {cases.distinct_margins(6, 5): 12, cases.volume(8): 5, cases.ehrhart(7): 45}


@cache
def run_baseline(program, case):
    """Return the baseline's residue and its time for one pair."""
    point = {"count": 1, "volume": "v", "ehrhart_polynomial": DILATION}[case.quantity]
    arguments = [PRIME, point, len(case.rows), len(case.columns), *case.rows, *case.columns]
    start = time.perf_counter()
    run = subprocess.run(
        [program, *map(str, arguments)], capture_output=True, check=True, timeout=BASELINE_TIMEOUT
    )
    seconds = time.perf_counter() - start
    print(f"  {case.name} baseline: {duration(seconds)}", file=sys.stderr, flush=True)
    return int(run.stdout), seconds


def baseline_seconds(bench, case, pairs, value):
    """Return the baseline's time for the whole case, if its residue is that of ``value``."""
    residue, seconds = run_baseline(bench.baseline, case)
    n = len(case.rows)
    if case.quantity == "volume":
        value /= n ** (n - 1)
    elif case.quantity == "ehrhart_polynomial":
        value = value(DILATION)
    if value % PRIME != residue:
        raise WrongAnswerError(f"{case.name}: {value} is not {residue} modulo {PRIME}")
    return seconds * pairs


def operation_count(case):
    """Estimate the additions and multiplications of coefficients, over all lanes."""
    job = SchurJob(Table(case.rows, case.columns), volume=case.quantity == "volume")
    points = last_ehrhart_point(job.block) if case.quantity == "ehrhart_polynomial" else 1
    lanes = sum(primes_for(job.log_bound(t)) for t in range(1, points + 1))
    return surveyed_load(job.typical, job.volume).operations * lanes


def vector_rate():
    """Return the modular additions a second of one core, in the better of its vector widths."""
    source = Path(__file__).with_name("vector_rate.cpp")
    compiler = [*os.environ.get("CXX", "c++").split(), "-std=c++17", "-O3", "-march=native"]
    widths = [["-mprefer-vector-width=512"]] if platform.machine() == "x86_64" else []
    rates = []
    with TemporaryDirectory() as folder:
        program = Path(folder, "vector_rate")
        for flags in [[], *widths]:
            subprocess.run([*compiler, *flags, source, "-o", program], check=True)
            rates.append(float(subprocess.check_output([program])))
    return max(rates)


def section(bench):
    threads = Settings().usable_threads()
    limit = threads * vector_rate()
    rows = []
    for case, pairs in (QUICK_PAIRS if bench.quick else PAIRS).items():
        ours = bench.time(case)
        if ours.status != "ok":
            rows.append((case.name, ours, "-", "-", "-", "-"))
            continue
        against = ("not run", "-")
        if bench.baseline:
            seconds = baseline_seconds(bench, case, pairs, ours.value)
            ratio = seconds / ours.seconds
            product = f"{duration(seconds / pairs)} x {pairs}"
            against = (product, factor(ratio))
        rate = operation_count(case) / ours.seconds
        rows.append((case.name, ours, *against, f"{rate / 1e9:.3g}", f"{rate / limit:.1%}"))
    headings = ("case", "ours", "baseline x pairs", "ratio")
    return (
        f"{table((*headings, '$10^9$ operations/s', 'of the limit'), rows)}\n"
        f"The limit is {limit / 1e9:.3g} x $10^9$ modular additions a second: "
        f"{threads} times what one core does on vectors in its first-level cache.\n"
    )


def simd_section(bench):
    pairs = QUICK_PAIRS if bench.quick else {cases.distinct_margins(7, 5): 16, cases.volume(10): 8}
    paths = list(simd_paths())
    rows = []
    for case in list(pairs)[: 1 if bench.quick else None]:
        timings = {path: bench.time(case, "residue", simd=path, threads=1) for path in paths}
        slowdown = speed_up = "-"
        if all(timing.status == "ok" for timing in timings.values()):
            if {"avx2", "avx512"} <= timings.keys():
                ratio = timings["avx2"].seconds / timings["avx512"].seconds
                slowdown = factor(ratio)
            if bench.baseline:
                portable = timings["portable"]
                seconds = baseline_seconds(bench, case, pairs[case], portable.value)
                ratio = seconds / portable.seconds
                speed_up = factor(ratio)
        rows.append((case.name, *timings.values(), slowdown, speed_up))
    return table(("case", *paths, "avx2 / avx512", "baseline / portable"), rows)
