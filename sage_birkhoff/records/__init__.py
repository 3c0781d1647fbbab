"""Stored volumes and Ehrhart polynomials of the Birkhoff polytopes, with their provenance.

The polytopes' own methods never read these values: they always compute. The command
``sage-birkhoff verify N`` rechecks a record.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.rings.integer import Integer

from sage_birkhoff.engines.h_star import h_star
from sage_birkhoff.records import storage

if TYPE_CHECKING:
    from sage.rings.polynomial.polynomial_element import Polynomial
    from sage.rings.rational import Rational

__all__ = ["ehrhart_polynomial", "h_star_vector", "orders", "provenance", "volume"]


def orders(quantity: str = "volume") -> list[Integer]:
    r"""Return the `n` for which there is a record.

    INPUT:

    - ``quantity`` -- ``'volume'`` (default) or ``'ehrhart_polynomial'``

    OUTPUT: a list of integers, in ascending order

    EXAMPLES::

        sage: from sage_birkhoff import records
        sage: records.orders('ehrhart_polynomial')
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]
        sage: records.orders('area')
        Traceback (most recent call last):
        ...
        ValueError: there are records of 'volume' and 'ehrhart_polynomial' only
    """
    return [Integer(n) for n in storage.orders(quantity)]


def volume(n: int) -> Rational:
    r"""Return the stored Euclidean volume of the Birkhoff polytope `B_n`.

    INPUT:

    - ``n`` -- positive integer

    OUTPUT: a rational number, the volume in the measure ``'induced'``

    EXAMPLES::

        sage: from sage_birkhoff import records
        sage: records.volume(4)
        176/2835
        sage: records.volume(40)
        Traceback (most recent call last):
        ...
        ValueError: there is no record of the volume of B_40; the records cover n = 1 to 15
    """
    return storage.load_value(n, "volume")


def ehrhart_polynomial(n: int) -> Polynomial:
    r"""Return the stored Ehrhart polynomial `H_n` of the Birkhoff polytope `B_n`.

    INPUT:

    - ``n`` -- positive integer

    OUTPUT: an element of ``QQ['t']``

    EXAMPLES::

        sage: from sage_birkhoff import records
        sage: records.ehrhart_polynomial(3)
        1/8*t^4 + 3/4*t^3 + 15/8*t^2 + 9/4*t + 1
        sage: records.ehrhart_polynomial(9)(1) == factorial(9)
        True
    """
    return storage.load_value(n, "ehrhart_polynomial")


def h_star_vector(n: int) -> list[Integer]:
    r"""Return the `h^*`-vector of the Birkhoff polytope `B_n`, from its stored polynomial.

    INPUT:

    - ``n`` -- positive integer

    OUTPUT: the coefficients of the numerator of the Ehrhart series, without trailing zeros

    EXAMPLES::

        sage: from sage_birkhoff import records
        sage: records.h_star_vector(4)
        [1, 14, 87, 148, 87, 14, 1]
    """
    return h_star(ehrhart_polynomial(n))


def provenance(n: int, quantity: str = "volume") -> dict[str, Any]:
    r"""Return how a record was computed and checked.

    INPUT:

    - ``n`` -- positive integer
    - ``quantity`` -- ``'volume'`` (default) or ``'ehrhart_polynomial'``

    OUTPUT: a dictionary with the ``'command'``, the ``'commit'`` of this package, the ``'date'``,
    the ``'hardware'``, the ``'wall_seconds'`` and ``'cpu_seconds'`` of the command, and the
    ``'checks'`` that the value passed

    The times include the start of Sage, and all attempts of a run that was stopped and resumed.
    The checks are only those that could have caught a wrong computation.

    EXAMPLES::

        sage: from sage_birkhoff import records
        sage: records.provenance(9, 'ehrhart_polynomial')['command']
        'sage-birkhoff ehrhart 9 --engine residue --time-limit none --checkpoint ehrhart-9 --json'
        sage: sorted(records.provenance(9))
        ['checks', 'command', 'commit', 'cpu_seconds', 'date', 'hardware', 'wall_seconds']
    """
    result: dict[str, Any] = storage.load(n, quantity)["provenance"]
    return result
