"""A logarithmic axis for numbers beyond float range, with a place of its own for 0."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from engine.numbers import WIDE

_TICKS = 6


class LogScale:
    """Places are powers of ten. The axis always shows 1, and 0 stands apart on the left if it is needed."""

    def __init__(self, values: Iterable[Decimal]) -> None:
        listed = list(values)
        powers = [0.0, *(self.place(value) for value in listed if value)]
        self._step = max(1, math.ceil((max(powers) - min(powers)) / _TICKS))
        self._ticks = range(self._step * math.floor(min(powers) / self._step), math.ceil(max(powers)) + 1, self._step)
        self._has_zero = not all(listed)
        self._top = max(powers)

    def place(self, value: Decimal) -> float:
        return float(WIDE.log10(value)) if value else self._ticks[0] - self._step

    def axis(self) -> dict[str, Any]:
        """Plotly's settings. There is room on the right for a label."""
        places = [self.place(Decimal())] * self._has_zero + list(self._ticks)
        labels = ["exactly 0"] * self._has_zero + [f"10<sup>{power}</sup>" if power else "1" for power in self._ticks]
        span = max(self._top - places[0], 1)
        return {
            "tickvals": places,
            "ticktext": [label.replace("-", "−") for label in labels],
            "range": [places[0] - 0.08 * span, self._top + 0.35 * span],
            "zeroline": False,
            "showgrid": True,
        }
