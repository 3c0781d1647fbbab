"""All fitted constants of the forecasts, for a 2.6 GHz Zen 4. No result depends on them.

``benchmarks/refit.py`` fits the seconds afresh.
"""

from typing import Final


class Planning:
    """About what a plan takes. These decide which engines are asked. They are not refitted."""

    residue_seconds = 3e-4
    schur_seconds_per_cluster = 5e-6
    sweep_seconds = 3e-4
    sweep_seconds_per_arc = 1.5e-5
    # For full tables, these also stand for the chance to win.
    brion_table_seconds = 1e-3
    series_likely_seconds = 1e-4
    series_table_seconds = 6e-4
    series_large_margins_seconds = 1.5e-3


class Interpolation:
    """Newton's form takes d^2 steps, on coefficients of d log d bits or more."""

    seconds_per_step = 1e-7
    seconds_per_step_and_bit = 3e-11
    bytes_per_bit = 0.3


class Symbolic:
    """A term costs as the squared dimension, and more for each variable past a few."""

    seconds_per_term = 2.5e-7
    few_variables = 6
    growth_per_variable = 2.2
    bytes_per_second = 6e6
    # The length in bits at which the coefficients double the cost.
    long_coefficient = 4000


class Schur:
    """The kernel for full tables. An entry is one vector of lanes; its seconds go by width."""

    call_seconds = 5e-5
    planning_seconds = 3e-7
    entry_seconds: Final = {16: 2.6e-8, 8: 1.7e-8, 4: 1.4e-8, 2: 1.9e-8, 1: 1.3e-8}
    portable_entry_seconds: Final = {4: 3.2e-8}
    table_entry_seconds: Final = {16: 1.5e-8, 8: 1.1e-8, 4: 9e-9, 2: 1.5e-8, 1: 8e-9}
    portable_table_entry_seconds: Final = {4: 1.8e-8}
    # For one lane.
    batch_entry_seconds = 3e-9
    sheet_entry_seconds = 3.5e-9
    tile_entry_seconds = 6e-9
    step_bytes = 160


class SchurCall:
    """What Python spends beside that kernel: on a call, and on one margin in one lane."""

    python_seconds = 1e-4
    margin_seconds = 3e-7
    margin_bytes = 60


class SeriesCall:
    """What Python spends beside a series method: on bounds, remainders and interpolation."""

    seconds_per_call = 1e-4
    seconds_per_point = 8e-5
    seconds_per_prime_squared = 2e-9
    seconds_per_difference = 3e-7
    seconds_per_difference_and_prime = 5e-9
    bytes_per_pair = 250


class SeriesKernel:
    """The start of a run of the series kernel."""

    seconds_per_pair = 2e-6
    seconds_per_thread = 1e-4


class Partitions:
    """A run is a group of equal parts in one partition."""

    seconds_per_run = 4.3e-9
    seconds_per_run_and_lane = 1.15e-9
    seconds_per_level = 5e-8
    bytes_per_queue = 60


class Grid:
    """Tables with two or three rows."""

    seconds_per_cell = 0.8e-9
    seconds_per_cell_and_lane = 0.25e-9
    seconds_per_fresh_byte = 0.4e-9


class Signed:
    """What Python spends on one term of inclusion and exclusion."""

    seconds_per_term = 1e-4
    seconds_per_line_and_zero = 2e-7
    bytes_per_line = 100


class TwoRows:
    """A step handles one term in one degree."""

    seconds_per_step = 1e-7
    seconds_per_step_and_bit = 1e-10
    seconds_per_degree = 2e-6
    bytes_per_term = 250


class Trees:
    """The sum over spanning trees in dimension d. A tableau is so many limbs of 64 bits."""

    call_seconds = 1.5e-4
    seconds_per_arc = 2e-6
    seconds_per_pair = 1.5e-6
    bytes_per_pair = 250
    seconds_per_thread = 1e-4

    # One step of the random walk that makes the forecast.
    pivot_seconds = 3e-8
    pivot_seconds_per_limb = 2e-10

    # One tree of the reverse search.
    tree_seconds_per_dimension = 1.4e-8
    tree_seconds_per_limb = 8e-10

    # One tree in one vector of 16 lanes. There are d^2 / 2 powers, and d / 2 + 3 steps a point.
    seconds_per_edge = 1.2e-8
    seconds_per_power = 2.9e-9
    seconds_per_step = 4.5e-9
    seconds_per_flow_limb = 1.2e-8
    # The dimension at which missing the cache doubles the cost of a power.
    dimension_in_cache = 200
    share_by_width: Final = {16: 1, 8: 0.7, 4: 0.65}
    portable_share = 2


class Face:
    """A step adds a weight to one state, and an entry is one row of that state."""

    seconds_per_step = 1.2e-8
    seconds_per_step_and_lane = 1e-9
    seconds_per_uncached_step = 2e-8
    seconds_per_uncached_step_and_lane = 2e-9
    seconds_per_entry = 1e-9
    seconds_per_level = 5e-8
    seconds_per_column = 5e-6
    states_in_cache = 3e5


class Binary:
    """A term is one source of one state. The sampler stores them."""

    seconds_per_term = 1e-8
    seconds_per_term_and_lane = 1.7e-9
    seconds_per_state_and_word = 2e-9
    seconds_per_stored_term = 1.5e-8
    bytes_per_stored_state = 12


class UnitCounts:
    """Multinomial coefficients, and paths through a network."""

    seconds_per_call = 1e-5
    seconds_per_factorial_bit = 1e-8
    seconds_per_arc = 1e-6
    seconds_per_arc_and_bit = 2e-11
    bytes_per_vertex = 300


class Bonds:
    """The recursion over bonds. Its work is counted in kernel/bonds/cost.hpp."""

    # For a unit of work, by the width of the vector.
    vector_seconds: Final = {16: 1.7e-9, 8: 1.1e-9, 4: 1.0e-9, 2: 1.6e-9, 1: 0.85e-9}
    portable_seconds: Final = {4: 2.2e-9, 2: 1.6e-9, 1: 0.85e-9}
    search_seconds = 2e-9
    planning_seconds_per_step = 1.5e-6
    # For each pair of vertices.
    planning_seconds_per_pair = 1.5e-6
    seconds_per_table_byte = 1e-9
    seconds_per_call = 1e-4
    seconds_per_lane = 2e-6
    # The bits are those of all supplies.
    seconds_per_lane_and_bit = 5e-11
    work_per_vector = 3e3
    # Threads that share a vector are faster by this power of their number.
    scaling = 0.9
    # For an entry in one lane, with the rounding of large arrays.
    bytes_per_entry = 4.4
    bytes_per_step = 40
    bytes_per_lane = 250


class Draws:
    """The methods for random points. These are not refitted."""

    fitting_seconds_per_arc = 2e-5
    geometric_seconds_per_value = 1e-8
    scaling_seconds_per_arc = 1e-6
    sweep_seconds_per_cell = 2e-6
    # Unranking takes at least this times the square of the dimension.
    least_unranking_seconds = 1e-3
    # On a network, planning a quick count takes longer than running it.
    unranking_seconds_per_arc = 1e-4
