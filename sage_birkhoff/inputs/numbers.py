"""A user's numbers, and sequences of them, in exact form."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from sage_birkhoff.errors import MemoryLimitError
from sage_birkhoff.runtime.quoting import brief
from sage_birkhoff.runtime.units import format_bytes
from sage_birkhoff.shapes.shape import Exact, simplest

# The most rows, columns or structural zeros that a polytope stores.
MOST_ITEMS = 10**7
_BYTES_PER_ITEM = 8
_MOST_EXPONENT = 10**5


def as_text(value: Exact) -> str:
    """Return ``str(value)``, also past Python's limit on the digits of an integer."""
    if isinstance(value, Fraction):
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"
    return str(Decimal(value))


def exact(value: Any, name: str) -> Exact:
    """Return a rational number, or a float that stands for just one integer, in exact form."""
    if isinstance(value, Decimal) and value.is_finite():
        if abs(value.adjusted()) > _MOST_EXPONENT:
            raise ValueError(f"{name} is {brief(value)}, whose exponent is too large")
        return simplest(Fraction(value))
    if type(value).__name__ == "Float" and float(value) - value == 0:
        # SymPy does not register its floats as real numbers.
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise TypeError(f"{name} must be an integer or a rational, not {brief(value)}")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        # These are methods in Sage, and attributes elsewhere.
        parts: Any = (value.numerator, value.denominator)
        return simplest(Fraction(*(int(part() if callable(part) else part) for part in parts)))
    return _whole_float(value, name)


def _whole_float(value: Any, name: str) -> int:
    try:
        whole = int(value)
    except (ValueError, OverflowError, TypeError):
        raise ValueError(f"{name} must be finite, not {value}") from None
    if whole != value:
        raise ValueError(f"{name} is the inexact number {value}; give it as a rational")
    # Adding a Python 1 would raise the precision of a short NumPy float.
    if whole and (value + value / value) - value != 1:
        raise ValueError(
            f"{name} is the float {value}, which is too large to name one integer; "
            "give it as an integer"
        )
    return whole


def amount(value: Any, name: str) -> Exact:
    number = exact(value, name)
    if number < 0:
        raise ValueError(f"{name} must be non-negative, not {brief(number)}")
    return number


def natural(value: Any, name: str) -> int:
    number = amount(value, name)
    if not isinstance(number, int):
        raise ValueError(f"{name} must be an integer, not {brief(number)}")
    return number


def bound(value: Any, name: str) -> Exact | None:
    """Return an upper bound, or ``None`` for no bound."""
    return None if value is None or _as_float(value) == math.inf else amount(value, name)


def is_missing(value: Any) -> bool:
    """Tell whether an entry is ``None``, NaN, pandas's ``NA`` or masked."""
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return True
    return math.isnan(_as_float(value))


def is_boolean(value: Any) -> bool:
    # Python's and NumPy's, under both its names, and SymPy's two.
    return type(value).__name__ in ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def _as_float(value: Any) -> float:
    """Return infinity or NaN if the value is that, and otherwise 0."""
    if isinstance(value, numbers.Rational) or not hasattr(value, "__float__"):
        return 0.0
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return 0.0
    # A finite number of high precision may overflow.
    return number if math.isnan(number) or (math.isinf(number) and value == number) else 0.0


def amounts(values: Any, name: str) -> tuple[Exact, ...]:
    return tuple(
        value if type(value) is int and value >= 0 else amount(value, f"{name}[{index}]")
        for index, value in enumerate(ordered_items(values, name))
    )


def ordered_items(values: Any, name: str) -> list[Any]:
    """List an ordered collection. Sets, mappings and strings iterate, but not as was meant."""
    if getattr(values, "ndim", 1) != 1:
        raise TypeError(f"{name} must be 1-dimensional, not of shape {values.shape}")
    if not is_sequence(values):
        raise TypeError(f"{name} must be a sequence, not {brief(values)}")
    if isinstance(values, range):
        require_storable((values.stop - values.start) // values.step, name)
    items = list(islice(values, MOST_ITEMS + 1))
    require_storable(len(items), name)
    return items


def is_sequence(values: Any) -> bool:
    if type(values) in (list, tuple):
        return True
    if isinstance(values, (str, bytes, bytearray, Mapping, AbstractSet, numbers.Number)):
        return False
    return isinstance(values, Iterable) or hasattr(values, "__len__")


def require_storable(length: int, name: str) -> None:
    if length > MOST_ITEMS:
        raise MemoryLimitError(
            f"a polytope has at most {MOST_ITEMS:,} {name}; "
            f"listing these would need at least {format_bytes(_BYTES_PER_ITEM * length)}"
        )
