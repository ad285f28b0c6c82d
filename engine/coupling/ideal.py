"""The idealised coupling. It needs true marginals, which is why the algorithm imitates it with a linear program."""

import random
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from engine.budget import tick
from engine.counting.tree import WEIGHING, Kind
from engine.coupling.tree import CouplingTree, Pair


class Coupling(NamedTuple):
    """The chance of reaching each node, by index, and the least η at which local uniformity holds under X and Y.

    `slack_needed` is None if X or Y has no solution at some inner node. Below such a node the chances are 0.
    """

    chances: list[Fraction]
    truncated_chance: Fraction
    slack_needed: Fraction | None


def maximal_coupling(first: Sequence[Fraction], second: Sequence[Fraction]) -> list[list[Fraction]]:
    """The joint law with these two marginals that agrees as often as possible.

    >>> joint = maximal_coupling([Fraction(1, 2)] * 2, [Fraction(1, 3), Fraction(2, 3)])
    >>> [[str(share) for share in row] for row in joint]
    [['1/3', '1/6'], ['0', '1/2']]
    """
    common = list(map(min, first, second))
    apart = 1 - sum(common) or 1
    values = range(len(common))
    return [
        [common[x] if x == y else (first[x] - common[x]) * (second[y] - common[y]) / apart for y in values]
        for x in values
    ]


def ideal_coupling(tree: CouplingTree) -> Coupling:
    chances = [Fraction(node is tree.root) for node in tree.nodes]
    needed, defined = Fraction(0), True
    for node in tree.nodes:
        if not node.children:
            continue
        tick(WEIGHING)
        variable = node.children[0].variable
        first, second = (tree.exact.marginal(side, variable) for side in (node.state.first, node.state.second))
        if first is None or second is None:
            defined = False
            continue
        needed = max(needed, len(first) * max(*first, *second) - 1)
        joint = maximal_coupling(first, second)
        for child in node.children:
            chances[child.index] = chances[node.index] * joint[child.values[0]][child.values[1]]
    truncated = sum((chances[node.index] for node in tree.nodes if node.kind is Kind.TRUNCATED), Fraction(0))
    return Coupling(chances, truncated, needed if defined else None)


def draw_coupling(tree: CouplingTree, coupling: Coupling, seed: int) -> list[Pair]:
    """The nodes of one run of the coupling, from the root down."""
    generator, path = random.Random(seed), [tree.root]
    while any(chances := [coupling.chances[child.index] for child in path[-1].children]):
        total = sum(chances)
        path += generator.choices(path[-1].children, [float(chance / total) for chance in chances])
    return path
