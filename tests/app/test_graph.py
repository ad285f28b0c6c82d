"""The constraint graph's layouts and looks."""

import gc
import math
import pickle
import weakref
from itertools import combinations, product

import networkx as nx
import pytest

from engine.experiments.nets import net
from engine.formats import read_instance
from engine.generators import generate
from engine.model.assignment import STAR, Assignment
from engine.model.instance import Settings
from engine.model.parameters import choose_parameters
from tests.runs import finished_run
from views.drawing.graph.scene import SceneMaker
from views.drawing.graph.structure import Structure, adopt_structure, made_structure, structure_of
from views.drawing.palette import is_colouring, value_colour
from views.state.samples import samples


def colouring(graph, order=None):
    names = {node: f"v{at}" for at, node in enumerate(order or graph)}
    return read_instance(
        f"v0..v{len(graph) - 1} in 1..3\n" + "\n".join(f"{names[a]} != {names[b]}" for a, b in graph.edges)
    )


def picture(instance, **values):
    """The nodes that are drawn by their labels, each with its look, and the drawing."""
    assignment = Assignment(instance, choose_parameters(instance).freeze_threshold)
    for variable, (name, domain) in enumerate(instance.variables):
        if name in values:
            assignment = assignment.assign(variable, domain.index(values[name]))
    maker = SceneMaker(instance)
    scene = maker.scene(assignment)
    drawing = maker.drawing()
    for node in drawing["nodes"]:
        node["look"] = drawing["looks"][scene["looks"][node["id"]]]
        node["x"], node["y"] = (scene["places"] or {}).get(node["id"], (node["x"], node["y"]))
    return {node["label"]: node for node in drawing["nodes"]}, drawing


def sudoku():
    cells = [f"g{row}{column}" for row, column in product(range(4), repeat=2)]
    keys = (lambda cell: cell[1], lambda cell: cell[2], lambda cell: (cell[1] < "2", cell[2] < "2"))
    groups = {tuple(other for other in cells if key(other) == key(cell)) for key in keys for cell in cells}
    return read_instance(
        f"{', '.join(cells)} in 1..4\n" + "\n".join(f"all_different({', '.join(g)})" for g in sorted(groups))
    )


def progressions():
    triples = [(a, a + step, a + 2 * step) for a in range(12) for step in range(1, 6) if a + 2 * step < 12]
    return read_instance("x0..x11 in bool\n" + "\n".join("not_all_equal(x{}, x{}, x{})".format(*t) for t in triples))


@pytest.mark.parametrize(
    "make",
    [
        *(
            lambda graph=graph: colouring(graph)
            for graph in (nx.complete_graph(9), nx.star_graph(12), nx.wheel_graph(8))
        ),
        lambda: colouring(nx.gnm_random_graph(20, 40, seed=1)),
        lambda: read_instance("a, b, c in 1..3; a != b; a < b; b != c; a != 1; a + b + c > 3"),
        lambda: colouring(nx.gnm_random_graph(16, 9, seed=2)),
        lambda: net(60, width=9, seed=1),
        sudoku,
        progressions,
    ],
)
def test_no_two_nodes_overlap(make):
    nodes, _ = picture(make())
    for a, b in combinations(nodes.values(), 2):
        assert any(abs(a[axis] - b[axis]) >= (a["span"][at] + b["span"][at]) / 2 for at, axis in enumerate("xy"))


@pytest.mark.parametrize("order", [range(10), (3, 7, 0, 9, 4, 1, 8, 5, 2, 6)])
def test_the_petersen_graph_is_a_pentagon_round_a_pentagram_however_it_is_numbered(order):
    nodes, _ = picture(colouring(nx.petersen_graph(), order))
    radii = sorted(math.hypot(node["x"], node["y"]) for node in nodes.values() if node["kind"] == "v")
    assert radii == pytest.approx([radii[0]] * 5 + [2 * radii[0]] * 5, abs=0.5)
    assert all(node["link"] for node in nodes.values() if node["kind"] == "c")


def test_australia_lies_as_on_the_map():
    nodes, _ = picture(samples()["australia"])
    across, down = ({name: node[axis] for name, node in nodes.items() if node["kind"] == "v"} for axis in "xy")
    assert across["WA"] < across["NT"] < across["SA"] < across["Q"] < min(across["NSW"], across["T"])
    assert max(down["NT"], down["Q"]) < min(down["WA"], down["SA"], down["NSW"])
    assert max(down["WA"], down["SA"], down["NSW"]) < min(down["V"], down["T"])


