"""Where the width of the certified interval comes from."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from engine.counting.steps import Step


class Widening(NamedTuple):
    """The true share of the value that `variable` took lies from `low` to `high`, and was estimated as `share`."""

    variable: int
    value: int
    low: Fraction
    share: Fraction
    high: Fraction

    @property
    def excess(self) -> Fraction | None:
        """It multiplies the ratio of the interval's ends by 1 plus this. None if `low` is 0, which leaves no limit."""
        return self.high / self.low - 1 if self.low else None


def widenings(steps: Sequence[Step]) -> list[Widening]:
    """The marginals that are not exact, widest first. An exact one adds nothing."""
    found = []
    for step in steps:
        if (choice := step.choice) and not choice.estimate.exact:
            low, high = choice.estimate.low[choice.value], choice.estimate.high[choice.value]
            found.append(Widening(step.variable, choice.value, Fraction(low), Fraction(choice.share), Fraction(high)))
    return sorted(found, key=lambda widening: (widening.excess is not None, -(widening.excess or 0)))


def width_shares(found: Sequence[Widening]) -> list[float] | None:
    """Each one's share of the logarithm of the ratio of the interval's ends. None if one leaves no limit."""
    logs = [math.log1p(excess) for widening in found if (excess := widening.excess) is not None]
    total = sum(logs)
    return [log / total for log in logs] if total and len(logs) == len(found) else None


def relative_width(interval: tuple[int, int]) -> Fraction | None:
    """By what share the upper end exceeds the lower one, or None if that is 0."""
    low, high = interval
    return Fraction(high - low, low) if low else None
