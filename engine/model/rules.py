"""Rules: which rows of values a constraint forbids.

A rule knows positions, not variables, so many constraints can share one. It reads values in any order, like an
automaton whose state is a whole number, and it never needs a full truth table.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MASK_CACHE_BITS = 1 << 26


class Table:
    """Distinct rows of value positions, either all forbidden or the only ones allowed.

    A clause is a table with one forbidden row; not-all-equal has one per colour. The state is the bit set of the rows
    that agree with the values read so far.

    >>> clause = Table((2, 2, 2), [(0, 1, 0)])
    >>> clause.violating(clause.read(clause.start, 1, 1), 4)
    1
    """

    def __init__(self, sizes: Sequence[int], rows: ArrayLike, *, forbids: bool = True) -> None:
        self.sizes = tuple(sizes)
        listed = np.asarray(rows, dtype=np.min_scalar_type(max(self.sizes, default=1)))
        self.rows: NDArray[np.integer] = listed.reshape(len(listed), len(self.sizes))
        self.forbids = forbids
        self.start = (1 << len(self.rows)) - 1
        self._masks: dict[tuple[int, int], int] = {}

    def read(self, state: int, position: int, value: int) -> int:
        """The state after `position` takes `value`."""
        mask = self._masks.get((position, value))
        if mask is None:
            mask = int.from_bytes(np.packbits(self.rows[:, position] == value, bitorder="little").tobytes(), "little")
            if len(self._masks) * len(self.rows) < _MASK_CACHE_BITS:
                self._masks[position, value] = mask
        return state & mask

    def violating(self, state: int, completions: int) -> int:
        """How many of the `completions` ways to fill the unread positions break the rule."""
        return state.bit_count() if self.forbids else completions - state.bit_count()

    def rows_left(self, state: int) -> Iterator[NDArray[np.integer]]:
        """The rows that agree with the values read."""
        while state:
            lowest = state & -state
            yield self.rows[lowest.bit_length() - 1]
            state ^= lowest

    def role(self, position: int) -> tuple[Hashable, ...]:
        """A label per value. Two positions with the same labels are interchangeable, value for like-labelled value."""
        values = range(self.sizes[position])
        if len(self.rows) > 1024:
            return tuple((position, value) for value in values)
        return tuple(self.read(self.start, position, value) for value in values)


class Parity:
    """Two-valued positions whose sum must be odd, or even. The state is 1 while the sum read is wrong."""

    def __init__(self, width: int, *, odd: bool) -> None:
        self.width = width
        self.odd = odd
        self.start = int(odd)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return (2,) * self.width

    def read(self, state: int, position: int, value: int) -> int:
        return state ^ value

    def violating(self, state: int, completions: int) -> int:
        return completions // 2 if completions > 1 else state

    def role(self, position: int) -> tuple[Hashable, ...]:
        return (0, 1)


Rule = Table | Parity


@lru_cache(maxsize=1024)
def clause(sizes: tuple[int, ...], forbidden: tuple[int, ...]) -> Table:
    """The rule that forbids one row, shared between the clauses that have the same signs."""
    return Table(sizes, [forbidden])
