"""Frames: everything that the player shows at a step, worked out ahead so that stepping needs no round trip."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from engine.analysis.witness import find_witness
from engine.counting.assignment import STAR
from engine.counting.tree import Node
from engine.digamma.arcs import Element
from engine.trace.cursor import RECURSIVE_LINES, Cursor, Line
from engine.trace.moves import frozen_at, tags
from engine.trace.script import Trace
from engine.trace.timeline import Timeline
from views.graph.scene import SceneMaker
from views.player import cards
from views.player.narration import narrate
from views.player.nodes import Allowance, describe_node, node_id
from views.player.quiz import questions
from views.text import Mark, Sentence, clip, sentence

_BEFORE_TREE = (Line.START, Line.CHECK, Line.ESTIMATE, Line.OPEN)
_RETURNS = (Line.TRUNCATE, Line.SOLVE, Line.RETURN)
_AFTER_TREE = (Line.FLOOR, Line.CHOOSE, Line.DIVIDE)
_ENDING = (Line.ENUMERATE, Line.FINISH)
# A tree this small stays unfolded. In a larger one, finished calls fold, so that the open ones stay in view.
_SMALL_TREE = 20
# Of a very deep path, only the last two or three times this many levels are sent.
_LEVELS = 30


class FrameMaker:
    """Frames of one trace. What they share is stored once, in `pool` and `nodes`."""

    def __init__(self, timeline: Timeline, exact: int | None, *, counting: bool, allowance: Allowance) -> None:
        self.timeline, self.allowance = timeline, allowance
        self.trace: Trace = timeline.trace
        self.run = self.trace.run
        self.pool: list[Any] = []
        self.nodes: dict[str, dict[str, Any]] = {}
        self._exact, self._counting = exact, counting
        self._scenes = SceneMaker(self.run.instance)
        self._positions: dict[Hashable, int] = {}
        self._unfolded: set[str] = set()

    def window(self, cursors: Iterable[Cursor], first: Cursor | None = None) -> dict[str, Any]:
        """The frames of these steps. `first` is made first, so that it has the most of the allowance."""
        if first:
            self._frame(first)
        frames = [self._frame(cursor) for cursor in cursors]
        return {"frames": frames, "pool": self.pool, "nodes": self.nodes, "graph": self._scenes.drawing()}

    def unfold(self, top: Node, most: int) -> None:
        """Describe a node's children, and then further generations while the total stays within `most`."""
        todo = deque([top])
        while todo and (most > 0 or todo[0] is top):
            node = todo.popleft()
            children = [self.trace.node(node.tree.variable, (*node.path, branch)) for branch in node.branches]
            for known in (node, *children):
                if node_id(known) not in self.nodes:
                    self.nodes[node_id(known)] = describe_node(known, self.allowance)
            todo += children
            most -= len(children)

    def _pooled(self, key: Hashable, make: Callable[[], object]) -> int:
        if key not in self._positions:
            self.pool.append(make())
            self._positions[key] = len(self.pool) - 1
        return self._positions[key]

    def _frame(self, cursor: Cursor) -> dict[str, Any]:
        variable, line, result = cursor.variable, cursor.line, self.trace.result
        reached = variable + (line is Line.DIVIDE)
        choosing = variable if line in (Line.CHOOSE, Line.DIVIDE) else None
        final = result if line is Line.FINISH else None
        number = self.timeline.number(cursor)
        frame = {
            "at": cursor.token,
            "number": None if number is None else str(number),
            "position": round(self.timeline.position(cursor), 7),
            "depth": cursor.depth,
            "tags": tags(self.trace, cursor),
            "say": self._on_graph(narrate(self.trace, cursor)),
            "scene": self._scene(cursor),
            "marginal": self._marginal(cursor),
            "guide": self._pooled(("guide", reached, choosing), lambda: cards.guide_card(self.run, reached, choosing)),
            "product": self._pooled(
                ("product", reached, bool(final)), lambda: self._on_graph(cards.product_card(self.run, reached, final))
            ),
            "tree": self._tree(cursor),
            "quiz": self._on_graph(questions(self.trace, cursor)),
        }
        if final:
            frame["result"] = cards.result_card(self.run, final, self._exact, counting=self._counting)
        elif line is Line.ENUMERATE and result:
            frame["enumeration"] = self._on_graph(cards.enumeration_card(self.run, result, cursor.turn))
        return frame

    def _on_graph(self, value: Any) -> Any:
        """The same value, with each name keyed by its node in the graph, so that pointing at one lights the other."""
        if isinstance(value, Mark):
            if isinstance(value.key, str):
                return value
            return value._replace(key=self._scenes.node_of(Element(value.kind == "c", value.key)))
        if isinstance(value, dict):
            return {key: self._on_graph(item) for key, item in value.items()}
        return [self._on_graph(item) for item in value] if isinstance(value, list) else value

    def _has_tree(self, cursor: Cursor) -> bool:
        return cursor.variable < self.trace.done and self.run.steps[cursor.variable].choice is not None

    def _tree(self, cursor: Cursor) -> dict[str, Any] | None:
        """Where the step is in its tree: at which node, and how many of that node's children have returned."""
        if cursor.line is Line.START or not self._has_tree(cursor):
            return None
        node, line = self.trace.node(cursor.variable, cursor.path), cursor.line
        hidden = max(len(node.path) // _LEVELS - 2, 0) * _LEVELS
        for ancestor in reversed(node.lineage()[hidden:]):
            if node_id(ancestor) in self._unfolded:
                break
            self._unfolded.add(node_id(ancestor))
            small = ancestor.size is not None and ancestor.size.nodes <= _SMALL_TREE
            self.unfold(ancestor, _SMALL_TREE if small and not ancestor.parent else 0)
        phase = "open"
        if line in _BEFORE_TREE or line is Line.TEST:
            phase = "waiting" if line in _BEFORE_TREE else "entered"
        elif line in _RETURNS or line in _AFTER_TREE:
            phase = "returned" if line in _RETURNS else "over"
        returned = {Line.WEIGHTS: 1, Line.VALUE_CALL: 1 + cursor.turn, Line.ADD: 2 + cursor.turn}.get(line, 0)
        size = node.tree.root.size
        return {
            "name": clip(self.run.instance.variables[cursor.variable].name, 20),
            "node": node_id(node),
            "hidden": hidden,
            "phase": phase,
            "returned": returned,
            "small": bool(size and size.nodes <= _SMALL_TREE),
        }

    def _scene(self, cursor: Cursor) -> int:
        variable, line, scenes = cursor.variable, cursor.line, self._scenes
        frozen = [Element(True, index) for index in frozen_at(self.trace, cursor)]
        if line in RECURSIVE_LINES:
            node = self.trace.node(variable, cursor.path)
            focus = (Element(False, node.target), *frozen)
            if line is Line.TRUNCATE:
                return self._pooled((variable, cursor.path, line), lambda: self._witness_scene(node))
            upcoming = None if line is Line.TEST else node.next_variable
            key = (variable, cursor.path, focus, upcoming)
            return self._pooled(key, lambda: scenes.scene(node.assignment, focus=focus, next_variable=upcoming))

        about: list[Element] = []
        if line is Line.ENUMERATE and self.trace.result and self.trace.result.components:
            variables, constraints, _ = self.trace.result.components[cursor.turn]
            about = [*(Element(False, v) for v in variables), *(Element(True, c) for c in constraints)]
        elif line is not Line.START and line not in _ENDING:
            about = [Element(False, variable), *frozen]
        reached, starred = variable + (line is Line.DIVIDE), line is Line.OPEN
        assignment = self.trace.node(variable, ()).assignment if starred else self.run.before(reached)[0]
        return self._pooled((reached, starred, tuple(about)), lambda: scenes.scene(assignment, focus=about))

    def _witness_scene(self, leaf: Node) -> dict[str, Any]:
        witness = find_witness(leaf)
        members = [Element(False, witness.root), *(arc.head for arc in witness.arcs)]
        return self._scenes.scene(leaf.assignment, marked=members, arcs=witness.arcs)

    def _marginal(self, cursor: Cursor) -> int:
        line, variable = cursor.line, cursor.variable
        if not self._has_tree(cursor):
            return self._pooled(("no marginal", line), lambda: {"note": _no_marginal(line)})
        node = self.trace.node(variable, cursor.path)
        if line in (Line.STAR_CALL, Line.WEIGHTS):
            node = self.trace.node(variable, (*cursor.path, STAR))
        known = line in _RETURNS or line in _AFTER_TREE or line is Line.WEIGHTS
        summed = {Line.ADD: cursor.turn, Line.VALUE_CALL: cursor.turn - 1}.get(line, -1)

        def make() -> object:
            estimate: Sequence[float | Fraction] | None = node.marginal.estimate if known else None
            weight, estimate = node.partial_sum(summed) if summed >= 0 else (None, estimate)
            exact = self.allowance.spend(lambda: node.true_marginal or "no solution") or "over budget"
            return self._on_graph(cards.marginal_card(self.run, node, estimate, exact, weight))

        return self._pooled(("marginal", variable, node.path, known, summed), make)


def _no_marginal(line: Line) -> Sentence:
    if line in _ENDING:
        return sentence("The main loop is over. What is left is counted exactly, with no marginals.")
    if line is Line.START:
        return sentence("A variable's marginal μ is the share of the solutions that has each of its values.")
    return sentence("A skipped variable needs no marginal, and adds no factor to Ẑ.")
