"""The binary search for the ratios that the linear program cannot rule out."""

import math
from typing import NamedTuple

from engine.counting.tree import Kind
from engine.coupling.program import Program
from engine.coupling.tree import CouplingTree

HALVINGS = 24
RESOLUTION = 2.0**-HALVINGS
# Truncation leaves a bracket open. Once a step is this share of its width, more solves would change nothing that shows.
_FINE_ENOUGH = 1e-3


class Bracket(NamedTuple):
    """Bounds on |S_X₀| / (|S_X₀| + |S_Y₀|). They hold wherever the program is feasible at the true ratio."""

    low: float
    high: float

    @property
    def ratios(self) -> tuple[float, float]:
        """The same bounds on |S_X₀| / |S_Y₀|."""
        return to_ratio(self.low), to_ratio(self.high)

    @property
    def middle(self) -> float:
        """The estimate. A share that the search cannot tell from 0 or 1 is taken to be that."""
        if self.low == 0 and self.high <= RESOLUTION:
            return 0.0
        return 1.0 if self.high == 1 and self.low >= 1 - RESOLUTION else (self.low + self.high) / 2


class Search(NamedTuple):
    """The bracket before the first halving and after each. If not `feasible`, every ratio was ruled out."""

    rounds: list[Bracket]
    feasible: bool
    solves: int

    @property
    def bracket(self) -> Bracket:
        return self.rounds[-1]


def to_ratio(share: float) -> float:
    return share / (1 - share) if share < 1 else math.inf


def search(tree: CouplingTree, program: Program) -> Search:
    """Halve towards both ends. If no p̂ keeps every leaf at or below r, the ratio is above r, and the other way too."""
    rounds = [Bracket(0.0, 1.0)]
    if tree.root.kind is Kind.TRUNCATED or (tree.root.kind is Kind.SOLVED and not any(tree.root.counts)):
        return Search(rounds, True, 0)
    if tree.root.kind is Kind.SOLVED:
        # Both unknowns are 1, so the program states the ratio outright.
        share = tree.root.counts[0] / sum(tree.root.counts)
        return Search([*rounds, Bracket(share, share)], True, 0)
    for halving in range(1, HALVINGS + 1):
        (low, high), step = rounds[-1], 2.0**-halving
        low += 0 if program.feasible(0, low + step) else step
        high -= 0 if program.feasible(high - step, 1) else step
        rounds.append(Bracket(low, high))
        if low >= high:
            return Search(rounds, False, 2 * halving)
        if step <= _FINE_ENOUGH * (high - low):
            break
    return Search(rounds, program.feasible(*rounds[-1]), 2 * len(rounds) - 1)
