"""Why subtrees repeat: many assignments look the same to the recursion.

A situation is what is left of the constraints that the recursion has touched, and how many of each group of
interchangeable variables are assigned and starred. Which of them does not matter, and nor do variables whose
constraints are all satisfied. With the number of stars, it decides the whole subtree.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from engine.counting import certificate
from engine.counting.assignment import STAR, Assignment
from engine.counting.marginals import ExactMarginals, Marginal, Vector, uniform
from engine.counting.star_region import star_region
from engine.counting.symmetry import Symmetry
from engine.errors import OverBudget

SMALLER_TREE = "Lower L if it is above 2, or lower α so that constraints freeze sooner."
_MOST_BYTES = 400_000_000


class _Tally(NamedTuple):
    assigned: int = 0
    stars: int = 0
    a_star: int | None = None


class Situation:
    """A class of alike assignments. `assignment` is one of them; the rest holds for all."""

    __slots__ = ("assignment", "children", "frozen", "leaves", "next_variable", "tallies", "weights")

    def __init__(self, assignment: Assignment, tallies: dict[int, _Tally]) -> None:
        region = star_region(assignment)
        self.assignment = assignment
        self.tallies = tallies
        self.next_variable = region.next_variable
        self.frozen = tuple(sorted(region.frozen))
        self.children: tuple[Situation, ...] = ()
        self.leaves: dict[tuple[int, bool], Marginal] = {}
        self.weights: Vector = ()


class Situations:
    """All the situations met below one root, each stored once."""

    def __init__(self, start: Assignment, variable: int, symmetry: Symmetry, exact: ExactMarginals) -> None:
        self.symmetry = symmetry
        self.exact = exact
        self._instance = start.instance
        self.bytes = 0
        self._known: dict[Hashable, Situation] = {}
        self.root = self._after(start, {}, variable, STAR)

    def children(self, situation: Situation) -> tuple[Situation, ...]:
        """The situations after NextVar takes each value in turn, and then ⋆. So index `STAR` is the ⋆ child."""
        if not situation.children and (variable := situation.next_variable) is not None:
            situation.children = tuple(
                self._after(situation.assignment, situation.tallies, variable, value)
                for value in (*range(self._instance.sizes[variable]), STAR)
            )
        return situation.children

    def leaf(self, situation: Situation, group: int, *, truncated: bool) -> Marginal:
        """What a leaf returns for a star of `group`, with the values in the order of their roles."""
        found = situation.leaves.get((group, truncated))
        if found is None:
            assignment, size = situation.assignment, self._instance.sizes[group]
            star = situation.tallies.get(group, _Tally()).a_star
            if star is None:
                found = certificate.from_counts((1,) * size)
            elif truncated:
                live, worst = len(assignment.live_on(star)), assignment.worst_violation()
                found = certificate.from_local_lemma(size, live, worst, self._instance.degree)
            else:
                found = certificate.from_counts(self.symmetry[star].by_role(self.exact.counts(assignment, star)))
            situation.leaves[group, truncated] = found
        return found

    def true_weights(self, situation: Situation) -> Vector:
        """The exact marginal of NextVar, or uniform if it has none. Unlike the algorithm, this counts globally."""
        if not situation.weights and (variable := situation.next_variable) is not None:
            counts = self.exact.counts(situation.assignment, variable)
            total = sum(counts)
            situation.weights = tuple(count / total for count in counts) if total else uniform(len(counts))
        return situation.weights

    def _after(self, before: Assignment, old: dict[int, _Tally], variable: int, value: int) -> Situation:
        assignment = before.assign(variable, value)
        group = self.symmetry[variable].group
        assigned, stars, a_star = old.get(group, _Tally())
        tally = _Tally(assigned, stars + 1, variable) if value == STAR else _Tally(assigned + 1, stars, a_star)
        tallies = {group: tally for group, tally in {**old, group: tally}.items() if assignment.live_on(group)}
        key = (
            frozenset((index, left.state if left.violating else None) for index, left in assignment.residuals.items()),
            # The recursion never enters a frozen constraint again, so there it only matters whether there is a star.
            frozenset(
                (group, assigned, 1 if stars > 1 and assignment.frozen_on(group) else stars)
                for group, (assigned, stars, _) in tallies.items()
            ),
        )
        found = self._known.get(key)
        if found is None:
            # Wide constraints and deep paths make situations large, so they are weighed and not just counted.
            left = sum(len(assignment.residual(index).variables) for index in self._instance.incident[variable])
            self.bytes += (
                1200 + 8 * left + 40 * len(assignment.values) + 200 * (len(assignment.residuals) + len(tallies))
            )
            if self.bytes > _MOST_BYTES:
                raise OverBudget(f"The {_MOST_BYTES // 10**6} MB for one recursive cost tree ran out. {SMALLER_TREE}")
            found = self._known[key] = Situation(assignment, tallies)
        return found
