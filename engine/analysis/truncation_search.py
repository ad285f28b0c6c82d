"""A search over α and L for a small recursive cost tree with a truncated leaf."""

import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from engine.budget import Task, attempt, tick
from engine.counting.run import Run
from engine.counting.tree import CostTree, Kind, Path, Size
from engine.model.instance import Instance, Settings
from engine.model.parameters import choose_parameters

SEARCH_SECONDS = 8.0
# In a smaller tree the recursion has hardly begun, and a larger one does not fit on a screen.
FEWEST_NODES, MOST_NODES = 7, 60
_SEARCHING = Task("searching for a truncation", "Try a smaller instance.")
_SIZE_LIMITS = (2, 3, 4)
_RESIDUALS_PER_RULE, _RESIDUALS = 20_000, 60_000


class Truncation(NamedTuple):
    """Under `settings` and with no forced value, the tree of `variable` has a truncated leaf at `path`."""

    settings: Settings
    variable: int
    path: Path
    size: Size


class Search(NamedTuple):
    """`tried` counts the runs. A `complete` search tried an α for each way in which constraints can freeze."""

    found: Truncation | None
    tried: int
    complete: bool


def find_truncation(instance: Instance, slack: Fraction | None = None, seconds: float = SEARCH_SECONDS) -> Search:
    """The most readable truncating tree found in about `seconds`. η is not searched, but it can sway the guide.

    >>> from engine.formats import read_instance
    >>> found = find_truncation(read_instance("bool a b c; a or b or c")).found
    >>> str(found.settings.freeze_threshold), found.settings.size_limit, found.size.nodes
    ('1/5', 2, 7)
    """
    deadline = time.monotonic() + seconds
    levels, complete = _violation_levels(instance)
    best: Truncation | None = None
    tried = 0
    for threshold in _thresholds(levels, instance.violation):
        for size_limit in _SIZE_LIMITS:
            left = deadline - time.monotonic()
            if left <= 0:
                return Search(best, tried, False)
            settings = Settings(threshold, size_limit, slack)
            run = Run(instance, choose_parameters(instance, settings))
            # A run that is cut short still has its first steps, and those are the same in the full run.
            complete &= attempt(min(left, seconds / 4), run.execute) is not None
            tried += 1
            sizes = _truncating(run)
            if not sizes:
                break
            variable = min(sizes, key=lambda variable: _awkwardness(sizes[variable]))
            if best is None or _awkwardness(sizes[variable]) < _awkwardness(best.size):
                best = Truncation(settings, variable, _first_truncated(run.tree(variable)), sizes[variable])
            if not any(_awkwardness(best.size)):
                return Search(best, tried, False)
            if sizes[variable].nodes > MOST_NODES:  # a larger L only adds nodes
                break
    return Search(best, tried, complete)


def _violation_levels(instance: Instance) -> tuple[list[Fraction], bool]:
    """The values in (0, 1) that P[¬c | σ] can take, in order, and whether that is all of them."""
    levels, complete, room = {instance.violation}, True, _RESIDUALS
    for constraint in {id(constraint.rule): constraint for constraint in instance.constraints}.values():
        todo, seen = [constraint.whole], set()
        stop = max(room - _RESIDUALS_PER_RULE, 0)
        # Depth first, so that even a rule too wide to finish shows its levels from p up to 1.
        while todo and room > stop:
            residual = todo.pop()
            levels.add(residual.violation)
            for variable in reversed(residual.variables):
                tick(_SEARCHING)
                for value in range(instance.sizes[variable]):
                    child = residual.restrict(variable, value)
                    room -= 1 + (len(child.variables) + child.state.bit_length() // 64) // 16
                    if 0 < child.violating < child.rows and (child.state, child.variables) not in seen:
                        seen.add((child.state, child.variables))
                        todo.append(child)
                if room <= stop:
                    complete = False
                    break
        complete &= not todo
    return sorted(levels - {Fraction(0), Fraction(1)}), complete


def _thresholds(levels: list[Fraction], worst: Fraction) -> Iterator[Fraction]:
    """A simple α from each gap between levels: upwards from p, and only then those that start with a freeze."""
    gaps = list(pairwise([*levels, Fraction(1)]))
    for low, high in [gap for gap in gaps if gap[0] >= worst] + [gap for gap in reversed(gaps) if gap[0] < worst]:
        unit = Fraction(1, 1 // high + 1)
        yield unit if unit >= low else low


def _truncating(run: Run) -> dict[int, Size]:
    sizes = ((step.variable, step.choice.estimate.size) for step in run.steps if step.choice)
    return {variable: size for variable, size in sizes if size and size.truncated}


def _awkwardness(size: Size) -> tuple[int, int, bool]:
    """All zero for a tree of a good size that has a solved leaf to compare with."""
    return max(size.nodes - MOST_NODES, 0), max(FEWEST_NODES - size.nodes, 0), not size.solved


def _first_truncated(tree: CostTree) -> Path:
    node = tree.root
    while node.kind is Kind.INNER:
        tick(_SEARCHING)
        node = next(child for child in node.children() if tree.size(child.shape).truncated)
    return node.path
