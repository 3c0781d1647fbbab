"""Faces. Each is the polytope with some more coordinates at 0 or at their bounds."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cached_property, reduce
from math import comb
from typing import Any, Self

import sage_birkhoff.sage_setup  # noqa: F401

from sage.geometry.polyhedron.combinatorial_polyhedron.face_iterator import FaceIterator_geom

from sage_birkhoff.polytopes.faces import LazyFace
from sage_birkhoff.polytopes.guards import MOST_DIMENSION_WALKED, Guards, require_few_faces
from sage_birkhoff.shapes import inequalities

# Up to this dimension the vertices are few, and Sage finds the facets, in its own order.
_MOST_DIMENSION_FOR_SAGE = 9


class FaceMethods(Guards):
    def faces(self, face_dimension: int) -> tuple[Any, ...]:
        r"""Return the faces of a given dimension. The facets need no vertices.

        OUTPUT: a tuple of Sage's faces, whose ``as_polyhedron()`` is a polytope of this package

        EXAMPLES::

            sage: from sage_birkhoff import BirkhoffPolytope
            sage: BirkhoffPolytope(9).faces(63)[-1].as_polyhedron()
            The 63-dimensional Birkhoff polytope of 9 x 9 matrices, with zeros at (0, 0)
            sage: BirkhoffPolytope(3).faces(2)[0].as_polyhedron().volume('induced_lattice')
            1
        """
        if self.dim() > _MOST_DIMENSION_FOR_SAGE:
            if face_dimension == self.dim():
                return (LazyFace(self, None),)
            if face_dimension == self.dim() - 1:
                return tuple(LazyFace(self, k) for k in reversed(range(len(self.inequalities()))))
        if 0 <= face_dimension < self.dim() and self.dim() > MOST_DIMENSION_WALKED:
            require_few_faces(self, face_dimension)
            # From the facets down, Sage would pass through nearly all faces.
            few_below = comb(self.n_vertices(), face_dimension + 1) < 2 ** self.n_facets()
            if few_below and not self.is_simple():
                return tuple(FaceIterator_geom(self, dual=True, output_dimension=face_dimension))
        return super().faces(face_dimension)

    @cached_property
    def _facets(self) -> list[tuple[int, bool]]:
        return inequalities.facets(self._shape)

    def _face(self, facets: Sequence[tuple[int, bool]]) -> Self:
        """Return the intersection of some facets, which must not be empty."""
        shape = self._shape
        for facet in facets:
            shape = shape.face(*facet)
        return self._with_constraints(shape) if facets else self

    @cached_property
    def _incidences(self) -> list[int]:
        """For each vertex, the set of its facets, as bits."""
        self._require_listable()
        whole = self._shape.whole
        levels = [(k, whole.bound_at(k) if at_bound else 0) for k, at_bound in self._facets]
        return [
            sum(1 << place for place, (k, level) in enumerate(levels) if vertex[k] == level)
            for vertex in self._whole_vertices()
        ]

    def _hull(self, indices: set[int]) -> Self | None:
        """Return the face that has just these vertices, if there is one."""
        common = reduce(operator.and_, map(self._incidences.__getitem__, indices))
        if sum(on & common == common for on in self._incidences) > len(indices):
            return None
        return self._face([facet for k, facet in enumerate(self._facets) if common >> k & 1])
