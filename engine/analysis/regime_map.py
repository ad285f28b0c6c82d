"""Where an instance lies among the local lemma's regimes.

The map's height is log₂(1/p), in bits: for clauses that is their width. A regime is everything above its line.
"""

import math
from typing import NamedTuple

from engine.model.instance import Instance
from engine.model.parameters import REGIME_LIMIT
from engine.numbers import log2


class Frontier(NamedTuple):
    """The regime p·Δ^`exponent` ≤ 2^−`offset`. Unless it is `exact`, its constant is left out and the offset is 0."""

    formula: str
    result: str
    exponent: float
    offset: float = 0.0
    exact: bool = False

    def height(self, degree: float) -> float:
        return self.offset + self.exponent * math.log2(degree)


def frontiers(instance: Instance) -> list[Frontier]:
    """Existence, the paper's theorem for this instance's q and k, and the exponents that its introduction cites."""
    constant = log2(instance.domain_size**2 * max(instance.width, 1) / REGIME_LIMIT)
    return [
        Frontier("e·p·Δ ≤ 1", "a solution exists", 1, math.log2(math.e), True),
        Frontier("q²·k·p·Δ⁵ ≤ 1/(256e³)", "this paper, with its constant", 5, constant, True),
        Frontier("p·Δ⁵ ≲ 1", "this paper, exponent only", 5),
        Frontier("p·Δ^5.714 ≲ 1", "sampling, near-clauses", 5.714),
        Frontier("p·Δ⁷ ≲ 1", "counting, any CSP", 7),
        Frontier("p·Δ²⁰ ≲ 1", "sampling, clauses", 20),
        Frontier("p·Δ⁶⁰ ≲ 1", "counting, clauses", 60),
    ]


def height_of(instance: Instance) -> float:
    """Infinite if no constraint can fail."""
    return log2(1 / instance.violation) if instance.violation else math.inf
