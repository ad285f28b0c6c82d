from itertools import combinations
from random import Random

import pytest

from engine.errors import InputError
from engine.formats import read_instance, to_document, write_text
from engine.generators import GENERATORS, generate
from tests.formats.support import solutions


@pytest.mark.parametrize("family", GENERATORS)
def test_defaults_are_small_seeded_and_saveable(family):
    instance = generate(family)
    assert 8 <= len(instance.variables) <= 14 and not instance.warnings
    assert to_document(generate(family)) == to_document(instance)
    assert to_document(generate(family, seed=2))["constraints"] != to_document(instance)["constraints"]
    assert write_text(read_instance(write_text(instance))) == write_text(instance)


@pytest.mark.parametrize("family", GENERATORS)
def test_any_arguments_give_the_shape_asked_for_or_a_refusal(family):
    made = 0
    for seed in range(150):
        random = Random(seed)
        chosen = {name: random.randint(low, low + 7) for name, _, low, _, _ in GENERATORS[family].arguments}
        try:
            instance = generate(family, **chosen)
        except InputError:
            continue
        made += 1
        scopes = [frozenset(constraint.scope) for constraint in instance.constraints]
        assert len(scopes) == chosen.get(
            "clauses", chosen.get("edges", chosen.get("rows", 0) * chosen.get("columns", 0))
        )
        assert all(len(scope) == chosen.get("width", 2) for scope in scopes)
        assert max(map(len, instance.incident)) <= chosen.get("degree", len(scopes))
        assert set(instance.sizes) == {chosen.get("colours", 2)}
        assert family in ("chain", "ring", "grid") or len(set(scopes)) == len(scopes)
    assert made > 30


@pytest.mark.parametrize(("vertices", "width"), [(4, 2), (5, 3), (6, 3), (7, 2), (6, 5)])
def test_scopes_stay_distinct_with_no_room_to_spare(vertices, width):
    for edges in range(1, len(list(combinations(range(vertices), width))) + 1):
        degree = -(-edges * width // vertices)
        instance = generate("independent_sets", vertices=vertices, edges=edges, width=width, degree=degree, seed=edges)
        scopes = {frozenset(constraint.scope) for constraint in instance.constraints}
        assert len(scopes) == edges and {len(scope) for scope in scopes} == {width}
        assert max(map(len, instance.incident)) == degree


def overlaps(instance):
    pairs = combinations(enumerate(instance.constraints), 2)
    return {(i, j): shared for (i, one), (j, other) in pairs if (shared := len(set(one.scope) & set(other.scope)))}


def test_chains_rings_and_grids_overlap_only_with_neighbours():
    assert overlaps(generate("chain", clauses=3, width=5, overlap=2)) == {(0, 1): 2, (1, 2): 2}
    assert overlaps(generate("ring", clauses=4)) == dict.fromkeys([(0, 1), (1, 2), (2, 3), (0, 3)], 1)
    grid = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]
    assert overlaps(generate("grid", rows=2, columns=3)) == dict.fromkeys(grid, 1)


def test_counts_with_a_closed_form():
    assert len(solutions(generate("graph_colouring", vertices=4, edges=6, degree=3, colours=5))) == 5 * 4 * 3 * 2
    assert len(solutions(generate("hypergraph_colouring", vertices=6, edges=2, degree=1))) == (27 - 3) ** 2
    independent = solutions(generate("independent_sets", vertices=3, edges=1))
    assert len(independent) == 7 and (1, 1, 1) not in independent


@pytest.mark.parametrize(
    ("family", "arguments", "words"),
    [
        ("spiral", {}, "no generator"),
        ("chain", {"colours": 3}, "no argument"),
        ("chain", {"clauses": 0}, "from 1 to"),
        ("chain", {"overlap": 3}, "at most 2"),
        ("ring", {"clauses": 2, "overlap": 2}, "too few"),
        ("grid", {"rows": 3}, "at least 4"),
        ("random_cnf", {"clauses": 7}, "21 places"),
        ("random_cnf", {"variables": 4, "degree": 9}, "only 4 sets"),
        ("graph_colouring", {"edges": 13}, "at most 12 edges"),
    ],
)
def test_impossible_arguments_are_refused(family, arguments, words):
    with pytest.raises(InputError, match=words):
        generate(family, **arguments)
