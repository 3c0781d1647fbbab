"""What tables and networks have in common: the polytope of the flows with given supplies.

A *block* is a shape in the form that engines receive. Its numbers are integers, its arcs connect
all its vertices, and no arc is forced to 0 or to its bound. Every shape is a product of blocks.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from sage_birkhoff.shapes.fillings import Fillings

if TYPE_CHECKING:
    from sage_birkhoff.shapes.network import Network

Exact = int | Fraction


class Arc(NamedTuple):
    coordinate: int
    tail: int
    head: int


class Part(NamedTuple):
    """A block, and where each of its coordinates lies in the shape that it is part of."""

    block: Shape
    coordinates: Iterable[int]

    def arcs(self) -> Iterator[Arc]:
        """Yield the block's arcs, with the coordinates of the whole shape."""
        coordinates = list(self.coordinates)
        return (Arc(coordinates[k], tail, head) for k, tail, head in self.block.free_arcs())


class Decomposition(NamedTuple):
    """A point is the sum of a point of each part, and of these constants by coordinate."""

    parts: list[Part]
    constants: dict[int, int]


class Shape(ABC):
    """The base of frozen dataclasses. All their fields enter equality, hash and identity."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    # Out minus in, at each vertex.
    supplies: Sequence[Exact]
    bounds: Any
    # The coordinates that are held at their bounds, as on a face. A block has none.
    saturated: frozenset[int] | None

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of coordinates."""

    @property
    @abstractmethod
    def arc_count(self) -> int: ...

    @property
    @abstractmethod
    def vertex_count(self) -> int: ...

    @abstractmethod
    def free_arcs(self) -> Iterator[Arc]:
        """Yield the arcs by increasing coordinate. A coordinate without an arc is 0."""

    @abstractmethod
    def bound_at(self, coordinate: int) -> Exact | None: ...

    @property
    @abstractmethod
    def network(self) -> Network:
        """The same polytope on the coordinates of :meth:`free_arcs`."""

    @abstractmethod
    def irredundant(self) -> Shape:
        """Return a block without bounds that no point attains. One bound on all cells may stay."""

    @abstractmethod
    def _mapped(self, function: Callable[[Exact], Exact]) -> Self:
        """Apply a function to the supplies and bounds. It must be odd on the supplies."""

    @abstractmethod
    def _with_zero(self, coordinate: int) -> Self: ...

    @abstractmethod
    def _interior(self) -> Self | None:
        """Take 1 from each arc and 2 from each bound, unless that plainly leaves no point."""

    @property
    @abstractmethod
    def reciprocity(self) -> tuple[int, bool]:
        """For a block: an s such that the dilates below s have no interior lattice point, and
        whether the interior of each dilate by s + t is a translate of the dilate by t.
        """

    @abstractmethod
    def _numbers(self) -> Iterable[Exact]:
        """Return the numbers that a dilation scales."""

    @abstractmethod
    def _split(self) -> Decomposition | None:
        """Decompose a shape of integers, or return ``None`` if its polytope is empty."""

    @abstractmethod
    def _list_fillings(self) -> list[Fillings]:
        """Return ways to bound the count of a block."""

    def _set(self, **fields: Any) -> None:
        """Put fields into their normal form, while the shape is being made."""
        self.__dict__.update(fields)

    def scaled(self, factor: Exact) -> Self:
        return self._mapped(lambda number: factor * number)

    def face(self, coordinate: int, at_bound: bool = False) -> Self:
        """Return the shape in which this coordinate is 0, or at its bound. It must vary here."""
        if not at_bound:
            return self._with_zero(coordinate)
        return replace(self, saturated={coordinate, *(self.saturated or ())})

    def at(self, t: int) -> Self | None:
        """Return the dilate of a block or, for t < 0, the interior of its dilate by -t.

        The interior is moved down by 1 in each coordinate. ``None`` stands for no point at all.
        """
        dilate = self if abs(t) == 1 else self.scaled(abs(t))
        return dilate if t >= 0 else dilate._interior()

    @cached_property
    def lattice_shape(self) -> Self | None:
        """The shape of integers with the same lattice points; ``None`` if there plainly is none.

        The constraints are totally unimodular, so it has a lattice point unless it is empty.
        """
        if self.denominator == 1:
            return self
        exact: list[Any] = [*self.supplies, *map(self.bound_at, self.saturated or ())]
        return self._mapped(math.floor) if all(each.denominator == 1 for each in exact) else None

    @cached_property
    def period(self) -> int:
        """The least positive integer by which the dilate is a lattice polytope."""
        if self.denominator == 1 or self.parts is None:
            return 1
        numbers = [number for part in self.parts for number in part.block.irredundant()._numbers()]
        common = math.gcd(self.denominator, *map(int, numbers), *self.constants.values())
        return self.denominator // common

    @cached_property
    def denominator(self) -> int:
        return math.lcm(*{number.denominator for number in set(self._numbers())})

    @cached_property
    def whole(self) -> Self:
        """The least dilate whose numbers are integers."""
        return self if self.denominator == 1 else self.scaled(self.denominator)

    def primitive(self) -> tuple[int, Self]:
        """Return the largest ``k`` and the block of which this one is the ``k``-th dilate."""
        k = math.gcd(*map(int, self._numbers()))
        return k, self if k == 1 else self._mapped(lambda number: number // k)

    @cached_property
    def _decomposition(self) -> Decomposition | None:
        return self.whole._split()

    @property
    def parts(self) -> list[Part] | None:
        """The factors of :attr:`whole`, or ``None`` if it is empty. Some may be points."""
        return self._decomposition and self._decomposition.parts

    @property
    def constants(self) -> dict[int, int]:
        """The coordinates of :attr:`whole` that are positive and in no part, with their values."""
        return self._decomposition.constants if self._decomposition else {}

    @property
    def blocks(self) -> list[Shape]:
        """The factors of positive dimension."""
        return [part.block for part in self.parts or () if part.block.cycle_rank]

    @property
    def cycle_rank(self) -> int:
        """The dimension of a block."""
        return self.arc_count - self.vertex_count + 1

    @cached_property
    def dimension(self) -> int:
        return -1 if self.parts is None else sum(block.cycle_rank for block in self.blocks)

    def identity(self, prefix: str = "") -> str:
        """Name a block for checkpoints. Numbers are hexadecimal, after ``prefix``."""

        def spelled(value: Any, is_item: bool = False) -> str:
            if isinstance(value, frozenset):
                return spelled(tuple(sorted(value)))
            if isinstance(value, tuple):
                items = map(str, value) if is_item else (spelled(item, True) for item in value)
                return (":" if is_item else ",").join(items)
            return "none" if value is None else f"{prefix}{value:x}"

        fields = ((name, getattr(self, name)) for name in self.__dataclass_fields__)
        return " ".join(f"{name}={spelled(value)}" for name, value in fields if value is not None)

    def count_bound(self, t: int = 1) -> int:
        """Return a proved bound on the lattice points in the dilate of a block by ``abs(t)``."""
        return min(self._fillings, key=lambda each: each.log_count(abs(t))).count(abs(t))

    def volume_bound(self) -> int:
        """Return a proved bound on the normalized volume of a block."""
        # The count at d is at least the sum of the h*-vector.
        d = self.cycle_rank
        return min(f.normalized_volume() if f.degree() == d else f.count(d) for f in self._fillings)

    def log_count_bound(self, t: int = 1) -> float:
        return min(fillings.log_count(abs(t)) for fillings in self._fillings)

    def log_volume_bound(self) -> float:
        d = self.cycle_rank
        return min(
            f.log_normalized_volume() if f.degree() == d else f.log_count(d) for f in self._fillings
        )

    @cached_property
    def _fillings(self) -> list[Fillings]:
        return self._list_fillings()


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def mapped(function: Callable[[Any], Exact], numbers: Sequence[Any]) -> tuple[Any, ...]:
    """Apply a function once to each distinct number. ``None`` stays."""
    image = {each: None if each is None else simplest(function(each)) for each in set(numbers)}
    return tuple(map(image.__getitem__, numbers))
