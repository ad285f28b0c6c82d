"""Runs for the analysis tests, and their truncated leaves found the slow way."""

from functools import cache
from pathlib import Path

from engine.formats import from_document, load_instance
from engine.model.instance import Settings
from tests import naive
from tests.runs import as_naive, finished_run

CASES = Path(__file__).parents[1] / "cases"
# Wide constraints bring twins, and marginals near enough to uniform for the paper's hypotheses.
WIDE = {"variables": (7, 8), "constraints": (2, 3), "widths": (4, 6), "sizes": (2,), "kinds": ("clause",)}


def naive_nodes(run, truth, variable):
    return truth.tree(naive.put(as_naive(run.steps[variable].before), variable, naive.STAR))


@cache
def naive_leaves(run, truth):
    """ρ by (root, assignment), in the order of the calls."""
    return {
        (step.variable, sigma): weight
        for step in run.steps
        if step.choice
        for sigma, weight in naive_nodes(run, truth, step.variable)
        if truth.truncated(sigma)
    }


@cache
def huge_run():
    return finished_run(load_instance(CASES / "wide-4.cnf"), Settings(size_limit=5))


def lapsing_run():
    """A ⋆-frozen constraint loses its link to the stars, which the paper's witness lemma does not foresee."""
    clauses = [{"scope": list(scope), "forbidden": [[0] * len(scope)]} for scope in ("vwz", "wy", "yut", "uabcd")]
    variables = [{"name": name, "domain": [0, 1]} for name in "vuztabcdwy"]
    document = {"format": "lllab/1", "variables": variables, "constraints": clauses}
    return finished_run(from_document({**document, "parameters": {"alpha": "1/5", "L": 2, "eta": "1/10"}}))
