"""Counts of sets of residuals, kept within a fixed amount of memory."""

from engine.model.instance import Residual

Key = frozenset[Residual]

# Upper estimates, as if no two keys shared a residual.
_ENTRY_BYTES = 400
_RESIDUAL_BYTES = 340


class CountCache:
    """Two generations: when the young one fills, the old one is dropped. A hit in the old one renews the entry."""

    def __init__(self, room: int) -> None:
        self._generation_room = room // 2
        self._used = 0
        self._young: dict[Key, int] = {}
        self._old: dict[Key, int] = {}

    def __len__(self) -> int:
        return len(self._young) + len(self._old)

    def get(self, key: Key) -> int | None:
        count = self._young.get(key)
        if count is None:
            count = self._old.pop(key, None)
            if count is not None:
                self.put(key, count)
        return count

    def put(self, key: Key, count: int) -> None:
        size = _ENTRY_BYTES + count.bit_length() // 7
        for _, state, variables, _, _ in key:
            size += _RESIDUAL_BYTES + 9 * len(variables) + state.bit_length() // 7
        if size > self._generation_room:
            return
        if self._used + size > self._generation_room:
            self._old, self._young, self._used = self._young, {}, 0
        self._young[key] = count
        self._used += size
