"""A debugger's moves. Searches pass over the subtrees that cannot hold what they look for."""

from collections.abc import Generator
from functools import partial

from engine.counting.approximator import ROOM
from engine.counting.assignment import STAR
from engine.counting.tree import CostTree, Kind, Shape
from engine.recursion import evaluate
from engine.trace.cursor import RECURSIVE_LINES, Cursor, Line
from engine.trace.script import SEARCHING, Call, Trace

FREEZE, VARIABLE = "freeze", "variable"
STEP, OVER, OUT = "step", "over", "out"
GOALS = frozenset({STEP, OVER, OUT, FREEZE, VARIABLE, *Line})


def frozen_at(trace: Trace, cursor: Cursor) -> list[int]:
    """The constraints that have just frozen at this step."""
    if cursor.line is Line.TEST:
        return trace.node(cursor.variable, cursor.path).newly_frozen
    if cursor.line is Line.DIVIDE:
        return trace.run.steps[cursor.variable].after.frozen_on(cursor.variable)
    return []


def tags(trace: Trace, cursor: Cursor) -> list[str]:
    """The goals that stop at this step, wherever the search began."""
    found = [cursor.line.value]
    if cursor.line is Line.CHECK or (cursor.line is Line.ENUMERATE and not cursor.turn):
        found.append(VARIABLE)
    if frozen_at(trace, cursor):
        found.append(FREEZE)
    return found


def move(trace: Trace, cursor: Cursor, goal: str, *, forward: bool = True) -> Cursor | None:
    """The nearest step in one direction that meets `goal`, one of `GOALS`. None if there is none."""
    if goal == STEP:
        return next(trace.scan(cursor, forward=forward), None)
    if goal in (OVER, OUT):
        deepest = cursor.depth - (goal == OUT)
        steps = trace.scan(cursor, forward=forward, enter=lambda call: 2 + len(call.path or ()) <= deepest)
        return next((step for step in steps if step.depth <= deepest), None) if deepest >= 0 else None
    steps = trace.scan(cursor, forward=forward, enter=partial(_may_hold, trace, goal, forward, {}))
    return next((step for step in steps if goal in tags(trace, step)), None)


def _may_hold(trace: Trace, goal: str, forward: bool, freezes: dict[Shape, bool], call: Call) -> bool:
    if goal != FREEZE and goal not in RECURSIVE_LINES:
        return False
    choice = trace.run.steps[call.variable].choice
    size = choice.estimate.size if choice else None
    if goal == Line.TRUNCATE and not (size and size.truncated):
        return False
    node = trace.node(call.variable, call.path or ())
    if goal == FREEZE:
        below = partial(_freezes, node.tree, forward)
        return bool(node.newly_frozen) or evaluate(below, node.shape, freezes, SEARCHING, ROOM)
    if goal in (Line.TRUNCATE, Line.SOLVE) and node.size:
        return bool(node.size.truncated if goal == Line.TRUNCATE else node.size.solved)
    return goal in (Line.TEST, Line.NEXT, Line.SOLVE) or node.kind is Kind.INNER


def _freezes(tree: CostTree, forward: bool, shape: Shape) -> Generator[Shape, bool, bool]:
    """Whether any branch below freezes a constraint. It looks in the scan's own order, so the scan reuses it."""
    variable = shape[0].next_variable
    for branch, child in tree.branches(shape)[:: 1 if forward else -1]:
        if (branch != STAR and variable is not None and child[0].assignment.frozen_on(variable)) or (yield child):
            return True
    return False
