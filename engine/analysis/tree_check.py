"""Whether chosen variables and constraints form a generalized {2,3}-tree, and how densely such trees can pack."""

from collections import deque
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from engine.budget import Task, tick
from engine.digamma.arcs import Arc, ArcFinder, Element, arcs_from_constraint, arcs_from_variable
from engine.model.instance import Instance

_CHECKING = Task("checking a generalized {2,3}-tree", "Pick fewer variables and constraints.")


class Overlap(NamedTuple):
    first: int
    second: int
    variable: int


class Verdict(NamedTuple):
    """`roots` reach every member. `arcs` span what `start` reaches: a root, or else the member that reaches most."""

    overlaps: list[Overlap]
    roots: list[Element]
    start: Element
    arcs: list[Arc]
    unreached: list[Element]
    size: int

    @property
    def is_tree(self) -> bool:
        return bool(self.roots) and not self.overlaps


class Fan(NamedTuple):
    """The most arcs that one element has to elements of a kind: in this instance, and by the paper's count."""

    from_constraint: bool
    to_constraint: bool
    most: int
    bound: int


def check_tree(instance: Instance, members: Sequence[Element]) -> Verdict:
    """The definition, rule by rule, for one or more distinct members. An earlier member is preferred as the root."""
    finder = ArcFinder(instance)
    constraints = [member.number for member in members if member.is_constraint]
    overlaps = [
        Overlap(first, second, min(shared))
        for first, second in combinations(constraints, 2)
        if (shared := instance.constraints[first].position.keys() & instance.constraints[second].position.keys())
    ]
    leaving = {}
    for tail in members:
        tick(_CHECKING)
        leaving[tail] = [arc for head in members if (arc := finder.arc(tail, head))]
    spans = {member: _span(member, leaving) for member in members}
    start = max(members, key=lambda member: len(spans[member]))
    reached = {start, *(arc.head for arc in spans[start])}
    return Verdict(
        overlaps,
        [member for member in members if len(spans[member]) == len(members) - 1],
        start,
        spans[start],
        [member for member in members if member not in reached],
        len(members) + (instance.degree - 1) * len(constraints),
    )


def classic_packing(instance: Instance, members: Sequence[Element]) -> list[int]:
    """What a classic {2,3}-tree can keep, greedily: a constraint must stand for each star, and none overlap."""
    kept, barred = [], set[int]()
    for member in sorted(members, key=lambda member: not member.is_constraint):
        options = [member.number] if member.is_constraint else instance.incident[member.number]
        index = next((index for index in options if index not in barred), None)
        if index is not None:
            kept.append(index)
            barred |= instance.overlapping(index)
    return kept


def fans(instance: Instance) -> list[Fan]:
    """One for each of the four kinds of arc."""
    most = [0, 0, 0, 0]
    classes = {twins[0] for twins in instance.twins}
    for at, arcs_from, tails in (
        (0, arcs_from_variable, classes),
        (2, arcs_from_constraint, range(len(instance.constraints))),
    ):
        for tail in tails:
            variables, constraints = arcs_from(instance, tail)
            most[at], most[at + 1] = max(most[at], len(variables)), max(most[at + 1], len(constraints))
    width, degree = instance.width, instance.degree
    bounds = (width * degree, degree**2, width * degree**2, degree**3)
    return [Fan(at >= 2, at % 2 == 1, most[at], bounds[at]) for at in range(4)]


def _span(root: Element, leaving: dict[Element, list[Arc]]) -> list[Arc]:
    arcs, seen, todo = [], {root}, deque([root])
    while todo:
        tick(_CHECKING)
        for arc in leaving[todo.popleft()]:
            if arc.head not in seen:
                seen.add(arc.head)
                arcs.append(arc)
                todo.append(arc.head)
    return arcs
