"""The recursion in the basis of Schur polynomials (kernel/residue), as a job."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from math import factorial, inf

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.cost import Cost
from sage_birkhoff.engines.counting import BlockJob, batches_in_a_unit
from sage_birkhoff.engines.exclusion import most_terms, signed_terms, typical_term
from sage_birkhoff.engines.residue.schur_integral import Integral
from sage_birkhoff.engines.residue.schur_load import Load, modelled_load, surveyed_load
from sage_birkhoff.engines.residue.schur_schedule import schedule
from sage_birkhoff.kernel import _residue
from sage_birkhoff.modular.job import Pair, Report
from sage_birkhoff.runtime.magnitudes import as_float
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

# In seconds. Up to four vectors in a row share the cost of fresh memory, as long as not too much
# is lost with a work unit.
_LONGEST_UNIT = 300
_MUCH_MEMORY = 2**30
# How much too high the model may be without a survey of the order of integration.
_ROUGHNESS = 10


class SchurJob(BlockJob):
    """A table as a signed sum of integrals without zeros. With ``volume`` it must have no zeros."""

    engine = "residue"

    def __init__(
        self, block: Table, volume: bool = False, fold: bool = True, simd: str | None = None
    ) -> None:
        super().__init__(block, volume)
        self.simd = simd
        self.typical = Integral.of(*typical_term(block), fold)

    def forecast(self, lanes: int, settings: Settings, rival: float = inf) -> Cost:
        margins = lanes * (len(self.typical.rows) + len(self.typical.columns) + 4)
        terms = as_float(most_terms(self.block))
        own_bytes = margins * rates.SchurCall.margin_bytes
        room = settings.usable_memory() - own_bytes

        def cost_of(load: Load) -> Cost:
            run = schedule(load, lanes, settings.usable_threads(), room, self.simd)
            seconds = (
                run.seconds
                + rates.SchurCall.python_seconds
                + margins * rates.SchurCall.margin_seconds
            )
            return Cost(terms * seconds, run.bytes + own_bytes)

        load = modelled_load(self.typical, self.volume)
        cost = cost_of(load)
        if _worth_a_survey(load) < cost.seconds < _ROUGHNESS * rival:
            return cost_of(surveyed_load(self.typical, self.volume))
        return cost

    def units(self, pairs: Sequence[Pair], threads: int, memory: int) -> list[Sequence[Pair]]:
        load = modelled_load(self.typical, self.volume)
        run = schedule(load, len(pairs), threads, memory, self.simd)
        size = run.width * run.vectors_at_once
        seconds = run.seconds * len(self._integrals) * size / len(pairs)
        size *= batches_in_a_unit(seconds)
        if run.bytes > _MUCH_MEMORY:
            size *= max(1, min(4, int(_LONGEST_UNIT / seconds)))
        return [pairs[start : start + size] for start in range(0, len(pairs), size)]

    def residues(
        self, pairs: Sequence[Pair], threads: int, memory: int, report: Report | None
    ) -> list[int]:
        totals = [0] * len(pairs)
        scale = factorial(self.block.cycle_rank) if self.volume else 1
        for index, (coefficient, integral) in enumerate(self._integrals):
            report_term = report and partial(_report_term, report, index, len(self._integrals))
            terms = evaluate(integral, self.volume, pairs, threads, memory, report_term, self.simd)
            totals = [total + coefficient * term for total, term in zip(totals, terms, strict=True)]
            if report_term:
                report_term(1)
        return [total * scale % prime for total, (_, prime) in zip(totals, pairs, strict=True)]

    @cached_property
    def _integrals(self) -> list[tuple[int, Integral]]:
        if not self.block.zeros:
            return [(1, self.typical)]
        return [(sign, Integral.of(*term)) for sign, term in signed_terms(self.block)]


def evaluate(
    integral: Integral,
    leading: bool,
    pairs: Sequence[Pair],
    threads: int,
    memory: int,
    report: Report | None,
    simd: str | None = None,
) -> list[int]:
    """Return the integral, or its leading coefficient, at each pair."""
    sum_ranks, lanes = integral.sum_ranks(), integral.lanes(pairs)
    load = modelled_load(integral, leading)
    run = schedule(load, len(pairs), threads, memory, simd)
    if run.bytes > memory / 4:
        load = surveyed_load(integral, leading)
        run = schedule(load, len(pairs), threads, memory, simd)
    while True:
        try:
            return _residue.evaluate(
                integral.group_sizes,
                sum_ranks,
                lanes,
                leading=leading,
                folded=integral.folded,
                simd=run.simd,
                width=run.width,
                threads=run.threads,
                vectors_at_once=run.vectors_at_once,
                memory=memory,
                report=report,
            )["residues"]
        except MemoryError:
            # The forecast was too low.
            if run.width > 1 or run.threads > 1:
                run = schedule(load, len(pairs), threads, 0.6 * run.bytes, simd)
            elif run.simd != "portable":
                run = run._replace(simd="portable")
            else:
                raise


def _worth_a_survey(load: Load) -> float:
    """Return the seconds from which a run pays for a survey: 30 times its cost, within limits."""
    return min(max(30 * load.steps * rates.Schur.planning_seconds, 5e-3), 0.1)


def _report_term(report: Report, index: int, terms: int, fraction: float) -> None:
    report((index + fraction) / terms)
