"""Brute force that reads a rule's fields directly, and random documents with awkward names."""

from itertools import product

import pytest

from engine.errors import InputError
from engine.formats import read_instance
from engine.model.rules import Parity

ODD_NAMES = [
    *("a", "b", "x1", "c1", "c2", "c", "p", "e", "L", "alpha", "name", "bool", "forbid", "sum", "or", "NOT", "true"),
    *("<b>bold</b>", "**x**", "$\\alpha_1$", "two words", 'say "hi"', "it's", "`tick`", "back\\", "\\n", " pad "),
    *("größe", "変数", "हिन्दी", "🙂", "#hash", "a;b", "1", "1..3", "p cnf 1 1", "red", "x\u2028y", "“q”", "{", "%"),
]


def holds(constraint, positions):
    row, rule = [positions[variable] for variable in constraint.scope], constraint.rule
    if isinstance(rule, Parity):
        return sum(row) % 2 == rule.odd
    return (row in rule.rows.tolist()) != rule.forbids


def assignments(instance):
    return product(*map(range, instance.sizes))


def solutions(instance):
    return {
        tuple(variable.domain[at] for variable, at in zip(instance.variables, positions, strict=True))
        for positions in assignments(instance)
        if all(holds(constraint, positions) for constraint in instance.constraints)
    }


def count(data, **options):
    return len(solutions(read_instance(data, **options)))


def meaning(instance):
    """Everything that must survive saving."""
    constraints = [
        (constraint.name, constraint.scope, [holds(constraint, positions) for positions in assignments(instance)])
        for constraint in instance.constraints
    ]
    return instance.name, instance.description, instance.settings, instance.variables, constraints


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        read_instance(data, **options)
    return caught.value


def random_document(random, *, two_valued=False):
    values = [-2, 0, 1, 2, 3, "", *random.sample(ODD_NAMES, 4)]
    domains = {
        name: random.choice([[0, 1], [1, 0], random.sample(values, 2 if two_valued else random.randint(1, 3))])
        for name in random.sample(ODD_NAMES, random.randint(1, 4))
    }
    constraints = [_random_constraint(random, domains) for _ in range(random.randint(0, 2 if two_valued else 5))]
    for constraint, name in zip(constraints, random.sample(ODD_NAMES, 3), strict=False):
        constraint["name"] = random.choice([name, None])
    parameters = {"alpha": random.choice(["1/3", 0.1, "1e-30"]), "L": random.randint(2, 9), "eta": "1/7"}
    return {
        "name": random.choice(["", *ODD_NAMES]),
        "description": "\n\t\r".join(random.sample(ODD_NAMES, random.randint(0, 3))),
        "variables": [{"name": name, "domain": domain} for name, domain in domains.items()],
        "constraints": constraints,
        "parameters": dict(random.sample(sorted(parameters.items()), random.randint(0, 3))),
    }


def _random_constraint(random, domains):
    scope = random.sample(sorted(domains), random.randint(0, len(domains)))
    kind = random.choice(["forbidden", "allowed", "not_all_equal", "xor", "expression"])
    if scope and kind == "not_all_equal":
        return {kind: scope}
    if scope and kind == "xor" and all(len(domains[name]) == 2 for name in scope):
        return {kind: scope, "odd": random.random() < 0.5}
    if scope and kind == "expression":
        names = [name if name.isalnum() and name not in ("or", "NOT", "true", "1") else _ticked(name) for name in scope]
        parts = [random.choice([f"{name} in {{0, 1}}", f"{name} != {random.choice(names)}"]) for name in names]
        return {kind: random.choice([" or ", " # why\n and ", "\txor "]).join(parts)}
    rows = [list(row) for row in product(*(domains[name] for name in scope))]
    size = random.choice([1, len(rows) - 1, random.randint(0, len(rows))])
    return {"scope": scope, random.choice(["forbidden", "allowed"]): random.sample(rows, size)}


def _ticked(name):
    return "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`"
