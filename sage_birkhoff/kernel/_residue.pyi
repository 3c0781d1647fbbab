from collections.abc import Callable, Sequence
from typing import TypedDict

class Outcome(TypedDict):
    residues: list[int]
    peak_bytes: int

STEP_WORK: float
STEPS_FOR_A_TABLE: int
STEPS_FOR_BATCHES: int
TABLE_BYTES_PER_ENTRY: float
BATCH_BYTES_PER_ENTRY: float
TABLE_MEMORY: float
ENTRIES_FOR_SHEETS: float
LARGEST_SHEET_DEGREE: int
ENTRIES_FOR_TILES: float
PARTS_FOR_TILES: int
TILED_SHARE: float
MOST_SINGLE_LANES: int

def simd_paths() -> list[str]: ...
def most_lanes(simd: str) -> int: ...
def survey(
    group_sizes: Sequence[Sequence[int]], sum_ranks: Sequence[Sequence[int]], leading: bool
) -> tuple[int, float, float, float]: ...
def evaluate(
    group_sizes: Sequence[Sequence[int]],
    sum_ranks: Sequence[Sequence[int]],
    lanes: Sequence[tuple[int, Sequence[int], Sequence[int]]],
    *,
    leading: bool,
    folded: bool,
    simd: str,
    width: int,
    threads: int,
    vectors_at_once: int,
    memory: int,
    report: Callable[[float], None] | None,
    steps_for_a_table: int = ...,
    entries_for_sheets: float = ...,
    entries_for_tiles: float = ...,
    parts_for_tiles: int = ...,
    sums_for_pulling: float = ...,
) -> Outcome: ...
