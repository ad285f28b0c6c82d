"""The nodes and edges of an instance's constraint graph, and where they stand."""

from __future__ import annotations

import hashlib
import runpy
import threading
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from contextlib import nullcontext
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, ref

from engine.formats import constraint_text
from engine.model.instance import Constraint, Instance
from views.drawing.graph import layout, patterns
from views.drawing.graph.layout import Point
from views.words.text import clip

# Beyond these, twins become one node, and only the active neighbourhood is drawn.
_MERGE_ABOVE, _WHOLE_UP_TO, _ROWS_UP_TO = 24, 48, 130
_FEW_EDGES, _MOST_LINKS, _MOST_CELLS = 30, 220, 100
_NEIGHBOURHOOD, _MOST_DRAWN, _TANGLED_COLUMN = 30, 150, 12
_LABEL_LENGTH, _TEXT_LENGTH = 14, 90
_CHIP_HEIGHT, _DOT = 19, (11, 11)


def _from_pyvis(name: str) -> Any:
    """One class from its own file. Importing the package would load IPython, in the server and in every worker."""
    package = find_spec("pyvis")
    assert package and package.origin
    return runpy.run_path(str(Path(package.origin).with_name(f"{name.lower()}.py")))[name]


Node, Edge = _from_pyvis("Node"), _from_pyvis("Edge")


class Box(NamedTuple):
    """A node: one constraint, one variable, or a class of twins. A `link` is a constraint drawn as an edge."""

    is_constraint: bool
    members: tuple[int, ...]
    label: str
    width: int
    height: int = layout.HEIGHT
    link: bool = False


