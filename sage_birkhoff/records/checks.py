"""Checks on a claimed volume or Ehrhart polynomial of B_n.

Claims map statements to whether they hold. A check returns the statements that it has confirmed,
or raises ``VerificationError``.
"""

from __future__ import annotations

import math
import secrets
from typing import Any

from gmpy2 import is_prime

from sage_birkhoff.engines.base import Estimate
from sage_birkhoff.engines.cost import require_feasible
from sage_birkhoff.engines.residue.schur import SchurJob
from sage_birkhoff.errors import VerificationError
from sage_birkhoff.modular.job import Pair
from sage_birkhoff.modular.primes import LOWER, UPPER
from sage_birkhoff.modular.run import evaluate
from sage_birkhoff.records import extrapolation, storage
from sage_birkhoff.runtime.settings import Settings
from sage_birkhoff.shapes.table import Table

# The primes that computed a record all lie nearer than this to 2^31.
USED_PRIMES_WIDTH = 2**20
# How many smaller volumes predict a volume.
EXTRAPOLATED_ORDERS = 6
ROUTES = {
    "second": "a second route",
    "portable": "the first route on the portable path, as the second needs more memory",
}


def normalized_volume(n: int, volume: Any) -> Any:
    """Return the volume in units of the smallest lattice simplex, from the Euclidean one."""
    return volume * math.factorial((n - 1) ** 2) / n ** (n - 1)


def independent_residue(
    n: int, point: int | None, prime: int, settings: Settings
) -> storage.Residue:
    """Return H_n(point), or the normalized volume of B_n for ``None``, modulo ``prime``.

    The second route has no mirror images and another rule for ties. If it does not fit in the
    memory, the engine's own route runs on the portable path, which has no vectors and no tiles.
    """
    if n <= 1:
        return storage.Residue(point, prime, 1)
    table, volume = Table((1,) * n, (1,) * n), point is None
    route, job = "second", SchurJob(table, volume, fold=False)
    if job.forecast(1, settings).bytes > settings.usable_memory():
        route, job = "portable", SchurJob(table, volume, simd="portable")
    cost = job.forecast(1, settings)
    require_feasible(Estimate(job.engine, *cost), settings)
    pair = Pair(1 if point is None else point, prime)
    return storage.Residue(point, prime, evaluate(job, [pair], settings, cost.seconds)[0], route)


def fresh_residue(n: int, quantity: str, settings: Settings) -> storage.Residue:
    """Compute a residue modulo a new random prime, of a polynomial at a random point."""
    prime = LOWER
    while not is_prime(prime):
        prime = LOWER + secrets.randbelow(UPPER - USED_PRIMES_WIDTH - LOWER)
    point = None if quantity == "volume" else secrets.randbelow(prime)
    return independent_residue(n, point, prime, settings)


def fresh_prime_check(n: int, quantity: str, value: Any, settings: Settings) -> str:
    """Recompute one residue, in another way than the records were computed."""
    return confirm(n, quantity, residue_claim(n, value, fresh_residue(n, quantity, settings)))[0]


def quick_checks(n: int, quantity: str, value: Any) -> list[str]:
    """Look for damage to a stored value, and compare it with the other records."""
    residue = storage.load_residue(n, quantity)
    statement = f"the value has its stored residue modulo {residue.prime}"
    intact = {**laws(n, quantity, value), statement: _has_residue(n, value, residue)}
    claims = {f"the file shows no damage: {law}": holds for law, holds in intact.items()}
    return confirm(n, quantity, claims) + confirm(n, quantity, comparisons(n, quantity, value))


def residue_claim(n: int, value: Any, residue: storage.Residue) -> dict[str, bool]:
    name = "the normalized volume" if residue.point is None else f"H_{n}({residue.point})"
    route = ROUTES[residue.route]
    statement = f"{name} is {residue.value} modulo the fresh prime {residue.prime}, by {route}"
    return {statement: _has_residue(n, value, residue)}


def laws(n: int, quantity: str, value: Any) -> dict[str, bool]:
    """The engine builds these into its result, so they are no evidence that the kernel is right."""
    if quantity == "volume":
        holds = value > 0 and normalized_volume(n, value).is_integer()
        return {"the normalized volume is a positive integer": holds}
    t, degree = value.parent().gen(), (n - 1) ** 2
    return {
        f"H_{n} has degree {degree}": value.degree() == degree,
        f"H_{n}(0) = 1 and H_{n}(1) = {n}!": value(0) == 1 and value(1) == math.factorial(n),
        f"H_{n}(t) = 0 for the integers -{n} < t < 0": not any(map(value, range(1 - n, 0))),
        f"H_{n}(-{n} - t) = (-1)^{degree} H_{n}(t)": value(-n - t) == (-1) ** degree * value,
    }


def comparisons(n: int, quantity: str, value: Any) -> dict[str, bool]:
    """Compare a volume with the records that come from other runs."""
    claims: dict[str, bool] = {}
    if quantity != "volume":
        return claims
    if n > 1 and n in storage.orders("ehrhart_polynomial"):
        leading = storage.load_value(n, "ehrhart_polynomial").leading_coefficient()
        statement = f"the volume is {n}^{n - 1} times the leading coefficient of the stored H_{n}"
        claims[statement] = value == n ** (n - 1) * leading
    # B_1 is a point, and its volume a convention.
    smaller = range(n - EXTRAPOLATED_ORDERS, n)
    if smaller[0] > 1 and set(smaller) <= set(storage.orders("volume")):
        volumes = {k: storage.load_value(k, "volume") for k in smaller}
        error, tolerance = extrapolation.misfit(n, value, volumes)
        statement = (
            f"the volume agrees with an extrapolation from n = {smaller[0]} to {n - 1} "
            f"(relative difference {error:.1e}, heuristic tolerance {tolerance:.1e})"
        )
        claims[statement] = error <= tolerance
    return claims


def _has_residue(n: int, value: Any, residue: storage.Residue) -> bool:
    claimed = normalized_volume(n, value) if residue.point is None else value(residue.point)
    return claimed.denominator() == 1 and claimed.numerator() % residue.prime == residue.value


def confirm(n: int, quantity: str, claims: dict[str, bool]) -> list[str]:
    """Return the statements in ``claims``, all of which must be true."""
    for statement, holds in claims.items():
        if not holds:
            raise VerificationError(
                f"the record of the {storage.QUANTITIES[quantity]} of B_{n} is wrong: "
                f"it fails the check that {statement}"
            )
    return list(claims)
