"""Sage's sets of polyhedra, but scalars act without first converting the polytope.

For ``1/2 * P`` Sage would copy ``P`` to the polyhedra over ``QQ``, which lists its vertices and
forgets its margins. Coercions run both ways, as between Sage's own backends.
"""

from __future__ import annotations

import operator
from functools import cache, lru_cache
from typing import Any

import sage_birkhoff.sage_setup  # noqa: F401

from sage.categories.action import Action
from sage.geometry.polyhedron.parent import Polyhedra, Polyhedra_QQ_ppl, Polyhedra_ZZ_ppl
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ


class _Dilation(Action):
    def _act_(self, scalar: Any, polyhedron: Any) -> Any:
        return polyhedron.dilation(scalar)


class _DirectDilation:
    def _get_action_(self: Any, other: Any, op: Any, self_is_left: bool) -> Any:
        if op is operator.mul and (other is ZZ or other is QQ):
            return _Dilation(other, self, not self_is_left, op)
        return super()._get_action_(other, op, self_is_left)  # type: ignore[misc]

    def __reduce__(self: Any) -> tuple[Any, ...]:
        # Polyhedra derived from ours have this parent. Their pickles should need only Sage.
        return Polyhedra, (self.base_ring(), self.ambient_dim(), self.backend())


class _IntegralPolyhedra(_DirectDilation, Polyhedra_ZZ_ppl):
    pass


class _RationalPolyhedra(_DirectDilation, Polyhedra_QQ_ppl):
    pass


@lru_cache(maxsize=256)
def polyhedra(integral: bool, ambient_dimension: int) -> Any:
    kind, ring = (_IntegralPolyhedra, ZZ) if integral else (_RationalPolyhedra, QQ)
    parent = kind(ring, ambient_dimension, "ppl")
    # As a subclass of Sage's own element class, ours answers ``ordinary == ours`` too.
    parent.element_class = _element_class(ring, min(ambient_dimension, 1))
    return parent


@cache
def _element_class(ring: Any, ambient_dimension: int) -> Any:
    """All positive dimensions share one."""
    return Polyhedra(ring, ambient_dimension, "ppl").element_class
