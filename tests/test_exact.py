"""The exact counter against brute force and closed forms."""

import gc
import itertools
import math
import random
import tracemalloc
from pathlib import Path

import pytest

from engine.budget import Budget
from engine.errors import Cancelled, OutOfTime
from engine.exact import ExactCounter, count_exactly, counter, elimination, network
from engine.formats import from_document, load_instance
from engine.model.instance import Constraint, Instance, Variable
from engine.model.rules import Parity, Table, clause
from tests.naive import Naive
from tests.random_instances import random_document


@pytest.fixture(params=["default", "search", "tables", "small tables"])
def method(request, monkeypatch):
    """Small instances would otherwise reach only the plain search."""
    if request.param != "default":
        monkeypatch.setattr(counter, "_PLANNED_FROM", 1)
        monkeypatch.setattr(elimination, "_CHEAP_CELLS", 1 if request.param == "small tables" else 4096)
    if request.param in ("search", "small tables"):
        monkeypatch.setattr(elimination, "_TABLE_BYTES", 0 if request.param == "search" else 300)


def build(sizes, rules):
    variables = tuple(Variable(f"x{at}", tuple(range(size))) for at, size in enumerate(sizes))
    return Instance(
        variables, tuple(Constraint(f"c{at}", tuple(scope), rule) for at, (scope, rule) in enumerate(rules))
    )


def colouring(vertices, edges, colours):
    differ = Table((colours, colours), [(colour, colour) for colour in range(colours)])
    return build([colours] * vertices, [(edge, differ) for edge in edges])


def chain(length, width, overlap=1):
    """Clauses that forbid all zeros, each sharing `overlap` variables with the next."""
    stride, rule = width - overlap, clause((2,) * width, (0,) * width)
    return build(
        [2] * (length * stride + overlap), [(range(at * stride, at * stride + width), rule) for at in range(length)]
    )


def chain_count(length, width, overlap=1):
    """By transfer matrix, on whether the last shared block is all zeros."""
    others, inside = 2**overlap - 1, 2 ** (width - 2 * overlap)
    zeros, rest = 1, others
    for _ in range(length):
        zeros, rest = (zeros + rest) * inside - zeros, (zeros + rest) * inside * others
    return zeros + rest


def wholes(instance):
    return [constraint.whole for constraint in instance.constraints]


