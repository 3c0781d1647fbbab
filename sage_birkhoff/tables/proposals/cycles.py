"""Rejection sampling for many small margins, through the power-sum basis.

Since h_a is the sum of p_lambda / z_lambda, a uniform table arises as follows. Split every margin
into *cycles*, c_k of them of length k, so that rows and columns have the same number m_k of cycles
of each length. Give this the weight

    prod_k m_k!  *  prod_rows prod_k 1 / (k^c_k c_k!)  *  prod_columns prod_k 1 / c_k!.

Then match row cycles with column cycles of equal length uniformly, and add each length to the cell
of its pair. The matchings that give one table have total weight 1.

The numbers of *short* cycles, up to a cut-off length, are drawn from their exact weights. The few
longer cycles are drawn for rows and columns independently. A trial succeeds if their lengths
agree, with a probability of prod m_k! over a bound for that product, and if the table keeps its
zeros and bounds.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, product
from math import factorial, lgamma, log, perm, prod
from random import Random

from sage_birkhoff.shapes.table import Table

# The numbers of short cycles of each length, as digits in base (total + 1), so that they add.
ShortType = int
Polynomial = dict[ShortType, int]


class CycleProposal:
    """The proposal for positive margins, with cycles up to length ``cutoff`` taken as short."""

    def __init__(self, table: Table, cutoff: int) -> None:
        rows, columns, longest = table.rows, table.columns, longest_cycle(table)
        self._cutoff = cutoff
        self._total = sum(rows)
        self._width = len(columns)
        self._size = len(rows) * len(columns)
        self._table = table
        self._rows = _Side(rows, cutoff, longest, divide_by_lengths=True)
        self._columns = _Side(columns, cutoff, longest, divide_by_lengths=False)

        by_rows, by_columns = self._rows.products[-1], self._columns.products[-1]
        self._types = [short for short in by_rows if short in by_columns]
        factorials = cache(factorial)
        long_bound = cache(self._long_bound)

        def weight(short: ShortType) -> int:
            counts = self._rows.counts(short)
            rest = self._total - sum(k * count for k, count in enumerate(counts, 1))
            matchings = prod(map(factorials, counts)) * long_bound(rest)
            return by_rows[short] * by_columns[short] * matchings

        self._cumulative = list(accumulate(map(weight, self._types)))
        self.log_mass = log(self._cumulative[-1]) - sum(lgamma(a + 1) for a in (*rows, *columns))
        self.trial_work = self._rows.draw_work + self._columns.draw_work

    def trial(self, random: Random) -> list[int] | None:
        short = self._types[bisect_right(self._cumulative, random.randrange(self._cumulative[-1]))]
        row_cycles = self._rows.draw(short, random)
        long = Counter(length for length, _ in row_cycles if length > self._cutoff)
        bound = self._long_bound(sum(long.elements()))
        if random.randrange(bound) >= prod(map(factorial, long.values())):
            return None
        column_cycles = self._columns.draw(short, random)
        if long != Counter(length for length, _ in column_cycles if length > self._cutoff):
            return None
        random.shuffle(column_cycles)
        column_cycles.sort(key=lambda cycle: cycle[0])
        table = [0] * self._size
        zeros, bounds, bound_at = self._table.zeros, self._table.bounds, self._table.bound_at
        for (length, i), (_, j) in zip(sorted(row_cycles), column_cycles, strict=True):
            cell = i * self._width + j
            table[cell] += length
            if (i, j) in zeros or (bounds and table[cell] > (bound_at(cell) or table[cell])):
                return None
        return table

    def _long_bound(self, total: int) -> int:
        """Bound prod m_k! over the long cycles with this total length."""
        most, rest = divmod(total, self._cutoff + 1)
        # With a remainder, either two lengths occur or all exceed cutoff + 1.
        return factorial(max(most - 1, total // (self._cutoff + 2)) if rest else most)


def longest_cycle(table: Table) -> int:
    """Return a number that no entry of a block can exceed."""
    longest: int = min(max(table.rows), max(table.columns))
    return min(longest, table.bounds) if isinstance(table.bounds, int) else longest


def setup_cost(table: Table, cutoff: int) -> tuple[int, int]:
    """Bound the multiplications and the bytes that building a :class:`CycleProposal` takes."""
    rows, columns, longest = table.rows, table.columns, longest_cycle(table)
    total = sum(rows)
    exactly = [1] + [0] * total
    for length in range(1, cutoff + 1):
        for n in range(length, total + 1):
            exactly[n] += exactly[n - length]
    types = exactly if cutoff == longest else list(accumulate(exactly))
    work = size = 0
    for margins in (rows, columns):
        # The weights of long cycles are sums of products of large integers.
        work += max(margins) * longest * (1 + longest // 10)
        done = bits = 0
        for margin in sorted(margins, reverse=True):
            bits += margin * (margin - 1).bit_length()
            work += types[done] * types[margin] * (1 + bits // 1000)
            done += margin
            size += types[done] * (100 + bits // 8)
    return work, size


def typical_long_cycles(table: Table, cutoff: int) -> float:
    """Guess the number of long cycles, as if the entries were independent and geometric."""
    if cutoff == longest_cycle(table):
        return 0.0
    total, cycles = sum(table.rows), 0.0
    for (a, height), (b, width) in product(*(side.items() for side in table.multisets)):
        ratio = a * b / (total + a * b)
        short = sum(ratio**k / k for k in range(1, cutoff + 1))
        cycles += height * width * (log(1 + a * b / total) - short)
    return cycles


class _Side:
    """The splittings of the rows, or of the columns. A margin a has its weights scaled by a!."""

    def __init__(
        self, margins: Sequence[int], cutoff: int, longest: int, divide_by_lengths: bool
    ) -> None:
        self._base = sum(margins) + 1
        self._cutoff = cutoff
        self._longest = longest
        self._divide_by_lengths = divide_by_lengths
        self._long_weights = [1]
        for total in range(1, max(margins) + 1):
            self._long_weights.append(sum(weight for _, weight in self._first_long_cycles(total)))

        # Small margins have few terms, so they come last, when the products are large.
        self._lines = sorted(enumerate(margins), key=lambda line: -line[1])
        self._terms = {
            margin: sorted(self._splittings(margin, cutoff), key=lambda term: -term[1])
            for margin in set(margins)
        }
        self.products: list[Polynomial] = [{0: 1}]
        for _, margin in self._lines:
            extended: Polynomial = {}
            for step, factor, _ in self._terms[margin]:
                for short, weight in self.products[-1].items():
                    key = short + step
                    extended[key] = extended.get(key, 0) + weight * factor
            self.products.append(extended)
        self.draw_work = sum(30 + len(self._terms[margin]) for margin in margins)

    def counts(self, short: ShortType) -> list[int]:
        return [short // self._base**k % self._base for k in range(self._cutoff)]

    def draw(self, short: ShortType, random: Random) -> list[tuple[int, int]]:
        """Return the (length, line) of each cycle of a random splitting of this short type."""
        cycles: list[tuple[int, int]] = []
        for position in reversed(range(len(self._lines))):
            line, margin = self._lines[position]
            before = self.products[position]
            ticket = random.randrange(self.products[position + 1][short])
            # No digit of a sum carries, so any difference that is found is a true one.
            for step, factor, rest in self._terms[margin]:
                ticket -= factor * before.get(short - step, 0)
                if ticket < 0:
                    short -= step
                    for length, count in enumerate(self.counts(step), 1):
                        cycles += [(length, line)] * count
                    cycles += [(length, line) for length in self._long_cycles(rest, random)]
                    break
        return cycles

    def _splittings(self, total: int, length: int) -> Iterator[tuple[ShortType, int, int]]:
        """Yield (short type up to ``length``, weight, total of the long cycles)."""
        if length == 0:
            if self._long_weights[total]:
                yield 0, self._long_weights[total], total
            return
        for count in range(total // length + 1):
            # The factorials are dear, and what the last length leaves must be long cycles.
            if length == 1 and not self._long_weights[total - count]:
                continue
            divisor = factorial(count) * (length**count if self._divide_by_lengths else 1)
            ways = perm(total, count * length) // divisor
            for short, weight, rest in self._splittings(total - count * length, length - 1):
                yield short + count * self._base ** (length - 1), ways * weight, rest

    def _first_long_cycles(self, total: int) -> Iterator[tuple[int, int]]:
        """Yield each length that the cycle through a marked element can have, and its weight."""
        for length in range(self._cutoff + 1, min(total, self._longest) + 1):
            ways = perm(total - 1, length - 1) * (1 if self._divide_by_lengths else length)
            yield length, ways * self._long_weights[total - length]

    def _long_cycles(self, total: int, random: Random) -> Iterator[int]:
        while total:
            ticket = random.randrange(self._long_weights[total])
            for length, weight in self._first_long_cycles(total):
                ticket -= weight
                if ticket < 0:
                    yield length
                    total -= length
                    break
