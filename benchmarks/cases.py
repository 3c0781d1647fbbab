"""The problems that are timed, with their published answers where there are any."""

import json
import math
import random
import re
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

import sage_birkhoff.sage_setup  # noqa: F401

from sage.rings.rational_field import QQ

from sage_birkhoff import FlowPolytope, TransportationPolytope

DATA = Path(__file__).parents[1] / "tests" / "data"
PUBLISHED = [
    entry
    for name in ("published", "networks")
    for entry in json.loads((DATA / f"{name}.json").read_text())
]


@dataclass(frozen=True)
class Case:
    """A table or, with ``arcs``, a flow polytope whose netflow stands in ``rows``."""

    name: str = field(compare=False)
    quantity: str
    rows: tuple
    columns: tuple = ()
    zeros: tuple = ()
    measure: str | None = None
    bounds: object = None
    arcs: tuple | None = None
    published: object = field(default=None, compare=False)
    # Modulo 2^31 - 1, by an independent program.
    residue: int | None = field(default=None, compare=False)

    def polytope(self):
        if self.arcs is not None:
            return FlowPolytope(self.arcs, self.rows, self.bounds)
        return TransportationPolytope(self.rows, self.columns, self.zeros, upper_bounds=self.bounds)

    def with_quantity(self, quantity):
        return replace(self, quantity=quantity, published=None, residue=None)

    @property
    def options(self):
        return {"measure": self.measure} if self.measure else {}


def entry(kind, **fields):
    """Return the first published entry with these fields, or an empty one."""
    wanted = {"kind": kind, **fields}.items()
    return next((each for each in PUBLISHED if wanted <= each.items()), {})


def ehrhart(n):
    value = entry("birkhoff_ehrhart", n=n).get("value")
    value = value and QQ["t"]([QQ(coefficient) for coefficient in value])
    return Case(f"$H_{{{n}}}$", "ehrhart_polynomial", (1,) * n, (1,) * n, published=value)


def volume(n):
    value = entry("birkhoff_volume", n=n).get("value")
    return Case(f"vol $B_{{{n}}}$", "volume", (1,) * n, (1,) * n, published=value and QQ(value))


def count(name, rows, columns):
    value = entry("table_count", rows=list(rows), columns=list(columns)).get("value")
    return Case(name, "count", tuple(rows), tuple(columns), published=value and int(value))


def published_count(name, /, **fields):
    found = entry("table_count", **fields)
    return count(name, found["rows"], found["columns"])


def semi_magic(n, t):
    value = entry("semi_magic_count", n=n, t=t).get("value")
    return Case(f"$H_{{{n}}}({t})$", "count", (t,) * n, (t,) * n, published=value and int(value))


def distinct_margins(n, digits):
    """Return the count of a seeded n x n table whose margins all differ."""
    generator = random.Random(f"{n} {digits}")
    low, high = 10 ** (digits - 1), 10**digits
    while True:
        margins = [generator.randrange(low, high) for _ in range(2 * n - 1)]
        margins.append(sum(margins[:n]) - sum(margins[n:]))
        if low <= margins[-1] < high and len(set(margins)) == 2 * n:
            return count(f"{n} x {n} count, {digits}-digit margins", margins[:n], margins[n:])


def random_entries(n, seed):
    """Return the count for the margins of a seeded n x n table with entries up to 20,000."""
    generator = random.Random(f"{n} {seed}")
    entries = [[generator.randint(1, 20000) for _ in range(n)] for _ in range(n)]
    rows, columns = (list(map(sum, lines)) for lines in (entries, zip(*entries, strict=True)))
    return count(f"{n} x {n} count, entries up to 20,000, seed {seed}", rows, columns)


def face_volume(name, n, zeros):
    value = entry("face_normalized_volume", n=n, zeros=list(map(list, zeros))).get("value")
    ones = (1,) * n
    return Case(
        name, "volume", ones, ones, tuple(zeros), "induced_lattice", published=value and int(value)
    )


def margins_of(table):
    return tuple(map(sum, table)), tuple(map(sum, zip(*table, strict=True)))


def face(name):
    """Return the count of a stored table, in which 0 marks a structural zero."""
    found = entry("face_count_modulo", name=name)
    if table := found.get("table"):
        zeros = [(i, j) for i, row in enumerate(table) for j, x in enumerate(row) if not x]
        data = *margins_of(table), tuple(zeros)
    else:
        data = tuple(found["rows"]), tuple(found["columns"]), tuple(map(tuple, found["zeros"]))
    return Case(re.sub(r"(?<=\d)x", " x ", name), "count", *data, residue=int(found["value"]))


def on_complete_graph(name, quantity, netflow, **fields):
    arcs = tuple(combinations(range(len(netflow)), 2))
    return Case(name, quantity, tuple(netflow), arcs=arcs, **fields)


def complete_graph(n):
    found = entry("flow_count_modulo", complete_graph=n)
    name = f"complete graph on {n} vertices"
    return on_complete_graph(name, "count", found["netflow"], residue=int(found["value"]))


def tesler(n):
    netflow = [1] * (n - 1) + [1 - n]
    value = int(entry("flow_count", netflow=netflow)["value"])
    return on_complete_graph(f"Tesler's count, {n} vertices", "count", netflow, published=value)


def chan_robbins_yuen(n):
    """Zeilberger proved that the normalized volume is a product of Catalan numbers."""
    value = math.prod(math.comb(2 * k, k) // (k + 1) for k in range(n - 2))
    name, netflow = f"Chan-Robbins-Yuen volume, {n} vertices", [1] + [0] * (n - 2) + [-1]
    return on_complete_graph(name, "volume", netflow, measure="induced_lattice", published=value)


def bounded(name, /, **fields):
    found = entry("bounded_table_count", **fields)
    margins = tuple(found["rows"]), tuple(found["columns"])
    return Case(name, "count", *margins, bounds=found["upper_bound"], published=int(found["value"]))


def unequal_bounds():
    return [
        Case(
            f"{len(each['table'])} x {len(each['table'][0])} with unequal bounds",
            "count",
            *margins_of(each["table"]),
            bounds=tuple(map(tuple, each["upper_bounds"])),
            residue=int(each["value"]),
        )
        for each in PUBLISHED
        if each["kind"] == "bounded_table_count_modulo"
    ]


EYES_AND_HAIR = published_count("eye and hair colour, 4 x 4 count", rows=[108, 286, 71, 127])
PAPER_4_BY_5 = published_count("the paper's first 4 x 5 count", rows=[3046, 5173, 6116, 10928])
PAPER_4_BY_5_LARGE = published_count(
    "the paper's second 4 x 5 count", rows=[338106, 574203, 678876, 1213008]
)
PAPER_5_BY_5 = published_count("the paper's 5 x 5 count", rows=[30201, 59791, 70017, 41731, 58270])
