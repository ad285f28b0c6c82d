"""The witness of a truncated leaf: a generalized {2,3}-tree of its stars and some of its ⋆-frozen constraints."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from itertools import combinations
from typing import NamedTuple

from engine.budget import Task, tick
from engine.counting.tree import Node
from engine.digamma.arcs import Arc, ArcFinder, Element
from engine.digamma.polynomial import tree_weight

_BUILDING = Task("building a witness", "Pick another leaf.")
_SEARCHED_CONSTRAINTS = 12


class Cause(StrEnum):
    """Which part of the gauge |V⋆| + Δ·|C⋆-frozen| fills it alone. `BOTH` if neither does, or each."""

    STARS = "stars"
    FROZEN = "frozen"
    BOTH = "both"


def cause_of(stars: int, frozen: int, degree: int, gauge_limit: int) -> Cause:
    by_stars, by_frozen = stars >= gauge_limit, degree * frozen >= gauge_limit
    return Cause.BOTH if by_stars == by_frozen else Cause.STARS if by_stars else Cause.FROZEN


class Witness(NamedTuple):
    """`arcs` is the auxiliary tree, in the order in which the greedy construction added its elements.

    `dropped` maps each ⋆-frozen constraint that was left out to the chosen one that it overlaps, or to None if the
    tree was large enough without it.

    The paper's lemma assumes that a ⋆-frozen constraint stays so. But the constraint that joined it to a star can be
    satisfied later, and then the stars may have no tree without it. Such constraints, still frozen, are `former`.
    """

    root: int
    arcs: tuple[Arc, ...]
    dropped: dict[int, int | None]
    former: tuple[int, ...]
    size: int
    weight: Decimal

    @property
    def variables(self) -> list[int]:
        return [self.root, *(arc.head.number for arc in self.arcs if not arc.head.is_constraint)]

    @property
    def constraints(self) -> list[int]:
        return [arc.head.number for arc in self.arcs if arc.head.is_constraint]


def find_witness(leaf: Node) -> Witness:
    """The appendix's greedy construction, stopped once it holds every star and has size L or more."""
    tree, instance = leaf.tree, leaf.tree.instance
    # Oldest first: what was ⋆-frozen before the last step cannot push the size past L·Δ.
    ever = list(dict.fromkeys(index for node in leaf.lineage() for index in node.star_frozen))
    now = [index for index in ever if index in leaf.star_frozen]
    finder, fallback = ArcFinder(instance), None
    for allowed in _candidate_sets(now, ever):
        arcs = _grow(leaf, allowed, finder)
        if arcs is not None and _size(leaf, arcs) <= tree.gauge_limit:
            break
        fallback = arcs if fallback is None else fallback
    else:
        arcs = fallback
    assert arcs is not None, "the stars and all that was ever ⋆-frozen are connected"
    chosen = [arc.head.number for arc in arcs if arc.head.is_constraint]
    dropped = {
        index: next((other for other in chosen if other in instance.overlapping(index)), None)
        for index in now
        if index not in chosen
    }
    weight = tree_weight(tree.start, tree.parameters, len(leaf.assignment.stars), chosen)
    former = tuple(index for index in chosen if index not in now)
    return Witness(tree.variable, tuple(arcs), dropped, former, _size(leaf, arcs), weight)


def _candidate_sets(now: list[int], ever: list[int]) -> Iterable[Sequence[int]]:
    """The first always works if nothing has lost its link to the stars. The rest are for when something has."""
    yield now
    for pool in (now, ever):
        if len(pool) <= _SEARCHED_CONSTRAINTS:
            yield from (subset for count in range(1, len(pool) + 1) for subset in combinations(pool, count))
    yield ever


def _size(leaf: Node, arcs: Sequence[Arc]) -> int:
    return 1 + sum(leaf.tree.instance.degree if arc.head.is_constraint else 1 for arc in arcs)


def _grow(leaf: Node, allowed: Sequence[int], finder: ArcFinder) -> list[Arc] | None:
    """Add the first waiting element that the tree has an arc to, stars before constraints. None if it gets stuck."""
    waiting = [Element(False, star) for star in leaf.assignment.stars[1:]] + [Element(True, c) for c in allowed]
    newest, shortest, arcs = Element(False, leaf.tree.variable), dict[Element, Arc](), list[Arc]()
    while (waiting and not waiting[0].is_constraint) or _size(leaf, arcs) < leaf.tree.parameters.size_limit:
        tick(_BUILDING)
        for element in waiting:
            arc = finder.arc(newest, element)
            if arc and (element not in shortest or arc.distance <= shortest[element].distance):
                shortest[element] = arc
        arc = next((shortest[element] for element in waiting if element in shortest), None)
        if arc is None:
            return None
        arcs.append(arc)
        newest = arc.head
        waiting = [element for element in waiting if element != newest and not finder.overlap(newest, element)]
    return arcs
