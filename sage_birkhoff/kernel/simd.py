"""The vector instructions that the kernels use."""

import os

from sage_birkhoff.kernel._residue import most_lanes, simd_paths

__all__ = ["most_lanes", "simd_path", "simd_paths"]

_PATHS = simd_paths()


def simd_path() -> str:
    """Return the fastest vector path here, or the one that ``SAGE_BIRKHOFF_SIMD`` names."""
    path = os.environ.get("SAGE_BIRKHOFF_SIMD") or _PATHS[0]
    if path not in _PATHS:
        raise ValueError(f"SAGE_BIRKHOFF_SIMD is {path!r}, but this processor has only {_PATHS}")
    return path
