"""The sizes of one step of the residue kernel, in entries.

A step gives partitions with ``major`` and ``minor`` parts, and raises ``degree`` to ``grown``.
"""

from __future__ import annotations

from functools import lru_cache
from math import lgamma, log
from typing import Literal

from sage_birkhoff.kernel import _residue
from sage_birkhoff.runtime.magnitudes import exp

# The steps with the longest rows have few of them, and so take the narrow tiles.
_TILE_ROWS = 8
_WIDEST_VECTOR = 16


@lru_cache(maxsize=4096)
def pairs(first: int, second: int, degree: int, cumulative: bool) -> float:
    """Estimate the number of pairs of partitions with so many parts, of this total size or less.

    These are the first two terms of the polynomial part of Sylvester's formula.
    """
    power = first + second - 1 + cumulative
    if power <= 0:
        return 1.0
    a, b = first * (first + 1), second * (second + 1)
    squares = (a * (2 * first + 1) + b * (2 * second + 1)) / 6 + cumulative
    x = degree + (a + b) / 4 + cumulative / 2
    logarithm = power * log(x) - lgamma(power + 1) - lgamma(first + 1) - lgamma(second + 1)
    logarithm -= power * (power - 1) * squares / (24 * x * x)
    return exp(logarithm)


def sweep(
    major: int, minor: int, grown: int, remainder: bool
) -> Literal["rows", "sheets", "tiles"]:
    """Return how the step goes with one lane, as ``Program::sweep`` does."""
    entries, has_tiles = pairs(major, minor, grown, True), major >= 2 and minor >= 1
    if entries < _residue.ENTRIES_FOR_SHEETS or major == 0:
        return "rows"
    if remainder or grown > _residue.LARGEST_SHEET_DEGREE:
        return "tiles" if has_tiles else "rows"
    is_large = entries >= _residue.ENTRIES_FOR_TILES and major + minor >= _residue.PARTS_FOR_TILES
    return "tiles" if has_tiles and is_large else "sheets"


def tile_scratch(major: int, minor: int, degree: int, grown: int, remainder: bool) -> float:
    """Return the size of all rows after the branching rule, and of the tiles that are in use."""
    vectors = pairs(0, minor, degree, True) + pairs(0, minor, grown, True)
    # The remainder keeps a block for each of its degrees.
    strips = degree * pairs(0, minor, grown, False) if remainder else 0
    return pairs(major, minor, degree, True) + _TILE_ROWS * (vectors + strips)


def sheet_scratch(major: int, minor: int, degree: int, grown: int, mirror: bool) -> float:
    """Return the size of a sheet for each running sum and one for the lift, or of the mirror."""

    def sheet(top: int) -> float:
        # A row is padded by half a vector, or by all of it if it has one entry.
        padding = _WIDEST_VECTOR / (2 if minor else 1) * pairs(major, 0, top, False)
        return pairs(major, minor, top, False) + padding

    sheets = major * sheet(degree) + (minor + 1) * sheet(grown)
    if mirror:
        padding = _WIDEST_VECTOR * pairs(minor, 0, degree, True)
        sheets = max(sheets, pairs(minor, minor, degree, True) + padding)
    # Each row has its links and origins beside them.
    return sheets + (2 * major + 7) * pairs(major, 0, grown, False)


def window_bytes(minor: int, grown: int) -> float:
    return (2 + 3 * minor) * pairs(0, minor, grown, True)
