"""The record files: ``data/QUANTITY-N.json``, each with a value, a residue and its provenance."""

from __future__ import annotations

import json
import operator
from pathlib import Path
from typing import Any, NamedTuple

import sage_birkhoff.sage_setup  # noqa: F401

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_birkhoff.runtime.quoting import brief

FORMAT = 1
DIRECTORY = Path(__file__).parent / "data"
QUANTITIES = {"volume": "volume", "ehrhart_polynomial": "Ehrhart polynomial"}


class Residue(NamedTuple):
    """H_n(point), or for ``None`` the normalized volume, as a separate run found it."""

    point: int | None
    prime: int
    value: int
    # A key of checks.ROUTES.
    route: str = "second"


def path_of(n: int, quantity: str) -> Path:
    return DIRECTORY / f"{quantity}-{n}.json"


def orders(quantity: str) -> list[int]:
    """Return the n that have a record, in ascending order."""
    if quantity not in QUANTITIES:
        raise ValueError(f"there are records of {' and '.join(map(repr, QUANTITIES))} only")
    return sorted(int(path.stem.split("-")[1]) for path in DIRECTORY.glob(f"{quantity}-*.json"))


def load(n: int, quantity: str) -> dict[str, Any]:
    try:
        n = operator.index(n)
    except TypeError:
        raise TypeError(f"n must be an integer, not {brief(n)}") from None
    known = orders(quantity)
    if n not in known:
        raise ValueError(
            f"there is no record of the {QUANTITIES[quantity]} of B_{brief(n)}; "
            f"the records cover n = 1 to {max(known, default=0)}"
        )
    record: dict[str, Any] = json.loads(path_of(n, quantity).read_text(encoding="utf-8"))
    return record


def load_value(n: int, quantity: str) -> Any:
    return decode(load(n, quantity)["value"])


def load_residue(n: int, quantity: str) -> Residue:
    return Residue(**load(n, quantity)["residue"])


def decode(value: str | list[str]) -> Any:
    """Return the volume, or the polynomial with these coefficients from the constant term up."""
    if isinstance(value, str):
        return QQ(value)
    return PolynomialRing(QQ, "t")([QQ(coefficient) for coefficient in value])


def save(
    n: int, quantity: str, value: str | list[str], residue: Residue, provenance: dict[str, Any]
) -> None:
    record = {"format": FORMAT, "n": n, "quantity": quantity, "value": value}
    text = json.dumps({**record, "residue": residue._asdict(), "provenance": provenance}, indent=1)
    path_of(n, quantity).write_text(text + "\n", encoding="utf-8")
