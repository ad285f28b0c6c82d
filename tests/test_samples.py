"""Each sample shows what its description says. The naive transcription is the judge wherever it can run."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from engine.counting.tree import Kind
from engine.model.instance import Settings
from engine.model.parameters import paper_freeze_threshold, paper_slack
from engine.model.regime import conditions, failed_conditions
from engine.numbers import short
from tests.naive import STAR, Naive, put
from tests.runs import as_naive, finished_run, trees_of
from views.samples import samples

NAMES = [
    *("first", "stars", "one-freeze", "growing", "main-loop-freeze", "exact", "colouring", "mixed"),
    *("in-regime", "far-outside", "ring"),
]


def forbidden_rows(instance, constraint):
    domains = [instance.variables[variable].domain for variable in constraint.scope]
    listed = set(map(tuple, constraint.rule.rows.tolist()))
    rows = (row for row in product(*map(range, map(len, domains))) if (row in listed) == constraint.rule.forbids)
    return [[domain[at] for domain, at in zip(domains, row, strict=True)] for row in rows]


@cache
def sample(name):
    """Its run, and its naive twin."""
    instance = samples()[name]
    run = finished_run(instance)
    document = {
        "variables": [{"name": name, "domain": list(domain)} for name, domain in instance.variables],
        "constraints": [
            {"scope": [instance.variables[v].name for v in c.scope], "forbidden": forbidden_rows(instance, c)}
            for c in instance.constraints
        ],
    }
    parameters = run.parameters
    return run, Naive(document, parameters.freeze_threshold, parameters.size_limit, parameters.slack)


def at(naive, **values):
    """The partial assignment with these values, by name."""
    given = (values.get(name) for name in naive.names)
    return tuple(x if x in (None, STAR) else domain.index(x) for x, domain in zip(given, naive.domains, strict=True))


def nodes(run, kind=None):
    return [node for tree in trees_of(run) for node in tree.root.walk() if kind in (None, node.kind)]


def visited(run, kind=None):
    return [as_naive(node.assignment) for node in nodes(run, kind)]


def says(run, *phrases):
    return all(phrase in run.instance.description for phrase in phrases)


def test_the_samples_are_short_and_read_without_warnings():
    assert list(samples()) == NAMES
    assert len({instance.name for instance in samples().values()}) == len(NAMES)
    for name, instance in samples().items():
        assert 0 < len(instance.name) < 32 and 0 < len(instance.description) < 150 and not instance.warnings
        assert name == "in-regime" or len(instance.variables) + len(instance.constraints) <= 16
        assert instance.violation <= finished_run(instance).parameters.freeze_threshold


@pytest.mark.parametrize("name", ["one-freeze", "growing", "main-loop-freeze", "exact", "colouring", "mixed", "ring"])
def test_local_uniformity_holds_so_that_the_bounds_apply(name):
    run, _ = sample(name)
    for node in nodes(run):
        for variable in {node.target, node.next_variable} - {None}:
            counts = node.tree.situations.exact.counts(node.assignment, variable)
            assert 0 < len(counts) * max(counts) <= (1 + run.parameters.slack) * sum(counts)


def test_first():
    run, naive = sample("first")
    assert says(run, "b = 0 freeze c1") and len(nodes(run)) < 40
    assert not naive.frozen(at(naive, a=STAR)) and naive.frozen(at(naive, a=STAR, b=0)) == {0}
    leaf = at(naive, a=STAR, b=0, d=STAR)
    assert naive.truncated(leaf) and leaf in visited(run, Kind.TRUNCATED)


def test_stars():
    run, naive = sample("stars")
    assert says(run, "once", "4 stars") and naive.L * naive.delta == 4
    assert [sigma for sigma in visited(run) if naive.truncated(sigma)] == [(STAR,) * 4]
    assert not any(map(naive.frozen, [*visited(run), *(as_naive(step.after) for step in run.steps)]))


def test_one_freeze():
    run, naive = sample("one-freeze")
    (leaf,) = nodes(run, Kind.TRUNCATED)
    sigma = at(naive, a=STAR, b=STAR, c=0)
    assert as_naive(leaf.assignment) == sigma and naive.truncated(sigma) and naive.star_frozen(sigma) == {0}
    assert says(run, "c = 0 freezes c1", "from 2 to its limit of 4")
    assert (leaf.parent.gauge, leaf.gauge, leaf.newly_frozen) == (2, 4, [0])


def test_growing():
    run, naive = sample("growing")
    assert says(run, "b = 0 freezes c1", "d = 0 freezes c2", "from a to c to e")
    stages = [at(naive, a=STAR), at(naive, a=STAR, b=0), at(naive, a=STAR, b=0, d=0)]
    assert set(stages) <= set(visited(run, Kind.INNER))
    assert [naive.frozen(sigma) for sigma in stages] == [set(), {0}, {0, 1}]
    assert ["".join(naive.names[v] for v in sorted(naive.star_connected(s))) for s in stages] == ["a", "ac", "ace"]


def test_main_loop_freeze():
    run, naive = sample("main-loop-freeze")
    assert says(run, "a = 1", "e, f and g are skipped", "7 solutions")
    assert naive.frozen(at(naive, a=0)) and naive.frozen(at(naive, a=1))
    assert run.guide == "digamma" and not any(step.choice.forced for step in run.steps if step.choice)
    assert run.steps[0].choice.value == 1
    assert [naive.names[step.variable] for step in run.steps if not step.choice] == ["e", "f", "g"]
    assert run.result.residual == naive.count(as_naive(run.steps[-1].after)) == 7


def test_exact():
    run, naive = sample("exact")
    first = sample("first")[1]
    assert says(run, "L = 4", "exactly 25") and naive.L == 4
    assert (naive.scopes, naive.forbidden) == (first.scopes, first.forbidden)
    assert not any(map(naive.truncated, visited(run))) and len(nodes(run)) > 20
    assert run.result.estimate == naive.count() == 25


def test_colouring():
    run, naive = sample("colouring")
    assert says(run, "4 ways", "3 colours") and set(naive.sizes) == {3}
    assert naive.forbidden == [{(colour,) * 4 for colour in range(3)}] * 2
    assert {len(node.children()) for node in nodes(run, Kind.INNER)} == {4}
    for one, other in product(range(3), repeat=2):
        assert not naive.frozen(put(naive.empty, 0, one))
        assert bool(naive.frozen(put(put(naive.empty, 0, one), 1, other))) == (one == other)


def test_mixed():
    run, naive = sample("mixed")
    assert says(run, "3 and 2 values", "2 rows", "y = 1 and y = 3 freeze", "y = 2 satisfies")
    assert set(naive.sizes) == {2, 3} and naive.forbidden[0] == {(0, 0, 0), (2, 2, 2)}
    branches = [at(naive, x=STAR, y=y) for y in (1, 2, 3)]
    assert set(branches) <= set(visited(run))
    assert [naive.frozen(sigma) for sigma in branches] == [{0}, set(), {0}] and naive.violation(0, branches[1]) == 0


def test_in_regime():
    run = finished_run(samples()["in-regime"])
    instance, parameters = run.instance, run.parameters
    assert says(run, "Three clauses of width 28", "L = 2", f"Ϝ at {short(run.start_digamma, 2)}")
    assert [len(constraint.scope) for constraint in instance.constraints] == [28] * 3 and run.start_digamma < 1
    alpha = paper_freeze_threshold(instance)
    assert (parameters.freeze_threshold, parameters.size_limit) == (alpha, 2)
    assert parameters.slack == paper_slack(instance, alpha)
    assert {condition.key for condition in failed_conditions(instance, parameters)} == {"depth", "accuracy"}
    # By inclusion and exclusion: neighbouring clauses cover 55 variables, the outer two 56, and all three 82.
    exact = 2**82 - 3 * 2**54 + 2 * 2**27 + 2**26 - 1
    assert run.steps[0].choice.estimate.size.truncated and 0 < abs(run.result.estimate / exact - 1) < 1e-9


def test_far_outside():
    run, naive = sample("far-outside")
    assert says(run, "estimate is 16", "only 3 solutions") and naive.count() == 3
    assert naive.run()["estimate"] == 16 and float(run.result.estimate) == pytest.approx(16)
    assert not conditions(run.instance, run.parameters)["existence"].holds


def test_ring():
    run, naive = sample("ring")
    assert 300 < len(nodes(run)) < 3000
    runs = [finished_run(run.instance, Settings(size_limit=limit)) for limit in (2, 3, 4)]
    exact = Fraction(naive.count())
    errors = [f"{round(100 * abs(other.result.estimate / exact - 1))}%" for other in runs]
    assert says(run, "from 2 to 3 to 4", "from " + " to ".join(errors))
    small, medium, large = (other.steps[0].choice.estimate.size.nodes for other in runs)
    assert small < medium < large