class Structure:
    """Nodes are numbered: the variables' first, then the constraints'.

    A graph that is drawn `whole` never moves. If it is `dense`, it shows few edges at a time.
    Without `as_edges`, a constraint on two variables is a box like any other.
    """

    def __init__(self, instance: Instance, *, as_edges: bool = True) -> None:
        self._of = ref(instance)  # or the cache of structures would keep every instance for good
        cells = _cells(instance)
        links = _links(instance, _MOST_CELLS if cells else _WHOLE_UP_TO) if as_edges else []
        merge = len(instance.variables) > _MERGE_ABOVE and not cells and not links
        groups = [twins if merge and len(twins) > 2 else (variable,) for variable, twins in enumerate(instance.twins)]
        self.boxes = [_variable_box(instance, group) for variable, group in enumerate(groups) if group[0] == variable]
        self.of_variable = {variable: node for node, box in enumerate(self.boxes) for variable in box.members}
        self._first_constraint = len(self.boxes)
        self.boxes += [_constraint_box(instance, index) for index in range(len(instance.constraints))]

        self._neighbours: list[list[int]] = [[] for _ in self.boxes]
        for node, box in enumerate(self.boxes[: self._first_constraint]):
            for other in map(self.of_constraint, instance.incident[box.members[0]]):
                self._neighbours[node].append(other)
                self._neighbours[other].append(node)
        self._widths = [box.width for box in self.boxes]
        self.whole, self.dense, self._tangled, self._turnable = True, False, False, False
        if cells and len(instance.constraints) - len(links) > len(cells):
            cells = None
        self._points = self._lay_out_pattern(cells, links) if cells or links else self._lay_out()
        # Every process gives the same picture the same key, so that the user's zoom survives.
        looks = (len(self.boxes), self.boxes[:200], self._neighbours[:200], self._neighbours[-200:])
        self.key = hashlib.sha256(ascii(looks).encode()).hexdigest()[:12]

    def __getstate__(self) -> dict[str, Any]:
        """It travels without its instance: see `adopt_structure`."""
        return {name: value for name, value in vars(self).items() if name != "_of"}

    @property
    def _instance(self) -> Instance:
        instance = self._of()
        assert instance is not None
        return instance

    def of_constraint(self, constraint: int) -> int:
        return self._first_constraint + constraint

    def around(self, focus: Iterable[int]) -> list[int]:
        """The nodes to draw: all of a small graph, or `focus` and what is nearest to it."""
        if self.whole:
            return list(range(len(self.boxes)))
        found = list(islice(dict.fromkeys(focus), _MOST_DRAWN)) or [0]
        seen, limit = set(found), len(found) + _NEIGHBOURHOOD
        for node in found:
            new = list(islice((other for other in self._neighbours[node] if other not in seen), limit - len(found)))
            found += new
            seen.update(new)
        return sorted(found)

    def places(self, nodes: Collection[int], anchor: int) -> dict[int, Point] | None:
        """Where no one layout of a large graph keeps neighbours near, the nodes drawn get their own, from `anchor`."""
        if not self._tangled:
            return None
        return layout.in_columns(self._layers([anchor, *nodes], {anchor, *nodes}), self._widths)

    def drawing(self, nodes: Iterable[int]) -> dict[str, Any]:
        """These nodes and the edges between them, as vis-network takes them."""
        chosen = set(nodes)
        return {
            "key": self.key,
            "whole": self.whole,
            "dense": self.dense,
            "turnable": self._turnable,
            "total": len(self.boxes),
            "nodes": [self._node(node) for node in sorted(chosen)],
            "edges": [
                Edge(other, node, id=f"{other}-{node}", negated=self._negated(other, node)).options
                for node in sorted(chosen)
                if self.boxes[node].is_constraint
                for other in self._neighbours[node]
                if other in chosen
            ],
        }

    def _lay_out(self) -> dict[int, Point]:
        count, split = len(self.boxes), self._first_constraint
        edges = tuple((node, other) for node in range(split) for other in self._neighbours[node])
        # Each edge beyond a tree's closes a cycle, and many cycles mean many crossings.
        cycles = len(edges) - sum(map(bool, self._neighbours)) + 1
        self.dense = len(edges) > _FEW_EDGES and count <= _ROWS_UP_TO and cycles > max(12, count // 5)
        if self.dense:
            return dict(enumerate(layout.in_rows(self._widths[:split], self._widths[split:])))
        if count <= _WHOLE_UP_TO:
            points = layout.fitted(tuple(self._widths), edges)
            self._turnable = layout.can_turn(points, self._widths)
            return dict(enumerate(points))
        layers = list(self._layers(range(count), range(count)))
        self.whole, self._tangled = False, max(map(len, layers)) > _TANGLED_COLUMN
        self.dense = self._tangled and cycles > count
        return layout.in_columns(layers, self._widths)

    def _lay_out_pattern(self, cells: list[patterns.Cell] | None, links: list[int]) -> dict[int, Point]:
        chips = [self.of_constraint(index) for index in links]
        solid = sorted(set(range(len(self.boxes))) - set(chips))
        widths, scopes = [self._widths[node] for node in solid], [self._neighbours[node] for node in solid]
        pairs = tuple((first, second) for first, second in map(self._neighbours.__getitem__, chips))
        split = self._first_constraint
        if cells:
            points = patterns.on_grid(cells, scopes[split:], widths, bool(links))
        else:
            spokes = ((variable, at) for at in range(split, len(solid)) for variable in scopes[at])
            points = patterns.as_graph(widths, (*pairs, *spokes))
            self.dense = len(links) > max(patterns.MOST_EDGES_SHOWN, 2.5 * split)
        places = dict(zip(solid, points, strict=True))
        if links:
            spans = [(max(_width(self.boxes[node].label) * 7 // 8 + 10, 26), _CHIP_HEIGHT) for node in chips]
            spots, clear = ([], False) if self.dense else patterns.chips(points, widths, pairs, spans)
            if not clear:
                spans = [_DOT] * len(chips)
                spots, _ = patterns.chips(points, widths, pairs, spans)
            for node, spot, (width, height) in zip(chips, spots, spans, strict=True):
                places[node], self.boxes[node] = spot, self.boxes[node]._replace(width=width, height=height, link=True)
        return places

    def _layers(self, starts: Iterable[int], among: Collection[int]) -> Iterator[list[int]]:
        """Breadth first from each start that an earlier one has not reached."""
        seen = set[int]()
        for start in starts:
            layer = [] if start in seen else [start]
            while layer:
                seen.update(layer)
                yield layer
                near = (other for node in layer for other in self._neighbours[node])
                layer = list(dict.fromkeys(other for other in near if other not in seen and other in among))

    def _negated(self, variable_node: int, constraint_node: int) -> bool:
        constraint = self._instance.constraints[self.boxes[constraint_node].members[0]]
        return all(is_negated(self._instance, constraint, variable) for variable in self.boxes[variable_node].members)

    def _node(self, node: int) -> dict[str, Any]:
        box, (x, y), instance = self.boxes[node], self._points[node], self._instance
        kind = "c" if box.is_constraint else "v"
        fields = {"x": x, "y": y, "kind": kind, "count": len(box.members), "span": [box.width, box.height]}
        if box.is_constraint:
            fields["text"] = constraint_text(instance, instance.constraints[box.members[0]], limit=_TEXT_LENGTH)
        return dict(Node(node, "custom", label=box.label, link=box.link, **fields).options)


def is_negated(instance: Instance, constraint: Constraint, variable: int) -> bool:
    """Whether the constraint is a clause, which the variable satisfies by being false."""
    words = [str(value).lower() for value in instance.variables[variable].domain[:3]]
    if constraint.whole.violating != 1 or sorted(words) not in (["0", "1"], ["false", "true"], ["f", "t"]):
        return False
    rule = constraint.rule
    state = rule.read(rule.start, constraint.position[variable], words.index(min(words)))
    return not rule.violating(state, constraint.whole.rows // 2)


def _cells(instance: Instance) -> list[patterns.Cell] | None:
    small = len(instance.variables) <= _MOST_CELLS
    return patterns.grid_cells([variable.name for variable in instance.variables]) if small else None


def _links(instance: Instance, most_variables: int) -> list[int]:
    """The constraints on two variables, if they are what the instance is mostly made of and a graph can show them."""
    pairs = [index for index, constraint in enumerate(instance.constraints) if len(constraint.scope) == 2]
    wider = sum(len(constraint.scope) > 2 for constraint in instance.constraints)
    boxes = len(instance.variables) + len(instance.constraints) - len(pairs)
    return pairs if max(3, 3 * wider) <= len(pairs) <= _MOST_LINKS and boxes <= most_variables else []


_structures: WeakKeyDictionary[Instance, Structure] = WeakKeyDictionary()
_small_layouts = threading.Lock()


def structure_of(instance: Instance) -> Structure:
    if instance not in _structures:
        # A class opens the same sample at the same moment, so small layouts take turns and are made once.
        with _small_layouts if len(instance.constraints) < _MOST_LINKS else nullcontext():
            _structures[instance] = _structures.get(instance) or Structure(instance)
    return _structures[instance]


def made_structure(instance: Instance) -> Structure | None:
    """One that this process has laid out already, if it is small enough to send to another."""
    structure = _structures.get(instance)
    return structure if structure and structure.whole else None


def adopt_structure(instance: Instance, structure: Structure | None) -> None:
    """Take another process's layout, which costs more than many steps do."""
    if structure and instance not in _structures:
        structure._of = ref(instance)
        _structures[instance] = structure


def _variable_box(instance: Instance, members: tuple[int, ...]) -> Box:
    name, domain = instance.variables[members[0]]
    if len(members) > 1:
        label = f"{clip(name, 8)} +{len(members) - 1:,} twins"
        return Box(False, members, label, max(96, _width(label) + 10))
    label = clip(name, _LABEL_LENGTH)
    widest = max(_width(clip(value, 8)) + 14 for value in domain[:20])
    return Box(False, members, label, max(layout.HEIGHT, _width(label) + 12, widest))


def _constraint_box(instance: Instance, index: int) -> Box:
    constraint = instance.constraints[index]
    label = clip(constraint.name, _LABEL_LENGTH)
    # Room for a chance such as 3.725×10⁻⁹, or 119/128.
    rows = constraint.whole.rows
    return Box(True, (index,), label, max(78 if rows > 4096 else 54, _width(label) + 16))


def _width(text: str) -> int:
    return sum(14 if unicodedata.east_asian_width(letter) in "WF" else 8 for letter in text)
