"""Seeded families of instances, and a registry from which a page can draw a form for each.

>>> instance = GENERATORS["ring"].generate(clauses=5)
>>> len(instance.variables), instance.width, instance.degree
(10, 3, 3)
"""

from collections import Counter
from collections.abc import Callable, Sequence
from math import comb
from random import Random
from typing import NamedTuple

from engine.budget import Task, tick
from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.messages import shown
from engine.model.instance import Instance, Value
from engine.numbers import plural

_GENERATING = Task("generating the instance", "Ask for a smaller one.")
_EXCHANGES_PER_EDGE = 5
_Edges = list[list[int]]


class Argument(NamedTuple):
    """A whole-number argument, from `low` to `high` inclusive."""

    name: str
    label: str
    low: int
    high: int
    default: int


class Generator(NamedTuple):
    """A family of instances. `fill` puts one into a builder, given arguments that are in range."""

    title: str
    description: str
    arguments: tuple[Argument, ...]
    fill: Callable[..., None]

    def generate(self, **chosen: int) -> Instance:
        """The instance for these arguments, with defaults for the rest. Equal arguments give equal instances."""
        values = {argument.name: argument.default for argument in self.arguments}
        for name in chosen:
            if name not in values:
                raise InputError(f"{self.title} has no argument {shown(name)}.", hint=f"It has {', '.join(values)}.")
        values |= chosen
        for name, label, low, high, _ in self.arguments:
            if type(values[name]) is not int or not low <= values[name] <= high:
                raise InputError(f"{label} must be a whole number from {low:,} to {high:,}, not {shown(values[name])}.")
        builder = Builder()
        builder.set_name(self.title)
        settings = ", ".join(f"{name} = {value}" for name, value in values.items())
        builder.set_description(f"{self.description} Generated with {settings}.")
        self.fill(builder, Random(values.pop("seed")), **values)
        return builder.finish()


def generate(family: str, **arguments: int) -> Instance:
    """An instance of the family that `GENERATORS` lists under this key."""
    if family not in GENERATORS:
        raise InputError(f"There is no generator {shown(family)}.", hint=f"There are {', '.join(GENERATORS)}.")
    return GENERATORS[family].generate(**arguments)


def _add_clauses(builder: Builder, random: Random, variables: int, scopes: _Edges) -> None:
    builder.add_numbered_variables(variables, (0, 1))
    for scope in scopes:
        builder.add_clause(None, [(variable + 1) * random.choice((1, -1)) for variable in scope])


def _add_colouring(builder: Builder, vertices: int, colours: Sequence[Value], edges: _Edges) -> None:
    builder.add_numbered_variables(vertices, colours)
    for edge in edges:
        builder.add_not_all_equal(None, edge)


def _stride(width: int, overlap: int) -> int:
    if overlap >= width:
        raise InputError(f"Clauses of width {width} can share at most {plural(width - 1, 'variable')}, not {overlap}.")
    return width - overlap


def _chain(builder: Builder, random: Random, clauses: int, width: int, overlap: int) -> None:
    stride = _stride(width, overlap)
    scopes = [list(range(at * stride, at * stride + width)) for at in range(clauses)]
    _add_clauses(builder, random, clauses * stride + overlap, scopes)


def _ring(builder: Builder, random: Random, clauses: int, width: int, overlap: int) -> None:
    stride = _stride(width, overlap)
    variables = clauses * stride
    if variables < width:
        cause = f"This ring has {variables} variables, too few for a clause of width {width}."
        raise InputError(cause, hint="Add clauses, or lower the overlap.")
    scopes = [[(at * stride + step) % variables for step in range(width)] for at in range(clauses)]
    _add_clauses(builder, random, variables, scopes)


