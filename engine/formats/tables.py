"""The rules of one instance: like constraints share a rule, and the room and work for all of them are bounded."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.budget import tick
from engine.errors import InputError
from engine.formats.limits import MAX_STORED_CELLS, MAX_TABULATION, READING
from engine.model.instance import Value
from engine.model.rules import Parity, Table

_TRUTH_WORDS = (("t", "f"), ("true", "false"), ("yes", "no"), ("on", "off"), ("v", "f"), ("w", "f"))
_SPLIT = "Split the widest constraints into smaller ones, or use smaller domains."


class Domain:
    """A list of values. Variables with equal lists share one, so it is compared and hashed by identity."""

    def __init__(self, values: tuple[Value, ...]) -> None:
        self.values = values
        self.size = len(values)
        self.position = {value: at for at, value in enumerate(values)}

    @cached_property
    def kinds(self) -> set[type]:
        return set(map(type, self.values))

    @cached_property
    def true_word(self) -> str | None:
        """T, if the values are T and F, and likewise for other such pairs."""
        words = {value.lower(): value for value in self.values[:3] if isinstance(value, str)}
        return next((words[pair[0]] for pair in _TRUTH_WORDS if self.size == 2 and set(words) == set(pair)), None)

    def word_for(self, number: int | None) -> str | None:
        """The text value that someone who wrote `number` may have meant."""
        if self.true_word and number in (0, 1):
            return next(str(value) for value in self.values if (value == self.true_word) == number)
        return str(number) if str(number) in self.position else None


def true_position(values: Sequence[Value]) -> int:
    """Which of two values an XOR counts: 1 if they are 0 and 1, and otherwise the second."""
    return 0 if tuple(values) == (1, 0) else 1


class Rules:
    """Makes rules, and remembers them."""

    def __init__(self) -> None:
        self._tables: dict[Hashable, Table] = {}
        self._parities: dict[tuple[int, bool], Parity] = {}
        self._stored = self._worked = 0

    def spend(self, cells: int) -> None:
        """Account for work on `cells` table cells, before doing it."""
        tick(READING)
        self._worked += cells
        if self._worked > MAX_TABULATION:
            cause = f"Tabulating the constraints takes too much work: the limit is {MAX_TABULATION:,} steps in all."
            raise InputError(cause, hint=_SPLIT)

    def check_room(self, cells: int) -> None:
        """Refuse a table of `cells` cells before it is built, if it could not be kept."""
        if self._stored + cells > MAX_STORED_CELLS:
            raise InputError(f"The tables are too large: the limit is {MAX_STORED_CELLS:,} cells in all.", hint=_SPLIT)

    def table(self, sizes: tuple[int, ...], rows: ArrayLike, *, forbids: bool = True) -> Table:
        """The table of these distinct rows."""
        table = Table(sizes, rows, forbids=forbids)
        key = (sizes, forbids, len(table.rows), table.rows.tobytes())
        if key not in self._tables:
            self.check_room(table.rows.size)
            self._stored += table.rows.size
        return self._tables.setdefault(key, table)

    def clause(self, forbidden: tuple[int, ...]) -> Table:
        """The table that forbids one row of two-valued variables."""
        key = ("clause", forbidden)
        if key not in self._tables:
            self._tables[key] = self.table((2,) * len(forbidden), [forbidden])
        return self._tables[key]

    def equal_rows(self, domains: tuple[Domain, ...], *, forbids: bool = True) -> Table:
        """The table of the rows in which every variable has the same value."""
        key = ("equal", forbids, domains)
        if key not in self._tables:
            distinct = set(domains)
            smallest = min(domains, key=lambda domain: domain.size)
            self.spend(20 * smallest.size * len(distinct))  # a look-up costs about as much as 20 array cells
            common = [value for value in smallest.values if all(value in domain.position for domain in distinct)]
            self.check_room(len(common) * len(domains))
            self.spend(len(common) * len(domains))
            columns = {domain: np.array([domain.position[v] for v in common], np.uint16) for domain in distinct}
            rows = np.column_stack([columns[domain] for domain in domains])
            self._tables[key] = self.table(tuple(domain.size for domain in domains), rows, forbids=forbids)
        return self._tables[key]

    def parity(self, width: int, *, odd: bool) -> Parity:
        return self._parities.setdefault((width, odd), Parity(width, odd=odd))
