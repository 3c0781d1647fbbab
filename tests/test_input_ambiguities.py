"""Input with two readings is never read in silence. A stray warning is a failure."""

import io
import warnings

import sage_birkhoff.sage_setup  # noqa: F401

import numpy as np
import pytest
from sage.graphs.digraph import DiGraph
from sage.modules.free_module_element import vector

from sage_birkhoff import FlowPolytope
from sage_birkhoff import TransportationPolytope as T
from sage_birkhoff.cli import main

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRIANGLE = [(0, 1), (0, 2), (1, 2)]
SITES = "site,a,b,c|230,1,0,1|101,0,1,1|105,1,1,0"
CODES = "smoker,no,yes|0,12,5|1,7,9"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n"))
        return T.from_file(tmp_path / "table.csv", **options)

    return read


def frame(text, **options):
    return pd.read_csv(io.StringIO(text.replace("|", "\n")), **options)


@pytest.mark.parametrize(
    ("text", "labels", "rows"),
    [
        (SITES, "both", (2, 2, 2)),
        ("species,101,105,230|u,1,0,1|v,0,1,1", "both", (2, 2)),
        ("plot,a,b,c|1,1,0,1|2,0,1,1|4,1,1,0", "both", (2, 2, 2)),
        ("101,1,0,1|105,0,1,1|230,1,1,0", "rows", (2, 2, 2)),
        ("101,105,230|1,0,1|0,1,1", "columns", (2, 2)),
        (CODES, "both", (17, 16)),
        ("0,1,2|5,7,10|8,3,1", "columns", (22, 12)),
        ("0,1|5,0|1,3", "columns", (5, 4)),
        ("3 2|4 1|2 2|0 7", "columns", (5, 4, 7)),
    ],
)
def test_numbered_sites_and_codes_in_a_file(read, text, labels, rows):
    with pytest.warns(UserWarning, match=f"labels='{labels}'"):
        read(text)
    assert read(text, labels=labels).row_sums() == rows


@pytest.mark.parametrize("text", [SITES, CODES])
def test_numbered_sites_and_codes_in_a_frame(text):
    with pytest.warns(UserWarning, match="looks like labels"):
        T.from_table(frame(text))


@pytest.mark.parametrize(
    "text", ["a,b,c|0,1,1|1,0,1", "a,b,c|0,1,3|1,4,2", "a,b,c|2,1,0|0,1,1|1,0,1", "a,b|1,9|2,8"]
)
def test_small_counts_are_no_labels(read, text):
    assert read(text) == T.from_table(frame(text)) == T.from_table(frame(text).to_numpy())


@pytest.mark.parametrize("text", ["1,0,1|0,1,1|1,1,0", "12,5,7|3,8,1|4,4,9", "u,1,1|v,0,1|w,1,0"])
def test_a_first_row_that_pandas_took_for_a_header(text):
    with pytest.warns(UserWarning, match="header=None"):
        T.from_table(frame(text))
    assert len(T.from_table(frame(text, header=None)).row_sums()) == 3


@pytest.mark.parametrize(
    "text", ["g,2019,2020|u,3,1|v,1,2", "g,1,0|u,3,1|v,1,2", "g,30,20,10|u,3,1,0|v,1,2,0"]
)
def test_numbers_as_headings(text):
    assert T.from_table(frame(text)).row_sums() == (4, 3)


def test_numbered_sites_as_headings():
    assert T.from_table(frame("g,101,230,105|u,1,0,1|v,0,1,0")).row_sums() == (2, 1)


@pytest.mark.parametrize(
    ("text", "line"),
    [("g,N,a,b|u,50,20,30|v,70,30,40", "column"), ("g,a,b|Overall,50,70|u,20,30|v,30,40", "row")],
)
def test_totals_that_come_first(read, text, line):
    with pytest.warns(UserWarning, match=f"the first {line} is the sum"):
        P = read(text)
    assert read(text, totals=False) == P


def test_rows_of_digits_without_a_delimiter(read):
    with pytest.raises(ValueError, match="blanks between the digits"):
        read("u 10110|v 01101|w 11000")
    assert read("u 10|v 11").row_sums() == (10, 11)


def test_a_row_that_may_be_a_comment(read):
    with pytest.warns(UserWarning, match="line 3 begins with #"):
        assert read("g,a,b|u,3,1|# v,1,2|w,5,0").row_sums() == (4, 3, 5)
    assert read("g,a,b|#1,3,1|#2,1,2").row_sums() == (4, 3)


def test_presences_as_a_flat_point():
    presences = np.array([[True, False], [True, True]])
    P = T.from_table(presences)
    assert presences.ravel() in P
    assert ~presences.ravel() not in P


@pytest.mark.parametrize("form", [list, DiGraph])
def test_a_list_of_netflows_on_vertices_without_an_order(form):
    with pytest.warns(UserWarning, match="give netflow as a dictionary"):
        FlowPolytope(form([(1, 2), ("s", 1), (2, "t")]), [1, 0, 0, -1])


@pytest.mark.parametrize("form", [vector, pd.Series])
def test_bounds_in_the_order_of_the_arcs(form):
    P = FlowPolytope(TRIANGLE, [3, 0, -3], form([2, 2, 5]))
    assert list(map(tuple, P.integral_points())) == [(1, 2, 1), (2, 1, 2)]


def test_bounds_in_a_series_by_arc():
    bounds = pd.Series({(0, 2): 2, (0, 1): 2})
    assert FlowPolytope(TRIANGLE, [3, 0, -3], bounds).integral_points_count() == 2


@pytest.mark.parametrize(
    "command", ["count 3 --zeros 0,0 --zeros 1,1", "count --arcs 0,1 --arcs 0,1 --netflow 2 -2"]
)
def test_a_repeated_option(command, capsys):
    warnings.simplefilter("always")
    assert main(command.split()) == 0
    assert "only the last" in capsys.readouterr().err


def test_a_categorical_column_of_numbers():
    table = frame("g,a,b|7,1,3|3,2,4|5,8,1").astype({"g": "category"})
    with pytest.warns(UserWarning, match="'g' of table is categorical"):
        T.from_table(table)
    assert T.from_table(table.set_index("g")).row_sums() == (4, 6, 9)
    assert T.from_table(frame("g,a|u,1|v,2").astype({"g": "category"})).row_sums() == (1, 2)
