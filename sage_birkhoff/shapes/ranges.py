"""The least and the greatest value of each coordinate of a block, and a point between them."""

from __future__ import annotations

from fractions import Fraction

from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.shapes.shape import Shape
from sage_birkhoff.shapes.table import Table

# Each arc costs two maximum flows.
_MOST_ARCS = 1000


def ranges(block: Shape) -> list[tuple[int, int]]:
    """Return both values for each of the block's free arcs."""
    if isinstance(block, Table) and not block.zeros and block.bounds is None:
        total = sum(block.rows)
        return [(max(a + b - total, 0), min(a, b)) for a in block.rows for b in block.columns]
    if block.arc_count > _MOST_ARCS:
        raise TooLargeError(
            f"this needs the range of each of {block.arc_count:,} variables in one block, "
            f"and the limit is {_MOST_ARCS:,}"
        )
    flows = block.network.residual()
    return [(flows.extreme(2 * k + 1), flows.extreme(2 * k)) for k in range(block.arc_count)]


def interior_point(block: Shape) -> list[Fraction]:
    """Return the flows on the free arcs at a point in the relative interior."""
    if isinstance(block, Table) and not block.zeros and block.bounds is None:
        total = sum(block.rows)
        return [Fraction(a * b, total) for a in block.rows for b in block.columns]
    # The dilate by d + 1 has an interior lattice point.
    dilation = block.cycle_rank + 1
    interior = block.network.at(-dilation)
    assert interior is not None
    return [Fraction(flow + 1, dilation) for flow in interior.residual().flow]