def test_a_puzzle_keeps_its_grid_and_a_tangle_stands_in_rows():
    nodes, drawing = picture(sudoku())
    for row, column in product(range(4), repeat=2):
        cell = nodes[f"g{row}{column}"]
        assert (cell["x"], cell["y"]) == (column * nodes["g11"]["x"], row * nodes["g11"]["y"])
    assert not drawing["dense"] and picture(progressions())[1]["dense"]


def test_a_large_tangle_shows_few_edges_at_a_time_and_a_long_chain_all():
    tangle = Structure(generate("random_cnf", variables=60, clauses=200, width=3, degree=12))
    chain = Structure(generate("chain", clauses=80, width=3, overlap=1))
    assert (tangle.whole, tangle.dense, chain.whole, chain.dense) == (False, True, False, False)


def test_colours_violations_and_negations_show():
    nodes, _ = picture(samples()["australia"], WA="red", NT="red", SA="blue")
    assert nodes["WA"]["look"].paint == nodes["NT"]["look"].paint != nodes["SA"]["look"].paint
    assert nodes["SA"]["look"].text == "= blue" and nodes["WA"]["x"] < nodes["NSW"]["x"]
    assert [nodes[name]["look"].state for name in ("c1", "c2", "c4")] == ["violated", "satisfied", "live"]
    nodes, drawing = picture(read_instance("bool a b c; a or not b or c; c -> a"), a=1)
    assert nodes["a"]["look"].paint is None
    negated = {(edge["from"], edge["to"]) for edge in drawing["edges"] if edge["negated"]}
    assert negated == {(nodes["b"]["id"], nodes["c1"]["id"]), (nodes["c"]["id"], nodes["c2"]["id"])}


def test_only_a_colouring_or_a_colours_name_gets_a_colour():
    assert is_colouring(sudoku()) and not is_colouring(samples()["queens"]) and not is_colouring(samples()["first"])
    mixed = read_instance("x, y in {sky, red, sea}; x != y")
    assert len({value_colour(mixed, 0, value) for value in range(3)} - {None}) == 3
    letters = read_instance("x in {a, b}; y in {R, G, B}; x == a or y == R")
    assert value_colour(letters, 0, 1) is None and value_colour(letters, 1, 0) == value_colour(mixed, 0, 1)


def test_the_witness_grows_as_a_path_descends():
    run = finished_run(samples()["distance-three"])
    maker = SceneMaker(run.instance)
    scenes = [maker.node_scene(node) for node in run.tree(0).node((0, 0, 0)).lineage()]

    def names(nodes):
        return " ".join(maker.structure.boxes[node].label for node in nodes)

    assert [names(scene["marked"]) for scene in scenes] == ["", "s c1", "s c1", "s c1 c4"]
    assert [names(left["node"] for left in scene["dropped"]) for scene in scenes] == ["", "", "c2", "c2"]
    assert names(scenes[-1]["core"]) == "s c1"


def test_a_box_of_many_twins_counts_its_values_and_stars():
    run = finished_run(read_instance("x1..x300 in bool; y1..y150 in bool; or(y1..y150)"), Settings(gauge_limit=3))
    maker = SceneMaker(run.instance)
    texts = []
    for assignment in (run.before(7)[0], run.tree(300).node((STAR, 0)).assignment):
        looks = maker.scene(assignment)["looks"]
        texts.append([maker.looks[looks[node]].text for node in (0, 1)])
    assert texts == [["7 set", ""], ["300 set", "2⋆ 1 set"]]


def test_every_process_gives_a_picture_the_same_key():
    assert Structure(sudoku()).key == Structure(sudoku()).key != Structure(progressions()).key


def test_a_layout_travels_between_processes_and_keeps_no_instance_alive():
    text = "bool a b c d; a or b or c; not c or d or a"
    here, there = read_instance(text), read_instance(text)
    assert made_structure(here) is None
    drawn = structure_of(here).drawing(range(6))
    sent = pickle.loads(pickle.dumps(made_structure(here)))
    adopt_structure(there, sent)
    assert structure_of(there) is sent and sent.drawing(range(6)) == drawn
    gone = weakref.ref(here)
    del here
    gc.collect()
    assert gone() is None
