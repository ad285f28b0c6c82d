"""Running means with error bars, and a test of uniformity."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

_CHECKPOINTS = 24


class Mean(NamedTuple):
    """The mean of the first `draws` numbers. Its error bar reaches `margin`, two standard errors, to each side."""

    draws: int
    mean: float
    margin: float

    def covers(self, truth: float) -> bool:
        return abs(self.mean - truth) <= self.margin + 1e-12 * abs(truth)


class Uniformity(NamedTuple):
    """Each outcome's `expected` count, Pearson's chi-square statistic, and the chance of one as large if uniform."""

    expected: float
    statistic: float
    freedom: int
    chance: float


def mean_of(numbers: Sequence[float]) -> Mean:
    """
    >>> mean_of([0, 2])
    Mean(draws=2, mean=1.0, margin=2.0)
    """
    array = np.asarray(numbers, dtype=float)
    scale = float(np.abs(array).max()) or 1.0  # the squares of very large or small weights would leave float range
    spread = float((array / scale).std(ddof=1)) * scale if len(array) > 1 else 0.0
    return Mean(len(array), float(array.mean()), 2 * spread / len(array) ** 0.5)


def running_means(numbers: Sequence[float]) -> list[Mean]:
    """The mean so far, at points evenly spaced on a log scale. The last is the mean of all."""
    stops = np.unique(np.geomspace(min(10, len(numbers) // 10 or 1), len(numbers), _CHECKPOINTS).round().astype(int))
    return [mean_of(numbers[:stop]) for stop in stops]


def uniformity(seen: Collection[int], outcomes: int) -> Uniformity:
    """`seen` holds how often each outcome came up. Those that never did may be left out."""
    from scipy.special import chdtrc

    expected = sum(seen) / outcomes
    statistic = sum((times - expected) ** 2 for times in seen) / expected + (outcomes - len(seen)) * expected
    return Uniformity(
        expected, statistic, outcomes - 1, float(chdtrc(outcomes - 1, statistic)) if outcomes > 1 else 1.0
    )
