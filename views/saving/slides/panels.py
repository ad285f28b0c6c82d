"""One picture at each of a figure's steps. On a slide it is cut down until its words can be read."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from engine.budget import Task, tick
from engine.trace.cursor import Cursor
from views.saving.slides.graph import GraphPicture, box_of
from views.saving.slides.legend import weight_of
from views.saving.slides.shapes import Part, Theme, bounds, moved
from views.saving.slides.tree import TreeLayout, TreeState

DRAWING = Task("drawing the figure", "Try fewer steps.")
# A picture on a slide is cut down to be shown at the first scale. A graph stays whole down to the second.
_READABLE, _LEGIBLE = 0.8, 0.55
_NO_TREE = "This step has no recursive cost tree."
_NO_WITNESS = "This step has no witness."


class Room(NamedTuple):
    width: float
    height: float

    def scale_for(self, width: float, height: float) -> float:
        return min(self.width / max(width, 1), self.height / max(height, 1))


class Panel(NamedTuple):
    """The picture at each step, all starting at the origin, and the pieces of its caption."""

    parts: list[list[Part]]
    captions: list[list[str]]
    keys: set[str]
    width: float
    height: float


def graphs(window: Mapping[str, Any], theme: Theme, room: Room | None, *, witness: bool) -> Panel:
    """With `witness`, only that part of the graph."""
    graph = window["graph"]
    scenes = {frame["scene"]: window["pool"][frame["scene"]] for frame in window["frames"]}
    drawn = {}
    for index, scene in scenes.items():
        tick(DRAWING)
        # A whole graph keeps its places, so one view serves all steps.
        alike = list(scenes.values()) if graph["whole"] else [scene]
        shown = _in_view(graph, alike, room) if room and not witness else set(scene["looks"])
        drawn[index] = GraphPicture(graph, scene, theme, shown, witness=witness)
    steps, captions = [], []
    for frame in window["frames"]:
        picture, product = drawn[frame["scene"]], scenes[frame["scene"]]["product"]
        steps.append(picture.parts)
        part = [f"A neighbourhood: {picture.size} of {graph['total']:,} nodes."]
        weight = weight_of(product) if product else [_NO_WITNESS] * witness
        captions.append(part * (picture.size < graph["total"] and not witness) + weight)
    keys = set[str]().union(*(picture.keys for picture in drawn.values()))
    return _panel([steps] if graph["whole"] else [[parts] for parts in steps], captions, keys, centre=True)


def _in_view(graph: Mapping[str, Any], scenes: Sequence[Mapping[str, Any]], room: Room) -> set[int]:
    """All nodes if they can be read. Otherwise those that the steps are about, and what fits beside them."""
    boxes = {node["id"]: box_of(node, scenes[0]) for node in graph["nodes"] if node["id"] in scenes[0]["looks"]}
    whole = bounds([Part(0, tuple(boxes.values()))])
    # In a dense graph's rows, what lies near a node has nothing to do with it.
    if (graph["dense"] and graph["whole"]) or room.scale_for(whole.width, whole.height) >= _LEGIBLE:
        return set(boxes)
    kept = {node for scene in scenes for node in scene["active"] if node in boxes} or {min(boxes)}
    core = bounds([Part(0, tuple(boxes[node] for node in kept))])
    scale, middle = min(room.scale_for(core.width, core.height), _READABLE), core.middle
    for node in sorted(boxes, key=lambda node: abs(boxes[node].x - middle[0]) + abs(boxes[node].y - middle[1])):
        wider = bounds([Part(0, (core.box, boxes[node]))])
        if room.scale_for(wider.width, wider.height) >= scale - 1e-9:
            core = wider
            kept.add(node)
    return kept


def trees(window: Mapping[str, Any], theme: Theme, room: Room | None) -> Panel:
    places = [frame["tree"] for frame in window["frames"]]
    groups: list[list[list[Part]]] = []
    captions: list[list[str]] = []
    keys: set[str] = set()
    while len(captions) < len(places):
        tick(DRAWING)
        place = places[len(captions)]
        if place is None:
            groups.append([[]])
            captions.append([_NO_TREE])
            continue
        nodes = window["nodes"]
        states = _longest_view(nodes, places[len(captions) :], room) if room else [TreeState(nodes, place)]
        layout, depth = TreeLayout(states), len(states[0].root)
        groups.append([layout.parts(state, theme) for state in states])
        captions += [[f"The tree of {place['name']}, from depth {depth}."] * bool(depth)] * len(states)
        keys |= layout.keys
    return _panel(groups, captions, keys, centre=False)


def _longest_view(nodes: Mapping[str, Any], places: Sequence[Any], room: Room) -> list[TreeState]:
    """The steps from the first on that can share one layout, with as much above and beside them as fits."""
    start = Cursor.parse(places[0]["node"])

    def view(top: int, unfold: bool) -> Iterator[TreeState]:
        states: list[TreeState] = []
        for place in takewhile(bool, places):
            states.append(TreeState(nodes, place, top, brief=True, unfold=unfold))
            same = (states[-1].variable, states[-1].root) == (start.variable, start.path[:top])
            if not same or room.scale_for(*TreeLayout(states).size) < _READABLE:
                return
            yield states[-1]

    # No slide has room for more levels than this. The current call's parent stays in view if it can.
    tops = range(max(len(start.path) - 7, 0), max(len(start.path), 1))
    views = (list(view(top, unfold)) for top in tops for unfold in (True, False))
    return max(views, key=len) or [TreeState(nodes, places[0], len(start.path), brief=True, unfold=False)]


def _panel(groups: list[list[list[Part]]], captions: list[list[str]], keys: set[str], *, centre: bool) -> Panel:
    """The steps of one group share their coordinates, so that what stays does not move."""
    boxes = [bounds(part for parts in group for part in parts) for group in groups]
    width, height = max(box.width for box in boxes), max(box.height for box in boxes)
    steps = [
        moved(parts, (width - box.width) / 2 * centre - box.left, (height - box.height) / 2 * centre - box.top)
        for group, box in zip(groups, boxes, strict=True)
        for parts in group
    ]
    return Panel(steps, captions, keys, width, height)