def _grid(builder: Builder, random: Random, rows: int, columns: int, width: int) -> None:
    """Each clause shares one variable with each neighbour, and is filled up with variables of its own."""
    needed = min(rows - 1, 2) + min(columns - 1, 2)
    if width < needed:
        raise InputError(f"A clause in this grid has {needed} neighbours, so the width must be at least {needed}.")
    scopes: _Edges = [[] for _ in range(rows * columns)]
    variables = 0
    for at, scope in enumerate(scopes):
        tick(_GENERATING)
        later = [at + 1] * (at % columns + 1 < columns) + [at + columns] * (at + columns < len(scopes))
        new = range(variables, variables + width - len(scope))
        scope += new
        for neighbour, variable in zip(later, new[len(new) - len(later) :], strict=True):
            scopes[neighbour].append(variable)
        variables += len(new)
    _add_clauses(builder, random, variables, scopes)


def _random_edges(random: Random, vertices: int, edges: int, width: int, degree: int) -> _Edges:
    """Distinct sets of `width` vertices, with no vertex in more than `degree`."""
    if width > vertices:
        raise InputError(f"A constraint on {width} variables needs at least {width} variables, not {vertices}.")
    if edges * width > vertices * degree:
        cause = (
            f"{plural(edges, 'constraint')} of width {width} need {edges * width:,} places, but "
            f"{plural(vertices, 'variable')} in at most {degree} each give {vertices * degree:,}."
        )
        raise InputError(cause, hint="Ask for fewer constraints, more variables or a higher degree.")
    if edges > (sets := comb(vertices, width)):
        cause = f"{vertices:,} variables have only {plural(sets, 'set')} of {width}, too few for {edges:,} constraints."
        raise InputError(cause, hint="Ask for fewer constraints or more variables.")
    # A vertex's places are dealt to the edges in turn, and it has no more places than there are edges: no repeats.
    most, label = min(degree, edges), random.sample(range(vertices), vertices)
    places = [label[place // most] for place in sorted(random.sample(range(vertices * most), edges * width))]
    distinct = dict.fromkeys(map(frozenset, _mixed(random, [places[at::edges] for at in range(edges)])))
    while len(distinct) < edges:
        tick(_GENERATING)
        distinct[frozenset(random.sample(range(vertices), width))] = None
    return _levelled(list(distinct), vertices, degree)


def _levelled(edges: list[frozenset[int]], vertices: int, degree: int) -> _Edges:
    """Hand places from vertices above `degree` to vertices below it, keeping the edges distinct.

    Some edge always allows it: the giver is in more edges than the taker, so not all the results exist already.
    """
    present = set(edges)
    holding: list[list[int]] = [[] for _ in range(vertices)]
    for at, edge in enumerate(edges):
        for vertex in edge:
            holding[vertex].append(at)
    takers = (vertex for vertex in range(vertices) for _ in range(degree - len(holding[vertex])))
    for giver, held in enumerate(holding):
        while len(held) > degree:
            tick(_GENERATING)
            taker = next(takers)
            at = next(at for at in held if taker not in edges[at] and edges[at] ^ {giver, taker} not in present)
            present.remove(edges[at])
            edges[at] ^= {giver, taker}
            present.add(edges[at])
            held.remove(at)
            holding[taker].append(at)
    return sorted(map(sorted, edges))


def _mixed(random: Random, edges: _Edges) -> _Edges:
    """Exchange vertices between edges. Degrees are kept, and no exchange makes two edges equal."""
    members = [frozenset(edge) for edge in edges]
    present = Counter(members)
    for _ in range(_EXCHANGES_PER_EDGE * len(edges)):
        tick(_GENERATING)
        first, second = random.randrange(len(edges)), random.randrange(len(edges))
        shared, pool = members[first] & members[second], sorted(members[first] ^ members[second])
        random.shuffle(pool)
        one, other = shared.union(pool[::2]), shared.union(pool[1::2])
        if not present[one] and not present[other]:
            present.subtract((members[first], members[second]))
            present.update((one, other))
            members[first], members[second] = one, other
    return sorted(map(sorted, members))


def _random_cnf(builder: Builder, random: Random, variables: int, clauses: int, width: int, degree: int) -> None:
    _add_clauses(builder, random, variables, _random_edges(random, variables, clauses, width, degree))


def _hypergraph_colouring(builder: Builder, random: Random, vertices: int, colours: int, **shape: int) -> None:
    _add_colouring(builder, vertices, range(1, colours + 1), _random_edges(random, vertices, **shape))


def _independent_sets(builder: Builder, random: Random, vertices: int, **shape: int) -> None:
    builder.add_numbered_variables(vertices, (0, 1))
    for edge in _random_edges(random, vertices, **shape):
        builder.add_clause(None, [-(vertex + 1) for vertex in edge])


def _regular_graph(vertices: int, degree: int) -> list[tuple[int, int]]:
    """As many edges as the degree allows: round a circle to the nearest vertices, and across it for an odd degree."""
    pairs = [(at, (at + step) % vertices) for step in range(1, degree // 2 + 1) for at in range(vertices)]
    return pairs + [(at, at + vertices // 2) for at in range(vertices // 2 if degree % 2 else 0)]


def _graph_colouring(builder: Builder, random: Random, vertices: int, edges: int, degree: int, colours: int) -> None:
    """Take edges from a fullest graph and mix them, which unlike drawing one by one cannot get stuck."""
    full = _regular_graph(vertices, min(degree, vertices - 1))
    if edges > len(full):
        cause = f"A graph on {vertices:,} vertices of degree at most {degree} has at most {plural(len(full), 'edge')}."
        raise InputError(cause, hint="Ask for fewer edges, more vertices or a higher degree.")
    label = random.sample(range(vertices), vertices)
    pairs = _mixed(random, [[label[one], label[other]] for one, other in random.sample(full, edges)])
    _add_colouring(builder, vertices, range(1, colours + 1), pairs)


_SEED = Argument("seed", "Seed", 0, 999_999_999, 1)
_WIDTH = Argument("width", "Variables per constraint (k)", 2, 100, 3)
_OVERLAP = Argument("overlap", "Variables shared with the next clause", 1, 99, 1)
_DEGREE = Argument("degree", "Most constraints on one variable", 1, 50, 2)
_VERTICES = Argument("vertices", "Vertices", 2, 5_000, 9)
_EDGES = Argument("edges", "Edges", 0, 5_000, 4)
_CLAUSES = Argument("clauses", "Clauses", 1, 1_000, 4)
_COLOURS = Argument("colours", "Colours (q)", 2, 100, 3)

GENERATORS = {
    "chain": Generator(
        "Chain of clauses",
        "Clauses with random signs in a row, each overlapping the next.",
        (_CLAUSES, _WIDTH, _OVERLAP, _SEED),
        _chain,
    ),
    "ring": Generator(
        "Ring of clauses",
        "A chain of clauses whose last overlaps its first.",
        (_CLAUSES._replace(low=2), _WIDTH, _OVERLAP, _SEED),
        _ring,
    ),
    "grid": Generator(
        "Grid of clauses",
        "Clauses with random signs on a grid, sharing one variable with each neighbour.",
        (Argument("rows", "Rows", 1, 30, 2), Argument("columns", "Columns", 1, 30, 3), _WIDTH, _SEED),
        _grid,
    ),
    "random_cnf": Generator(
        "Random k-CNF",
        "Random clauses of one width, with a bound on how often a variable occurs.",
        (
            Argument("variables", "Variables", 2, 5_000, 10),
            _CLAUSES._replace(high=5_000, default=5),
            _WIDTH,
            _DEGREE,
            _SEED,
        ),
        _random_cnf,
    ),
    "hypergraph_colouring": Generator(
        "Hypergraph colouring",
        "Colour the vertices of a random hypergraph so that no edge has one colour.",
        (_VERTICES, _EDGES, _WIDTH, _DEGREE, _COLOURS, _SEED),
        _hypergraph_colouring,
    ),
    "independent_sets": Generator(
        "Hypergraph independent sets",
        "Choose vertices of a random hypergraph so that no edge is chosen whole.",
        (_VERTICES._replace(default=10), _EDGES._replace(default=5), _WIDTH, _DEGREE, _SEED),
        _independent_sets,
    ),
    "graph_colouring": Generator(
        "Graph colouring",
        "Colour the vertices of a random graph so that neighbours differ.",
        (
            _VERTICES._replace(default=8),
            _EDGES._replace(default=8),
            _DEGREE._replace(default=3),
            _COLOURS._replace(default=4),
            _SEED,
        ),
        _graph_colouring,
    ),
}
