"""The width of vectors and the threads for a run of the residue kernel, and what it will take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sage_birkhoff.engines import rates
from sage_birkhoff.engines.residue.schur_load import Load
from sage_birkhoff.kernel import _residue
from sage_birkhoff.kernel.simd import most_lanes, simd_path

# Below this a thread costs more than it saves, on vectors of its own and on a shared one.
_SECONDS_FOR_A_THREAD = 1e-3
_SECONDS_FOR_A_SHARE = 3e-3
# One vector of lanes keeps about so many threads busy, if it takes at least so long.
_THREADS_FOR_A_VECTOR = 4
_SECONDS_OF_A_LONG_VECTOR = 0.1


class Schedule(NamedTuple):
    simd: str
    width: int
    threads: int
    vectors_at_once: int
    seconds: float
    bytes: float


def schedule(
    load: Load, lanes: int, threads: int, memory: float, simd: str | None = None
) -> Schedule:
    """Return the quickest schedule within ``memory``, or else the smallest on this path."""
    fitting = []
    for index, option in enumerate(_options(load, simd or simd_path(), lanes, threads, memory)):
        if option.bytes <= memory:
            if index == 0:
                return option
            fitting.append(option)
    if not fitting:
        # The last resort is slow, but needs no room for sheets or tiles.
        *_, plain = _options(load, "portable", lanes, 1, memory)
        return plain if plain.bytes <= memory else option
    return min(fitting, key=lambda option: option.seconds)


def _options(
    load: Load, simd: str, lanes: int, most_threads: int, memory: float
) -> Iterator[Schedule]:
    """List schedules from the widest vectors and most threads down to one lane on one thread."""
    has_tiles = simd != "portable"
    singles = _residue.MOST_SINGLE_LANES if has_tiles and load.tiled > _residue.TILED_SHARE else 1
    width = min(most_lanes(simd), _width_for(lanes))
    while width:
        if 1 < min(width, lanes) <= singles:
            width = 1
        # The last lanes take a narrower vector, or one execution each.
        full, spare = divmod(lanes, width)
        last, last_width = (spare, 1) if spare <= singles else (1, _width_for(spare))
        vectors, vector_seconds = full + last, _vector_seconds(load, simd, width)
        last_seconds = last * _vector_seconds(load, simd, last_width) if last else 0
        total = (full * vector_seconds if full else 0) + last_seconds

        threads = int(max(1, min(most_threads, total / _SECONDS_FOR_A_THREAD)))
        sharers = min(most_threads, max(1, vector_seconds / _SECONDS_FOR_A_SHARE))
        threads = min(threads, vectors * int(sharers))
        # Threads with vectors of their own would wait for the one that has a vector more.
        is_uneven = sharers >= threads > full / 4 and lanes % (width * threads) > 0
        is_shared = is_uneven or vector_seconds > _SECONDS_OF_A_LONG_VECTOR
        vectors_at_once = min(vectors, -(-threads // (_THREADS_FOR_A_VECTOR if is_shared else 1)))
        scratch = 4 * width * load.scratch
        if width == 1 and has_tiles:
            scratch += 4 * load.sweep_scratch
        while threads:
            rounds, rest = divmod(full, vectors_at_once)
            seconds = rounds * vector_seconds if rounds else 0
            seconds += vector_seconds if rest else last_seconds / min(vectors_at_once, last or 1)
            seconds /= min(threads / vectors_at_once, sharers)
            seconds += rates.Schur.call_seconds + load.steps * rates.Schur.planning_seconds
            size = 4 * width * load.held + load.steps * rates.Schur.step_bytes
            size = vectors_at_once * size + threads * scratch
            # The kernel makes only the tables and batches that fit in their part of the memory.
            tables = load.table_entries * _residue.TABLE_BYTES_PER_ENTRY
            if width == 1 and has_tiles:
                tables += threads * load.batch * _residue.BATCH_BYTES_PER_ENTRY
                size += load.window_bytes
            size += min(tables, _residue.TABLE_MEMORY * max(memory, 1.25 * size))
            yield Schedule(simd, width, threads, vectors_at_once, seconds, size)
            threads, vectors_at_once = (
                (threads, vectors_at_once // 2) if vectors_at_once > 1 else (threads // 2, 1)
            )
        width //= 2


def _width_for(lanes: int) -> int:
    return 1 << (lanes - 1).bit_length()


def _vector_seconds(load: Load, simd: str, width: int) -> float:
    """Return the time of one vector of lanes on one thread."""
    by_rows = rates.Schur.entry_seconds[width]
    by_tables = rates.Schur.table_entry_seconds[width]
    if simd == "portable":
        by_rows = rates.Schur.portable_entry_seconds.get(width, by_rows)
        by_tables = rates.Schur.portable_table_entry_seconds.get(width, by_tables)
    tiled = load.tiled if width == 1 and simd != "portable" else 0
    tabulated = min(load.tabulated, 1 - tiled)
    seconds = tabulated * by_tables + (1 - tiled - tabulated) * by_rows
    batched = min(load.tabulated, tiled) if load.batch else 0
    seconds += batched * rates.Schur.batch_entry_seconds
    in_sheets = min(load.in_sheets, tiled - batched)
    seconds += in_sheets * rates.Schur.sheet_entry_seconds
    return load.work * (seconds + (tiled - batched - in_sheets) * rates.Schur.tile_entry_seconds)
