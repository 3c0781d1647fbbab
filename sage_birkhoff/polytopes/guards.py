"""Refusals for the inherited methods that would not meet one in time by themselves.

Where such a method lacks one of Sage's wheels, its error names the extra that installs it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from math import comb
from typing import Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.geometry.polyhedron.backend_ppl import Polyhedron_ZZ_ppl
from sage.geometry.polyhedron.base import Polyhedron_base

from sage_birkhoff.errors import TooLargeError
from sage_birkhoff.polytopes.lazy import LazyPolyhedron
from sage_birkhoff.polytopes.prompt import wraps
from sage_birkhoff.polytopes.vertex_set import MOST_VERTICES, refusal
from sage_birkhoff.shapes import inequalities

# Each vertex of a polytope of dimension d lies in at least 2^d faces. These limits are on the
# vertices times 2^d. Sage counts many more faces than it can store.
_MOST_COUNTED, _MOST_STORED = 2**46, 2**30
# Up to this dimension, Sage can walk through all faces to find those of one dimension.
MOST_DIMENSION_WALKED = 20
_MOST_FACES = 2 * 10**8
# The side of a matrix that takes some gigabytes.
_MOST_MATRIX_ROWS = 30_000


def _coordinates(polytope: Any, *arguments: Any) -> None:
    inequalities.require_describable(polytope._shape)


def _vertices(polytope: Any, *arguments: Any) -> None:
    polytope._require_listable()


def _conversion(*operands: Any) -> None:
    for operand in operands:
        if isinstance(operand, LazyPolyhedron):
            operand._require_convertible()


def _pairs_of_vertices(polytope: Any, other: Any = None) -> None:
    _conversion(polytope, other)
    pairs = polytope.n_vertices() * other.n_vertices() if isinstance(other, Polyhedron_base) else 0
    if pairs > MOST_VERTICES:
        raise refusal(pairs)


def _all_faces(most: int) -> Callable[..., None]:
    def check(polytope: Any, *arguments: Any) -> None:
        polytope._require_listable()
        if int(polytope.n_vertices()) << max(polytope.dim(), 0) > most:
            raise TooLargeError(
                f"this needs all faces of a polytope that has more than 2^{polytope.dim()}; "
                "n_vertices() and facets() do not"
            )

    return check


def require_few_faces(polytope: Any, k: int) -> None:
    """Refuse to list the faces of dimension k unless some upper bound shows them to be few."""
    polytope._require_listable()
    d, vertices = int(polytope.dim()), int(polytope.n_vertices())
    if d <= MOST_DIMENSION_WALKED or not 0 < k < d:
        return
    if min(comb(vertices, k + 1), comb(polytope.n_facets(), d - k)) <= _MOST_FACES:
        return
    if vertices * comb(d, k) > _MOST_FACES or not polytope.is_simple():
        raise TooLargeError(
            f"this needs the faces of dimension {k} of a polytope with {vertices:,} vertices in "
            f"dimension {d}, which may be more than {_MOST_FACES:,}; vertices() and facets() do "
            "not, and a face with more zeros has fewer"
        )


def _edges(polytope: Any, *arguments: Any) -> None:
    require_few_faces(polytope, 1)


def _matrix_of_vertices(polytope: Any, *arguments: Any) -> None:
    _edges(polytope)
    if (vertices := int(polytope.n_vertices())) > _MOST_MATRIX_ROWS:
        raise TooLargeError(
            f"this needs a matrix with a row and a column for each of {vertices:,} vertices, and "
            f"the limit is {_MOST_MATRIX_ROWS:,}; a face with more zeros has fewer vertices"
        )


def _nothing(polytope: Any, *arguments: Any) -> None:
    pass


_CHECKS: dict[Callable[..., None], str] = {
    # These allocate vectors of the ambient space before they ask for the inequalities.
    _coordinates: "face_fan hyperplane_arrangement interior polar",
    # These allocate for all vertices before they ask for one.
    _vertices: "base_extend vertices_matrix",
    # These make an ordinary polyhedron, which finds its own vertices or facets.
    _conversion: """
        affine_hull_manifold affine_hull_projection bipyramid change_ring convex_hull
        deformation_cone dilation direct_sum face_split face_truncation fibration_generator
        intersection is_minkowski_summand join lattice_polytope lawrence_extension
        lawrence_polytope linear_transformation minkowski_difference prism pyramid stack
        subdirect_sum translation triangulate truncation wedge""",
    _pairs_of_vertices: "minkowski_sum product",
    _all_faces(_MOST_COUNTED): "f_vector is_neighborly neighborliness simplicity",
    _all_faces(_MOST_STORED): "barycentric_subdivision face_lattice flag_f_vector hasse_diagram",
    _edges: "graph projection render_solid render_wireframe schlegel_projection tikz vertex_graph",
    _matrix_of_vertices: """
        adjacency_matrix bounded_edges gale_transform restricted_automorphism_group
        vertex_adjacency_matrix vertex_digraph""",
    # These are here only because they need groups, PALP or the symbolic ring.
    _nothing: "combinatorial_automorphism_group normal_form radius show",
}


def _guarded(name: str, check: Callable[..., None]) -> Callable[..., Any]:
    @wraps(getattr(Polyhedron_ZZ_ppl, name))
    def method(self: Guards, *arguments: Any, **keywords: Any) -> Any:
        check(self, *[*arguments, *keywords.values()][:1])
        try:
            return getattr(super(Guards, self), name)(*arguments, **keywords)
        except ModuleNotFoundError as error:
            # A cached method has put itself in front of this one.
            self.__dict__.pop(name, None)
            if not (error.name or "").startswith("sage."):
                raise
            raise ModuleNotFoundError(
                f"{name}() needs Sage's module {error.name}; install it with the extra 'session': "
                "pip install 'sage_birkhoff[session]'",
                name=error.name,
            ) from error

    return method


class Guards(LazyPolyhedron):
    """Sage's methods, each behind a check of the size."""

    vars().update(
        (name, _guarded(name, check))
        for check, names in _CHECKS.items()
        for name in names.split()
        if hasattr(Polyhedron_ZZ_ppl, name)
    )

    def _add_(self, other: Any) -> Any:
        return self.minkowski_sum(other)

    def _check_as_operand(self, *methods: str) -> None:
        """Refuse if our caller's caller is ``Q.method(self)`` for an ordinary polyhedron Q.

        It goes on to find our vertices from our inequalities, and calls nothing else of ours first.
        """
        caller = sys._getframe(2)
        is_sage = caller.f_globals.get("__name__", "").startswith("sage.geometry.polyhedron")
        if is_sage and caller.f_code.co_name in methods and caller.f_locals.get("other") is self:
            self._require_convertible()

    def inequalities(self) -> tuple[Any, ...]:
        self._check_as_operand("intersection")
        return self.Hrepresentation()[self.n_equations() :]

    def ray_generator(self) -> Iterator[Any]:
        self._check_as_operand("product", "join")
        return iter(())

    def line_generator(self) -> Iterator[Any]:
        return iter(())
