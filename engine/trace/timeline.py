"""Where a step lies in its run: its number, and its place on a timeline from 0 to 1."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate

from engine.trace.cursor import Cursor
from engine.trace.script import MAIN_STEPS, Call, Trace, call_of, steps_in

# A stage longer than this gets room by its logarithm, so that one huge tree does not hide all the others.
_LINEAR_STEPS = 120
# The steps of an unsized subtree are unknown. It gets this many times the room of one line.
_UNSIZED = 40
_REMEMBERED = 10_000


class Timeline:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._steps = [self._stage_steps(stage) for stage in range(trace.stages)]
        self._edges = [0.0, *accumulate(map(_room, self._steps))]
        numbered = self._steps.index(None) if None in self._steps else len(self._steps)
        self._numbers = [0, *accumulate(steps or 0 for steps in self._steps[:numbered])]
        self._inner_edges: dict[Call, list[int]] = {}
        self._spans: dict[Cursor | Call, tuple[Fraction, Fraction]] = {}

    @property
    def length(self) -> int | None:
        """The number of steps, or None if some tree was not sized."""
        return self._numbers[-1] if len(self._numbers) > self.trace.stages else None

    def stage_span(self, stage: int) -> tuple[float, float]:
        return self._edges[stage] / self._edges[-1], self._edges[stage + 1] / self._edges[-1]

    def number(self, cursor: Cursor) -> int | None:
        """How many steps come before this one. None from the first unsized tree on."""
        stage = cursor.variable
        if stage + 1 >= len(self._numbers):
            return None
        return self._numbers[stage] + int(self._span(cursor)[0] * (self._steps[stage] or 0))

    def position(self, cursor: Cursor) -> float:
        (left, right), (start, width) = self.stage_span(cursor.variable), self._span(cursor)
        return left + (right - left) * float(start + width / 2)

    def at_position(self, position: float) -> Cursor:
        if position >= 1:
            return self.trace.last
        stage = bisect_right(self._edges, max(position, 0) * self._edges[-1]) - 1
        left, right = self.stage_span(stage)
        return self._locate(stage, Fraction(max(0.0, (position - left) / (right - left))))

    def at_number(self, number: int) -> Cursor:
        """The step with that number, or the first one after the numbered steps, or the last."""
        stage = bisect_right(self._numbers, max(number, 0)) - 1
        if stage >= self.trace.stages:
            return self.trace.last
        steps = self._steps[stage]
        return self._locate(stage, Fraction(max(number, 0) - self._numbers[stage], steps) if steps else Fraction())

    def _stage_steps(self, stage: int) -> int | None:
        trace = self.trace
        choice = trace.run.steps[stage].choice if stage < trace.done else None
        if choice is None:
            return len(trace.script(Call(stage, None)))
        size = choice.estimate.size
        return None if size is None else (not stage) + MAIN_STEPS + steps_in(size)

    def _extent(self, item: Cursor | Call) -> int:
        if isinstance(item, Cursor):
            return 1
        size = self.trace.node(item.variable, item.path or ()).size
        return steps_in(size) if size else _UNSIZED

    def _edges_in(self, call: Call) -> list[int]:
        """Where each item of a call's script starts, and where the last one ends."""
        if len(self._spans) > _REMEMBERED:
            self._spans, self._inner_edges = {}, {}
        if call not in self._inner_edges:
            self._inner_edges[call] = [0, *accumulate(map(self._extent, self.trace.script(call)))]
        return self._inner_edges[call]

    def _span(self, item: Cursor | Call) -> tuple[Fraction, Fraction]:
        """The start and the width of an item, as shares of its stage."""
        chain: list[tuple[Call, Cursor | Call]] = []
        while item not in self._spans and (isinstance(item, Cursor) or item.path is not None):
            holder = call_of(item) if isinstance(item, Cursor) else item.caller
            chain.append((holder, item))
            item = holder
        start, width = self._spans.get(item, (Fraction(0), Fraction(1)))
        for holder, inner in reversed(chain):
            edges, at = self._edges_in(holder), self.trace.script(holder).index(inner)
            unit = width / edges[-1]
            start, width = self._spans[inner] = start + unit * edges[at], unit * (edges[at + 1] - edges[at])
        return start, width

    def _locate(self, stage: int, share: Fraction) -> Cursor:
        item: Cursor | Call = Call(stage, None)
        while isinstance(item, Call):
            script, edges = self.trace.script(item), self._edges_in(item)
            at = min(bisect_right(edges, share * edges[-1]), len(script)) - 1
            item, share = script[at], (share * edges[-1] - edges[at]) / (edges[at + 1] - edges[at])
        return item


def _room(steps: int | None) -> float:
    if steps is None:
        return 4.0 * _LINEAR_STEPS
    return steps if steps <= _LINEAR_STEPS else _LINEAR_STEPS * (1 + math.log(steps) - math.log(_LINEAR_STEPS))
