"""Evaluate a job's residues as the settings ask: with a bar, a checkpoint, an executor."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

from sage_birkhoff.modular import progress
from sage_birkhoff.modular.job import Job, Pair, Report
from sage_birkhoff.runtime.settings import Settings

if TYPE_CHECKING:
    from sage_birkhoff.modular.backlog import Backlog


def evaluate(job: Job, pairs: Sequence[Pair], settings: Settings, seconds: float) -> list[int]:
    """Return the residues of ``pairs``, in a run that is forecast to take ``seconds``."""
    if not pairs:
        return []
    threads, memory = settings.usable_threads(), settings.usable_memory()
    with_bar = progress.is_wanted(settings.progress, seconds)
    if settings.checkpoint is not None or settings.executor is not None:
        return _evaluate_in_units(job, pairs, settings, seconds, with_bar)
    if not with_bar:
        return job.residues(pairs, threads, memory, None)
    with progress.bar(True, 0, seconds) as show:
        return job.residues(pairs, threads, memory, show)


def _evaluate_in_units(
    job: Job, pairs: Sequence[Pair], settings: Settings, seconds: float, with_bar: bool
) -> list[int]:
    # Imported here, as plain calls should not pay for them.
    from sage_birkhoff.modular.backlog import Backlog
    from sage_birkhoff.modular.checkpoint import Checkpoint
    from sage_birkhoff.modular.executors import work_on_executor

    # Units for one thread are the smallest, and so keep the most workers busy.
    threads = settings.usable_threads() if settings.executor is None else settings.threads or 1
    memory = settings.usable_memory()
    with ExitStack() as stack:
        checkpoint = None
        if settings.checkpoint is not None:
            # A named engine never answers with the work of another.
            synonyms = () if settings.engine else job.synonyms
            checkpoint = Checkpoint(settings.checkpoint, job.identity, synonyms)
            stack.enter_context(closing(checkpoint))
        backlog = Backlog(pairs, lambda left: job.units(left, threads, memory), checkpoint, seconds)
        bar = progress.bar(with_bar and not backlog.done, backlog.fraction(), seconds)
        show = stack.enter_context(bar)
        if settings.executor is None:
            _work_here(job, backlog, threads, memory, show)
        else:
            work_on_executor(job, backlog, settings, show)
    return [backlog.residues[pair] for pair in pairs]


def _work_here(job: Job, backlog: Backlog, threads: int, memory: int, show: Report) -> None:
    def report(size: int, fraction: float) -> None:
        show(backlog.fraction(size * fraction))

    while not backlog.done:
        unit = backlog.take()
        if unit is not None:
            backlog.finish(unit, job.residues(unit, threads, memory, partial(report, len(unit))))
        else:
            backlog.pause()
        show(backlog.fraction())
