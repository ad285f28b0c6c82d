"""The nodes and edges of an instance's constraint graph. They are laid out once, and never move."""

from __future__ import annotations

import secrets
import threading
import unicodedata
from collections.abc import Iterable
from contextlib import nullcontext
from itertools import islice
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from pyvis.edge import Edge
from pyvis.node import Node

from engine.model.instance import Instance
from views.graph import layout
from views.text import clip

# Beyond these, twins become one node, and only the active neighbourhood is drawn.
_MERGE_ABOVE, _WHOLE_UP_TO = 24, 48
_NEIGHBOURHOOD, _MOST_DRAWN = 40, 150
_LABEL_LENGTH = 14


class Box(NamedTuple):
    """A node: one constraint, one variable, or a class of twins."""

    is_constraint: bool
    members: tuple[int, ...]
    label: str
    width: int


class Structure:
    """Nodes are numbered: the variables' first, then the constraints'."""

    def __init__(self, instance: Instance) -> None:
        self.key = secrets.token_hex(6)
        merge = len(instance.variables) > _MERGE_ABOVE
        groups = [twins if merge and len(twins) > 2 else (variable,) for variable, twins in enumerate(instance.twins)]
        self.boxes = [_variable_box(instance, group) for variable, group in enumerate(groups) if group[0] == variable]
        self.of_variable = {variable: node for node, box in enumerate(self.boxes) for variable in box.members}
        self._first_constraint = len(self.boxes)
        least = 78 if instance.domain_size ** min(instance.width, 13) > 4096 else 54
        for index, constraint in enumerate(instance.constraints):
            label = clip(constraint.name, _LABEL_LENGTH)
            self.boxes.append(Box(True, (index,), label, max(least, _width(label) + 16)))

        edges = tuple(
            (node, self.of_constraint(index))
            for node, box in enumerate(self.boxes[: self._first_constraint])
            for index in instance.incident[box.members[0]]
        )
        self._neighbours: list[list[int]] = [[] for _ in self.boxes]
        for variable, constraint_node in edges:
            self._neighbours[variable].append(constraint_node)
            self._neighbours[constraint_node].append(variable)
        widths = tuple(box.width for box in self.boxes)
        self.whole = len(self.boxes) <= _WHOLE_UP_TO
        self._points = layout.fitted(widths, edges) if self.whole else layout.layered(widths, edges)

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

    def drawing(self, nodes: Iterable[int]) -> dict[str, Any]:
        """These nodes and the edges between them, as vis-network takes them."""
        chosen = set(nodes)
        return {
            "key": self.key,
            "whole": self.whole,
            "total": len(self.boxes),
            "nodes": [self._node(node) for node in sorted(chosen)],
            "edges": [
                Edge(other, node, id=f"{other}-{node}").options
                for node in sorted(chosen)
                if self.boxes[node].is_constraint
                for other in self._neighbours[node]
                if other in chosen
            ],
        }

    def _node(self, node: int) -> dict[str, Any]:
        box, (x, y) = self.boxes[node], self._points[node]
        kind = "c" if box.is_constraint else "v"
        fields = {"x": x, "y": y, "kind": kind, "count": len(box.members), "span": [box.width, layout.HEIGHT]}
        return dict(Node(node, "custom", label=box.label, **fields).options)


_structures: WeakKeyDictionary[Instance, Structure] = WeakKeyDictionary()
_small_layouts = threading.Lock()


def structure_of(instance: Instance) -> Structure:
    if instance not in _structures:
        # A class opens the same sample at the same moment, so small layouts take turns and are made once.
        with _small_layouts if len(instance.constraints) < _WHOLE_UP_TO else nullcontext():
            _structures[instance] = _structures.get(instance) or Structure(instance)
    return _structures[instance]


def _variable_box(instance: Instance, members: tuple[int, ...]) -> Box:
    name, domain = instance.variables[members[0]]
    if len(members) > 1:
        label = f"{clip(name, 8)} +{len(members) - 1:,} twins"
        return Box(False, members, label, max(96, _width(label)))
    label = clip(name, _LABEL_LENGTH)
    widest = max(_width(clip(value, 8)) + 14 for value in domain[:20])
    return Box(False, members, label, max(layout.HEIGHT, _width(label) + 12, widest))


def _width(text: str) -> int:
    return sum(14 if unicodedata.east_asian_width(letter) in "WF" else 8 for letter in text)
