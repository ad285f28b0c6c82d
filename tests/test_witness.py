"""Witnesses, checked against the naive transcription of the definition."""

import pytest

from engine.analysis.witness import find_witness
from engine.counting.assignment import STAR
from engine.counting.tree import Kind
from engine.formats import from_document
from tests.naive import Naive, subsets
from tests.runs import as_naive, finished_run, random_run, trees_of

SPARSE = {"variables": (7, 9), "constraints": (3, 6), "widths": (2, 3), "sizes": (2,), "kinds": ("clause",)}


@pytest.mark.parametrize("options", [{}, SPARSE])
def test_every_truncated_leaf_has_a_witness(options):
    leaves = 0
    for seed in range(120):
        run, naive = random_run(seed, **options)
        for leaf in (node for tree in trees_of(run) for node in tree.root.walk() if node.kind is Kind.TRUNCATED):
            leaves += 1
            witness, sigma = find_witness(leaf), as_naive(leaf.assignment)
            assert witness.root == leaf.tree.variable
            assert sorted(witness.variables) == sorted(naive.stars(sigma))
            assert set(witness.constraints) | set(witness.dropped) == naive.star_frozen(sigma)
            assert naive.is_tree(witness.variables, witness.constraints, witness.root)
            assert witness.size == len(witness.variables) + naive.delta * len(witness.constraints)
            assert naive.L <= witness.size <= naive.L * naive.delta
            reached = {("v", witness.root)}
            for arc in witness.arcs:
                tail, head = (("c" if end.is_constraint else "v", end.number) for end in (arc.tail, arc.head))
                assert tail in reached and head not in reached and (tail, head) in naive.arcs
                reached.add(head)
    assert leaves > 300


def test_stars_that_lose_their_link_have_only_a_witness_through_a_former_constraint():
    """v reaches u through the frozen c2. Then z and t satisfy c1 and c3, and c2 is no longer ⋆-frozen."""
    scopes = ["vwz", "wy", "yut", "uabcd"]
    document = {
        "format": "lllab/1",
        "variables": [{"name": name, "domain": [0, 1]} for name in "vuztabcdwy"],
        "constraints": [{"scope": list(scope), "forbidden": [[0] * len(scope)]} for scope in scopes],
        "parameters": {"alpha": "1/5", "L": 2, "eta": "1/10"},
    }
    leaf = finished_run(from_document(document)).tree(0).node((STAR, 1, 1, STAR, STAR, STAR, STAR))
    naive, sigma = Naive(document), as_naive(leaf.assignment)
    assert naive.truncated(sigma)
    promised = subsets(sorted(naive.star_frozen(sigma)), 4)
    assert not any(naive.is_tree(naive.stars(sigma), constraints, 0) for constraints in promised)

    witness = find_witness(leaf)
    assert witness.former == (1,)
    assert naive.is_tree(witness.variables, witness.constraints, 0)
