"""Integrals of a monomial beside LattE's own, and a centroid."""

from functools import cache

import sage_birkhoff.sage_setup  # noqa: F401

import cases
from harness import Call, WrongAnswerError, lead, table, time_task
from sage.geometry.polyhedron.cdd_file_format import cdd_Hrepresentation
from sage.geometry.polyhedron.library import polytopes
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_birkhoff import BirkhoffPolytope, TransportationPolytope

MONOMIALS = {
    "$x_{00}^4$": {(0, 0): 4},
    "$x_{00} x_{01} x_{10} x_{11}$": {(0, 0): 1, (0, 1): 1, (1, 0): 1, (1, 1): 1},
    "$x_{00} x_{11} x_{22}^2$": {(0, 0): 1, (1, 1): 1, (2, 2): 2},
}


@cache
def coordinates(n):
    return PolynomialRing(QQ, "x", n * n)


def monomial(n, powers):
    return coordinates(n).monomial(*(powers.get(divmod(k, n), 0) for k in range(n * n)))


class Integration(Call):
    def prepare(self):
        super().prepare()
        coordinates(self.arguments[0])


def by_us(n, powers):
    return BirkhoffPolytope(n).integrate(monomial(n, powers), "induced_rational")


def by_sage(n, powers):
    """Sage's own method, which projects the polytope and calls LattE."""
    integral = polytopes.Birkhoff_polytope(n).integrate(monomial(n, powers), measure="induced")
    return QQ(integral) / n ** (n - 1)


def by_latte(n, powers, algorithm):
    """Integrate over the cells outside the last row and column, as LattE needs full dimension."""
    from sage.interfaces.latte import integrate

    cells = [(i, j) for i in range(n - 1) for j in range(n - 1)]
    forms = [[0, *(int(cell == other) for other in cells)] for cell in cells]
    forms += [
        [1, *(-int(cell[axis] == k) for cell in cells)] for axis in (0, 1) for k in range(n - 1)
    ]
    forms.append([2 - n] + [1] * len(cells))
    monomial = str([[1, [powers.get(cell, 0) for cell in cells]]])
    return integrate(cdd_Hrepresentation("rational", forms, []), monomial, algorithm, cdd=True)


def centroid(rows, columns):
    return TransportationPolytope(rows, columns).centroid()


def section(bench):
    rows, small = [], (3, {(0, 0): 2})
    for n in (4,) if bench.quick else (4, 6, 7):
        for name, powers in list(MONOMIALS.items())[: 1 if bench.quick else None]:
            label = f"{name} over $B_{n}$"
            ours = time_task(label, Integration(by_us, (n, powers), small))
            if n > 4:
                rows.append((label, ours, *"----"))
                continue
            in_sage = time_task(f"{label} in Sage", Integration(by_sage, (n, powers), small), 10)
            direct = [
                time_task(f"{label} {way}", Call(by_latte, (n, powers, way), (*small, way)), 10)
                for way in ("triangulate", "cone-decompose")
            ]
            if any(each.status == "ok" and each.value != ours.value for each in (in_sage, *direct)):
                raise WrongAnswerError(f"{label}: we give {ours.value}, and LattE does not")
            best = min(direct, key=lambda each: each.seconds or each.timeout)
            rows.append((label, ours, in_sage, lead(ours, [in_sage]), best, lead(ours, direct)))
    case = cases.distinct_margins(4 if bench.quick else 6, 5)
    label = f"centroid of a {case.name.replace(' count', ' table')}"
    task = Call(centroid, (case.rows, case.columns), ((5, 6), (2, 4, 5)))
    headings = ("integral", "ours", "LattE through Sage", "ratio", "LattE directly", "ratio")
    return table(headings, [*rows, (label, time_task(label, task), *"----")])
