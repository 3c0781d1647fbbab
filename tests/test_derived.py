"""Faces, sums, intersections, products and closed forms, each against Sage's own result."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from math import factorial
from random import Random

import sage_birkhoff.sage_setup  # noqa: F401

import cases
import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from shape_cases import ordinary, polytope, seeded_shape

from sage_birkhoff import BirkhoffPolytope, FlowPolytope, TooLargeError, TransportationPolytope
from sage_birkhoff.polytopes import vertices
from sage_birkhoff.polytopes.base import NetworkPolytope
from sage_birkhoff.shapes import operations
from sage_birkhoff.shapes.network import Network
from sage_birkhoff.shapes.ranges import interior_point
from sage_birkhoff.shapes.table import Table

SHAPES = [
    *(seeded_shape(seed, 1 + seed % 3 // 2) for seed in range(60)),
    *(Table(*cases.tied_table(seed)) for seed in range(12)),
    *(Table((1,) * 5, (2, 1, 1, 1), zeros) for zeros in ((), {(0, 0), (1, 0), (1, 2), (4, 3)})),
    Table((2, 4), (2, 2, 2), {(0, 0)}),
    Table((1,) * 5, (3, 1, 1)).transposed(),
    *(Table((1,) * 5, columns) for columns in ((4, 1), (3, 2))),
    *(Table((1,) * n, (1,) * n) for n in range(5)),
    Table((1,) * 4, (1,) * 4, {(0, 1), (2, 2)}).network,
    Table((3, 5, 11), (2, 4, 13)),
    Table((2, 2, 2), (2, 2, 2), bounds=1),
]


def points(P):
    return sorted(map(tuple, P.vertices()))


def assert_same(P, Q):
    """P must be ours. Its definition is checked too, which no shortcut of ours has touched."""
    assert isinstance(P, NetworkPolytope)
    assert points(P) == points(Q) == points(ordinary(P._shape))
    assert loads(dumps(P)) == P


def on_a_graph(table):
    """Return the flow polytope with the same points."""
    return polytope(operations.product(table, Network((), ())))


@pytest.mark.parametrize("shape", SHAPES, ids=range(len(SHAPES)))
def test_closed_forms(shape):
    P, Q = polytope(shape), ordinary(shape)
    names = ["is_simple", "is_simplex", "is_simplicial", "affine_hull", "__hash__"]
    if shape.parts is not None and shape.size:
        names += ["center", "radius_square", "representative_point", "an_element", "bounding_box"]
        for flags in ((True, False), (False, True)):
            assert P.bounding_box(*flags) == Q.bounding_box(*flags)
    for name in names if shape.size else ():
        assert getattr(P, name)() == getattr(Q, name)(), name
    for block in shape.blocks:
        assert ordinary(block.network).relative_interior_contains([*map(QQ, interior_point(block))])


@pytest.mark.parametrize("shape", SHAPES[::2], ids=range(len(SHAPES))[::2])
def test_faces(shape):
    P = polytope(shape)
    faces = [face for face in P.face_generator() if face.dim() >= 0] if P.dim() < 9 else P.facets()
    for face in Random(0).sample(faces, min(len(faces), 8)):
        assert_same(face.as_polyhedron(), face)


def test_vertices_that_are_no_face_give_an_ordinary_polyhedron():
    P = BirkhoffPolytope(3)
    Q = P.__class__(P.parent(), (P.vertices()[:5], (), ()), None)
    assert not isinstance(Q, NetworkPolytope)
    assert Q.n_vertices() == 5


def test_the_facets_of_a_birkhoff_polytope_are_birkhoff_polytopes():
    facet = BirkhoffPolytope(4).facets()[0]
    assert isinstance(facet.as_polyhedron(), BirkhoffPolytope)
    assert facet.as_polyhedron().volume() == QQ(11) / 105
    P = BirkhoffPolytope(9)
    facets = P.facets()
    assert {face.as_polyhedron().structural_zeros() for face in facets} == {
        (cell,) for cell in product(range(9), repeat=2)
    }
    assert len(set(facets + P.facets())) == 81
    assert (facets[0].dim(), facets[0].n_vertices()) == (63, factorial(9) - factorial(8))
    assert loads(dumps(facets[3])) == facets[3] != facets[4]
    assert "63-dimensional" in repr(facets[0])


@pytest.mark.parametrize("bounds", [None, (None, 1, *[None] * 18)])
def test_facets_without_vertices_are_those_of_sage(bounds):
    P = polytope(Table((3, 3, 2, 2), (2,) * 5, {(1, 1)}, bounds))
    for dimension in (P.dim(), P.dim() - 1):
        for ours, theirs in zip(P.faces(dimension), P.face_generator(dimension), strict=True):
            assert ours == theirs == ours
            assert (hash(ours), repr(ours)) == (hash(theirs), repr(theirs))
            assert ours.ambient_H_indices() == theirs.ambient_H_indices()
            assert points(ours.as_polyhedron()) == points(ours) == points(theirs)
    copy = ours.as_polyhedron(base_ring=QQ)
    assert (copy.base_ring(), points(copy)) == (QQ, points(ours))


def variations(shape, random):
    """Yield shapes in the same space: faces, other bounds, other margins and other graphs."""
    yield from (shape, shape.scaled(Fraction(3, 2)), shape.scaled(0))
    for _ in range(3):
        bounds = [random.choice([0, 1, 2, Fraction(3, 2), 3, 4, 5]) for _ in range(shape.size)]
        yield (other := replace(shape, bounds=tuple(bounds)))
        for face in polytope(random.choice([shape, other])).facets()[-2:]:
            if face.dim() >= 0:
                yield face.as_polyhedron()._shape
    network = on_a_graph(other)._shape
    yield from (network, network.reversed(), replace(network, arcs=network.arcs[::-1]))


@pytest.mark.parametrize("seed", range(30))
def test_intersections_sums_and_inclusions(seed):
    random = Random(seed)
    shapes = list(variations(seeded_shape(seed), random))
    for one, other in random.sample(list(product(shapes, repeat=2)), 12):
        P, Q, R, S = polytope(one), polytope(other), ordinary(one), ordinary(other)
        if (
            one.supplies == other.supplies
            and type(one) is type(other) is Table
            and (R & S).dim() >= 0
        ):
            assert_same(P & Q, R & S)
        assert points(P & Q) == points(R & S)
        assert points(P + Q) == points(R + S)
        if not S.is_empty():
            # Sage's difference is right only if S is parallel to the affine hull of R.
            assert points(P - Q) == (points(R - S) if (R + S).dim() == R.dim() else [])
        expected = [R <= S, R < S, R >= S, R > S, R == S]
        for A, B in ((P, Q), (P, S), (R, Q)):
            assert [A <= B, A < B, A >= B, A > B, A == B] == expected


@pytest.mark.parametrize("seed", range(30))
def test_multiples_and_products(seed):
    one, other = seeded_shape(seed, 1 + seed % 2), seeded_shape(3 * seed + seed // 2, 2)
    P, Q = polytope(one), polytope(other)
    facets = [face.as_polyhedron() for face in Q.facets()] if Q.dim() > 0 else []
    Q = next((facet for facet in facets if facet._shape.saturated), Q)
    R = ordinary(one)
    assert_same(P + P / 2, R + R / QQ(2))
    assert_same(sum([P, 0 * P, 2 * P]), 3 * R)
    assert_same(P * Q, R * ordinary(Q._shape))
    assert P.is_empty() or isinstance(3 * P - P, NetworkPolytope)


def test_large_polytopes_stay_ours():
    P, face = BirkhoffPolytope(2000), BirkhoffPolytope(2000, zeros=[(0, 0)])
    assert P + P == 2 * P
    assert face < P
    assert not face <= 2 * P
    assert P & face == face
    assert (P & (2 * P)).is_empty()
    P = BirkhoffPolytope(9)
    assert (P * P).integral_points_count() == (P * P).n_vertices() == factorial(9) ** 2
    bounded = on_a_graph(replace(P._shape, bounds=Fraction(1, 2)))
    assert (P & bounded) == bounded < P


def test_a_point_out_of_reach_is_refused_and_not_called_missing():
    with pytest.raises(TooLargeError):
        BirkhoffPolytope(1000, zeros=[(0, 0)]).an_element()


def test_what_the_margins_tell():
    for P in (BirkhoffPolytope(9), on_a_graph(BirkhoffPolytope(9)._shape)):
        assert set(P.center()) == set(P.an_element()) == {QQ(1) / 9}
        assert P.radius_square() == 8
        assert P.bounding_box() == ((0,) * 81, (1,) * 81)
        assert P.affine_hull().dim() == 64
        assert [P.is_simple(), P.is_simplicial(), P.is_simplex()] == [False] * 3
        assert P.__gt__(Polyhedron(vertices=P.some_elements()))
    derangements = BirkhoffPolytope(12, zeros=[(i, i) for i in range(12)])
    assert set(derangements.center()) == {0, QQ(1) / 11}
    rows = [10**6 + 2**k for k in range(10)]
    tied = TransportationPolytope(rows, rows, zeros=[(0, 0)])
    assert tied.relative_interior_contains(tied.an_element())
    assert not TransportationPolytope(rows, rows).is_simple()
    assert TransportationPolytope([11] * 10, [10] * 11).is_simple()


@pytest.mark.parametrize("kind", ["_Walk", "_LatticePoints", "_DoubleDescription"])
def test_each_way_to_the_vertices(kind):
    block = Table((4,) * 4, (4,) * 4, {(0, 0)}, 2).blocks[0]
    found = getattr(vertices, kind)(block)
    listed = sorted(tuple(vertex.get(k, 0) for k in range(16)) for vertex in found)
    assert listed == points(ordinary(block))
    assert found.count == len(listed)


def test_numbers_of_vertices():
    # Klee and Witzgall: m rows of m + 1 and m + 1 columns of m give m! (m + 1)^(m - 1).
    assert TransportationPolytope([6] * 5, [5] * 6).n_vertices() == factorial(5) * 6**4
    # One for each path through the complete graph, with 13! trees between them.
    assert FlowPolytope(list(combinations(range(14), 2))).n_vertices() == 2**12


@pytest.mark.parametrize(
    "table",
    [
        *(Table((1,) * n, (1,) * n) for n in (3, 7, 8, 9, 14)),
        Table((1,) * 8, (1,) * 8, {(0, 0), (1, 2)}),
        Table((2,) * 6, (2,) * 6, bounds=1),
        Table((7,) * 6, (6,) * 7),
        Table((50, 61, 72, 83), (80, 75, 66, 45)),
    ],
    ids=lambda table: str(table.rows),
)
def test_equal_polytopes_have_equal_hashes(table):
    slack = table if table.bounds else replace(table, bounds=max(table.rows))
    assert len({polytope(table), polytope(slack), on_a_graph(table), on_a_graph(slack)}) == 1


def test_ordinary_results_are_refused_with_advice_that_works():
    Q = polytopes.simplex(1)
    for n, reason in ((9, "362,880"), (7, "5,040 degenerate")):
        P = BirkhoffPolytope(n)
        for call in (P.join, P.product, Q.product, Q.join, lambda _, P=P: P.fibration_generator(2)):
            with pytest.raises(TooLargeError, match=reason):
                call(Q if getattr(call, "__self__", None) is P else P)
        with pytest.raises(TooLargeError, match=reason):
            P.affine_hull().intersection(P)
    assert P.base_extend(QQ, backend="field").pyramid().n_vertices() == 5041
    sparse = BirkhoffPolytope(14, [(i, j) for i in range(14) for j in range(i + 2, 14)])
    sparse._require_convertible()
    assert sparse.n_vertices() == 2**13
    with pytest.raises(TooLargeError, match=r"2\^36"):
        P.f_vector()


@pytest.mark.parametrize(
    ("n", "call", "reason"),
    [
        (6, lambda P: P.face_lattice(), "all faces"),
        (7, lambda P: P.neighborliness(), "all faces"),
        (7, lambda P: P.faces(2), "faces of dimension 2"),
        (8, lambda P: P.graph(), "faces of dimension 1"),
        (8, lambda P: P.adjacency_matrix(), "faces of dimension 1"),
    ],
)
def test_too_many_faces_are_refused(n, call, reason):
    with pytest.raises(TooLargeError, match=reason):
        call(BirkhoffPolytope(n))


def test_a_matrix_of_too_many_vertices_is_refused():
    cube = FlowPolytope([(k, k + 1) for k in range(15) for _ in range(2)])
    with pytest.raises(TooLargeError, match="each of 32,768 vertices"):
        cube.gale_transform()


def test_the_edges_in_a_high_dimension_are_single_cycles():
    P = BirkhoffPolytope(7, [(i, j) for i in range(7) for j in range(i + 2, 7)])
    images = [[row.index(1) for row in zip(*[iter(v)] * 7, strict=True)] for v in P.vertices()]

    def differ_by_a_cycle(p, q):
        moved = [i for i in range(7) if p[i] != q[i]]
        orbit = [moved[0]]
        while (following := q.index(p[orbit[-1]])) != moved[0]:
            orbit.append(following)
        return len(orbit) == len(moved)

    pairs = combinations(enumerate(images), 2)
    expected = {(i, j) for (i, p), (j, q) in pairs if differ_by_a_cycle(p, q)}
    assert P.dim() == 21
    assert {edge.ambient_V_indices() for edge in P.faces(1)} == expected