def random_instance(generator):
    sizes = [generator.choice((1, 2, 2, 2, 2, 3, 4)) for _ in range(generator.randint(3, 8))]
    rules = []
    for _ in range(generator.randint(2, 9)):
        scope = generator.sample(range(len(sizes)), generator.randint(1, 3))
        shape = [sizes[variable] for variable in scope]
        rows = list(itertools.product(*map(range, shape)))
        generator.shuffle(rows)
        broken = generator.randint(0, (len(rows) + 1) // 3)
        if set(shape) == {2} and generator.random() < 0.4:
            rules.append((scope, Parity(len(scope), odd=generator.random() < 0.5)))
        elif generator.random() < 0.3:
            rules.append((scope, Table(shape, rows[broken:], forbids=False)))
        else:
            rules.append((scope, Table(shape, rows[:broken])))
    return build(sizes, rules)


def holds(constraint, values):
    rule, row = constraint.rule, [values[variable] for variable in constraint.scope]
    if isinstance(rule, Parity):
        return sum(row) % 2 == rule.odd
    return (row in rule.rows.tolist()) != rule.forbids


def restricted(constraint, values):
    residual = constraint.whole
    for variable in values.keys() & constraint.scope:
        residual = residual.restrict(variable, values[variable])
    return residual


@pytest.mark.parametrize("seed", range(30))
def test_partial_residuals_match_brute_force(seed, method):
    generator = random.Random(seed)
    instance = random_instance(generator)
    counters = [ExactCounter(instance), ExactCounter(instance, cache_bytes=5000), ExactCounter(instance, cache_bytes=0)]
    for _ in range(6):
        given = {v: generator.randrange(size) for v, size in enumerate(instance.sizes) if generator.random() < 0.2}
        chosen = [constraint for constraint in instance.constraints if generator.random() < 0.85]
        residuals = [restricted(constraint, given) for constraint in chosen]
        free = sorted({variable for residual in residuals for variable in residual.variables})
        rows = itertools.product(*(range(instance.sizes[variable]) for variable in free))
        filled = (given | dict(zip(free, row, strict=True)) for row in rows)
        solutions = [values for values in filled if all(holds(constraint, values) for constraint in chosen)]
        for each in counters:
            assert each.count(iter(residuals)) == len(solutions)
            for variable in free[::3]:
                taken = [values[variable] for values in solutions]
                expected = tuple(map(taken.count, range(instance.sizes[variable])))
                assert each.count_by_value(iter(residuals), variable) == expected


def test_documents_match_the_transcription(method):
    for seed in range(40):
        document = random_document(seed, constraints=(2, 9))
        assert count_exactly(from_document(document)) == Naive(document).count()


def test_nothing_to_satisfy():
    instance = build([3, 2], [])
    assert count_exactly(instance) == 6
    assert ExactCounter(instance).count([]) == 1
    assert ExactCounter(instance).count_by_value([], 0) == (1, 1, 1)


@pytest.mark.parametrize(("width", "overlap"), [(2, 1), (5, 2), (28, 1), (28, 14), (90, 1), (90, 40)])
@pytest.mark.parametrize("length", [1, 2, 13])
def test_chains(length, width, overlap, method):
    assert count_exactly(chain(length, width, overlap)) == chain_count(length, width, overlap)


def test_a_long_chain():
    assert count_exactly(chain(5000, 3)) == chain_count(5000, 3)


def test_a_search_deeper_than_the_recursion_limit(monkeypatch):
    monkeypatch.setattr(network, "_MOST_OUTCOMES", 0)  # branch on the twins one at a time
    width = 1100
    rules = [(range(width), clause((2,) * width, (sign,) * width)) for sign in (0, 1)]
    assert count_exactly(build([2] * width, rules)) == 2**width - 2


def test_a_chain_changed_in_one_place_after_another():
    instance = chain(40, 28)
    exact = ExactCounter(instance)
    for at in range(1, 39):
        # A 1 in a private variable satisfies clause `at`, which leaves two shorter chains.
        with_one = chain_count(at, 28) * 2**25 * chain_count(39 - at, 28)
        assert exact.count_by_value(wholes(instance), 27 * at + 5) == (chain_count(40, 28) - with_one, with_one)


def test_the_wide_case():
    instance = load_instance(Path(__file__).parent / "cases" / "wide-4.cnf")
    assert count_exactly(instance) == 649037097645446959699673292472320


@pytest.mark.parametrize("colours", [2, 3, 5])
def test_chromatic_polynomials(colours, method):
    def cycle(length, colours):
        return (colours - 1) ** length + (-1) ** length * (colours - 1)

    ring = [(at, (at + 1) % 21) for at in range(21)]
    wheel = ring + [(at, 21) for at in range(21)]
    tree = [(at, (at - 1) // 3) for at in range(1, 60)]
    assert count_exactly(colouring(21, ring, colours)) == cycle(21, colours)
    assert count_exactly(colouring(22, wheel, colours)) == colours * cycle(21, colours - 1)
    assert count_exactly(colouring(60, tree, colours)) == colours * (colours - 1) ** 59
    assert count_exactly(colouring(5, itertools.combinations(range(5), 2), colours)) == math.perm(colours, 5)


def test_a_grid_of_three_colours():
    rows = [row for row in itertools.product(range(3), repeat=7) if all(a != b for a, b in itertools.pairwise(row))]
    above = {row: [other for other in rows if all(a != b for a, b in zip(row, other, strict=True))] for row in rows}
    ways = dict.fromkeys(rows, 1)
    for _ in range(11):
        ways = {row: sum(ways[other] for other in above[row]) for row in rows}
    edges = [(at, at + 1) for at in range(84) if at % 7 < 6] + [(at, at + 7) for at in range(77)]
    assert count_exactly(colouring(84, edges, 3)) == sum(ways.values())


def test_a_ring_of_parities(method):
    def ring(odd):
        return build([2] * 30, [((at, (at + 1) % 30), Parity(2, odd=at < odd)) for at in range(30)])

    assert (count_exactly(ring(6)), count_exactly(ring(7))) == (2, 0)


def test_the_cache_keeps_to_its_room():
    instance = chain(600, 28)
    residuals, exact = wholes(instance), ExactCounter(instance, cache_bytes=100_000)
    # The instance's own lazy tables are built now, so that they are not measured.
    assert instance.sizes and all(constraint.position for constraint in instance.constraints)
    tracemalloc.start()
    try:
        for at in range(597):
            assert sum(exact.count_by_value(residuals[at : at + 3], 27 * at + 1)) == chain_count(3, 28)
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert 0 < len(exact.cache) < 200
    assert held < 100_000


def test_a_counter_is_right_after_interruptions(method, monkeypatch):
    monkeypatch.setattr("engine.budget.REPORT_EVERY", 0)
    instance = chain(30, 6, 2)
    exact = ExactCounter(instance)
    for patience in (1, 3, 8, 20):
        ticks = itertools.count(1)

        def stop(_, ticks=ticks, patience=patience):
            if next(ticks) == patience:
                raise Cancelled("Stopped.")

        with pytest.raises(Cancelled), Budget(on_progress=stop):
            exact.count(wholes(instance))
    assert exact.count(wholes(instance)) == chain_count(30, 6, 2)


def test_running_out_of_time_says_what_to_change():
    with pytest.raises(OutOfTime, match=r"counting exactly\. Allow more time"), Budget(seconds=-1):
        count_exactly(chain(30, 3))
