"""The symbolic engine, against publications, enumeration, the kernel and the peers."""

import signal

import sage_birkhoff.sage_setup  # noqa: F401

import cases
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from cysignals.pysignals import getossignal
from enumeration import count_tables
from polytope_cases import computed
from published import published
from sage.rings.rational_field import QQ

from sage_birkhoff import BirkhoffPolytope, TooLargeError, TransportationPolytope
from sage_birkhoff.calculus.parameters import Dilation
from sage_birkhoff.shapes.table import Table

SIZES = [(height, width) for height in range(2, 6) for width in range(2, 6)]
TIED = [
    case
    for density in (0, 0.15, 0.3)
    for case in cases.nontrivial(
        20, cases.table, sizes=SIZES, entries=(0, 0, 1, 1, 2), density=density
    )
]


@pytest.mark.parametrize("entry", published("birkhoff_ehrhart")[:7], ids=lambda entry: entry["n"])
def test_published_polynomials(entry):
    polynomial = BirkhoffPolytope(entry["n"]).ehrhart_polynomial(engine="symbolic")
    assert polynomial.list() == [QQ(c) for c in entry["value"]]


@pytest.mark.parametrize("entry", published("birkhoff_volume")[:7], ids=lambda entry: entry["n"])
def test_published_volumes(entry):
    assert BirkhoffPolytope(entry["n"]).volume(engine="symbolic") == QQ(entry["value"])


@pytest.mark.parametrize(
    "entry", [e for e in published("table_count") if len(e["rows"]) + len(e["columns"]) <= 10]
)
def test_published_counts(entry):
    P = TransportationPolytope(entry["rows"], entry["columns"])
    assert P.integral_points_count(engine="symbolic") == int(entry["value"])


@pytest.mark.parametrize("entry", [e for e in published("face_normalized_volume") if e["n"] <= 8])
def test_published_faces(entry):
    P = BirkhoffPolytope(entry["n"], zeros=entry["zeros"])
    assert P.volume("induced_lattice", engine="symbolic") == int(entry["value"])


@pytest.mark.parametrize(
    "margins", cases.nontrivial(20, cases.tied_table) + cases.nontrivial(40, cases.face), ids=str
)
def test_counts_against_enumeration(margins):
    assert computed(Table(*margins), "count", "symbolic") == count_tables(*margins)


@pytest.mark.parametrize("margins", TIED, ids=str)
def test_ties_and_zeros_against_the_kernel(margins):
    expected = computed(Table(*margins), "ehrhart_polynomial", "residue")
    assert computed(Table(*margins), "ehrhart_polynomial", "symbolic") == expected
    assert computed(Table(*margins), "volume", "symbolic") == expected.leading_coefficient()
    assert computed(Table(*margins), "count", "symbolic") == expected(1)


def test_huge_margins():
    x = 10**100
    assert (
        computed(Table([x, 5 * x], [2 * x] * 3, ()), "count", "symbolic") == (x + 1) * (x + 2) // 2
    )


@pytest.mark.latte
def test_against_latte():
    margins = [31, 17, 25, 8], [20, 29, 13, 19], [(0, 1), (2, 2), (3, 0)]
    assert computed(Table(*margins), "count", "symbolic") == computed(
        Table(*margins), "count", "latte"
    )


@pytest.mark.parametrize("margins", [[1] * 14, [1] * 10**5, range(1, 10**4)], ids=len)
def test_refusal(margins):
    with pytest.raises(TooLargeError):
        TransportationPolytope(margins, margins).integral_points_count(engine="symbolic")


def test_no_interrupt_jumps_out_of_flint(monkeypatch):
    """With the handlers of cysignals, an alarm now and then crashed or froze the process."""

    def handlers():
        return [getossignal(number) for number in (signal.SIGINT, signal.SIGALRM)]

    before, during, exponent = handlers(), [], Dilation.exponent
    monkeypatch.setattr(Dilation, "exponent", lambda *a: during.extend(handlers()) or exponent(*a))
    BirkhoffPolytope(3).ehrhart_polynomial(engine="symbolic")
    assert during
    assert not any(handler in before for handler in during)
    assert handlers() == before


def test_interruption():
    alarm(0.1)
    try:
        with pytest.raises(AlarmInterrupt):
            BirkhoffPolytope(9).ehrhart_polynomial(engine="symbolic")
    finally:
        cancel_alarm()
    assert BirkhoffPolytope(4).volume(engine="symbolic") == QQ("176/2835")
