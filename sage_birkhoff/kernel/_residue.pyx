"""The compiled residue kernel: one integral, modulo many primes and at many margins."""

from libc.stdint cimport uint32_t
from libcpp cimport bool as cbool
from libcpp.string cimport string
from libcpp.vector cimport vector

from sage_birkhoff.kernel.common.monitor cimport Monitor, monitor_of, new_watch, raise_if_stopped


cdef extern from "residue/evaluate.hpp" namespace "birkhoff::residue" nogil:
    cdef cppclass Variables:
        vector[int] group_sizes
        vector[uint32_t] sum_ranks

    cdef cppclass Integral:
        Variables sides[2]
        cbool leading
        cbool folded

    cdef cppclass Lane:
        uint32_t prime
        vector[uint32_t] margins[2]

    cdef cppclass Thresholds:
        size_t steps_for_a_table
        double entries_for_sheets
        double entries_for_tiles
        int parts_for_tiles
        double sums_for_pulling

    cdef cppclass Resources:
        string simd
        int width
        int threads
        int vectors_at_once
        size_t memory
        Thresholds thresholds

    cdef struct Outcome:
        vector[uint32_t] residues
        size_t peak_bytes

    cdef struct Survey:
        size_t steps
        double work
        double tiled_work
        double held_share

    const double kStepWork, kTableBytesPerEntry, kBatchBytesPerEntry, kTableMemory, kTiledShare
    const size_t kTablesForBatches
    const int kMostSingleLanes
    const int kLargestSize "birkhoff::residue::Windows::kLargestSize"

    vector[string] available_paths "birkhoff::simd_paths"() except +
    int widest_vector "birkhoff::widest_vector"(const string&) except +
    Survey survey_order "birkhoff::residue::survey"(const Integral&, Monitor) except +
    Outcome run "birkhoff::residue::evaluate"(
        const Integral&, const vector[Lane]&, const Resources&, Monitor
    ) except +


# For the forecasts; see program.hpp and evaluate.hpp.
cdef Thresholds defaults
STEP_WORK = kStepWork
STEPS_FOR_A_TABLE = defaults.steps_for_a_table
TABLE_BYTES_PER_ENTRY = kTableBytesPerEntry
STEPS_FOR_BATCHES = kTablesForBatches * defaults.steps_for_a_table
BATCH_BYTES_PER_ENTRY = kBatchBytesPerEntry
TABLE_MEMORY = kTableMemory
ENTRIES_FOR_SHEETS = defaults.entries_for_sheets
LARGEST_SHEET_DEGREE = kLargestSize
ENTRIES_FOR_TILES = defaults.entries_for_tiles
PARTS_FOR_TILES = defaults.parts_for_tiles
TILED_SHARE = kTiledShare
MOST_SINGLE_LANES = kMostSingleLanes


cdef Integral describe(group_sizes, sum_ranks, leading, folded) except *:
    """``group_sizes`` and ``sum_ranks`` are pairs, for rows and columns; see sign_rule.hpp."""
    cdef Integral integral
    for side in range(2):
        integral.sides[side].group_sizes = group_sizes[side]
        integral.sides[side].sum_ranks = sum_ranks[side]
    integral.leading = leading
    integral.folded = folded
    return integral


def simd_paths():
    """Return the vector paths that this processor runs, the fastest first."""
    return [path.decode() for path in list(available_paths())]


def most_lanes(str simd):
    """Return the width of a path's widest vectors. It has all smaller powers of two as well."""
    return widest_vector(simd.encode())


def survey(group_sizes, sum_ranks, leading):
    """Return the fields of ``Survey`` in evaluate.hpp."""
    cdef Integral integral = describe(group_sizes, sum_ranks, leading, False)
    cdef list watch = new_watch(None)
    cdef Monitor monitor = monitor_of(watch)
    cdef Survey found
    try:
        with nogil:
            found = survey_order(integral, monitor)
    finally:
        raise_if_stopped(watch)
    return found.steps, found.work, found.tiled_work, found.held_share


def evaluate(
    group_sizes, sum_ranks, lanes, *, leading, folded, simd, width, threads, vectors_at_once, memory, report,
    steps_for_a_table=STEPS_FOR_A_TABLE, entries_for_sheets=ENTRIES_FOR_SHEETS,
    entries_for_tiles=ENTRIES_FOR_TILES, parts_for_tiles=PARTS_FOR_TILES, sums_for_pulling=defaults.sums_for_pulling
):
    """Return a dict with the ``residues`` of the lanes and the ``peak_bytes`` of the run.

    A lane is a prime, the residues of the row groups' margins, and those of the column groups.
    The last five arguments let tests choose the way in which steps are taken.
    """
    cdef Integral integral = describe(group_sizes, sum_ranks, leading, folded)
    cdef vector[Lane] requests
    cdef Lane lane
    cdef Resources resources
    cdef Outcome outcome

    for prime, rows, columns in lanes:
        lane.prime = prime
        lane.margins[0] = rows
        lane.margins[1] = columns
        requests.push_back(lane)
    resources.simd = simd.encode()
    resources.width = width
    resources.threads = threads
    resources.vectors_at_once = vectors_at_once
    resources.memory = min(memory, 2**62)
    resources.thresholds.steps_for_a_table = steps_for_a_table
    resources.thresholds.entries_for_sheets = entries_for_sheets
    resources.thresholds.entries_for_tiles = entries_for_tiles
    resources.thresholds.parts_for_tiles = parts_for_tiles
    resources.thresholds.sums_for_pulling = sums_for_pulling

    cdef list watch = new_watch(report)
    cdef Monitor monitor = monitor_of(watch)
    try:
        with nogil:
            outcome = run(integral, requests, resources, monitor)
    except MemoryError:
        raise MemoryError(
            f"the residue kernel ran out of memory, with a limit of {memory:,} bytes"
        ) from None
    finally:
        raise_if_stopped(watch)
    return outcome
