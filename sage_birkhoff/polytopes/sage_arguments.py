"""The arguments that Sage documents for the methods that we override.

They steer LattE or a triangulation, and change no result. Each goes to the named engine if that
engine knows it, and is dropped otherwise. Any other unknown keyword stays an error.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from sage_birkhoff.polytopes.moment_methods import MomentMethods
from sage_birkhoff.polytopes.prompt import wraps
from sage_birkhoff.polytopes.table_methods import TableMethods

_LATTE = (
    "dual",
    "irrational_primal",
    "irrational_all_primal",
    "maxdet",
    "no_decomposition",
    "compute_vertex_cones",
    "smith_form",
    "dualization",
    "triangulation",
    "triangulation_max_height",
)
# In Sage's order, as they may be given by position.
_COUNT = ("verbose", "use_Hrepresentation", "explicit_enumeration_threshold", "preprocess")
_EHRHART = ("verbose", *_LATTE)
_MEASURE = ("verbose", "algorithm", "connected", "fine", "regular", "star")
_KNOWN_TO = {"latte": {"verbose", "algorithm", *_LATTE}, "normaliz": {"verbose"}}
# Sage's engines that triangulate. They stand for our default.
_TRIANGULATORS = ("internal", "TOPCOM", "lrs")


def _accepting(
    method: Callable[..., Any], keywords: tuple[str, ...], positional: tuple[str, ...] = ()
) -> Any:
    """Let a method take Sage's ``keywords``. Those in ``positional`` may follow its own."""
    own = [
        name
        for name, parameter in inspect.signature(method).parameters.items()
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD
    ][1:]

    @wraps(method)
    def accepting(self: Any, *arguments: Any, **options: Any) -> Any:
        # Sage's count begins with verbose, and ours with the engine, which is no truth value.
        begins_as_sage = positional == _COUNT and arguments and arguments[0] in (True, False)
        names = positional if begins_as_sage else (*own, *positional)
        if len(arguments) > len(names):
            raise TypeError(f"{method.__name__}() takes at most {len(names)} positional arguments")
        for name, value in zip(names, arguments, strict=False):
            if name in options:
                raise TypeError(f"{method.__name__}() got multiple values for argument {name!r}")
            options[name] = value
        engine = options.get("engine")
        if keywords == _MEASURE and engine in _TRIANGULATORS:
            options["engine"] = None
        known = _KNOWN_TO.get(engine, ()) if isinstance(engine, str) else ()
        for name in options.keys() & keywords:
            if name not in known or options[name] is None:
                del options[name]
        return method(self, **options)

    return accepting


class SageArguments(TableMethods, MomentMethods):
    integral_points_count = _accepting(MomentMethods.integral_points_count, _COUNT + _LATTE, _COUNT)
    n_points = integral_points_count
    get_integral_point = _accepting(TableMethods.get_integral_point, _COUNT + _LATTE)
    random_integral_point = _accepting(TableMethods.random_integral_point, _COUNT + _LATTE)
    ehrhart_polynomial = _accepting(MomentMethods.ehrhart_polynomial, _EHRHART, _EHRHART)
    ehrhart_quasipolynomial = _accepting(MomentMethods.ehrhart_quasipolynomial, _EHRHART, _EHRHART)
    volume = _accepting(MomentMethods.volume, _MEASURE)
    integrate = _accepting(MomentMethods.integrate, _MEASURE)
    centroid = _accepting(MomentMethods.centroid, _MEASURE)
