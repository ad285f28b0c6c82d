"""Truncated leaves as plain JSON values: what `lllab explain --json` prints."""

import sys
from typing import Any

from engine.analysis.leaves import Leaf, heaviest_leaves, survey, truncated_counts
from engine.analysis.witness import find_witness
from engine.budget import Task, tick
from engine.counting.assignment import STAR
from engine.counting.run import Run
from engine.errors import InputError
from engine.numbers import to_float
from engine.trace.cursor import Cursor, Line

_DESCRIBING = Task("describing truncated leaves", "Ask for fewer.")


def explain_report(run: Run, limit: int) -> dict[str, Any]:
    """The `limit` heaviest truncated leaves, and totals over all of them. It finishes the run first."""
    if limit < 0:
        raise InputError(f"The number of leaves to list cannot be negative, but it is {limit}.")
    run.execute()
    counts = truncated_counts(run)
    totals = survey(run, list(counts))
    return {
        "leaves": [_leaf_report(run, leaf) for leaf in heaviest_leaves(run, list(counts), min(limit, sys.maxsize))],
        "truncated": sum(counts.values()),
        "weight": to_float(totals.total),
        "gauge_limit": run.parameters.gauge_limit(run.instance),
        "causes": {
            cause.value: {"leaves": leaves, "weight": to_float(totals.weights[cause])}
            for cause, leaves in totals.leaves.items()
        },
    }


def _leaf_report(run: Run, leaf: Leaf) -> dict[str, Any]:
    tick(_DESCRIBING)
    instance, node = run.instance, run.tree(leaf.variable).node(leaf.path)
    variables, constraints, witness = instance.variables, instance.constraints, find_witness(node)
    return {
        "variable": variables[leaf.variable].name,
        "assignment": {
            name: "*" if value == STAR else domain[value]
            for variable, (name, domain) in enumerate(variables)
            if (value := node.assignment.value(variable)) is not None
        },
        "stars": [variables[star].name for star in node.assignment.stars],
        "frozen": [constraints[index].name for index in node.star_frozen],
        "weight": to_float(leaf.weight),
        "cause": leaf.cause.value,
        "gauge": node.gauge,
        "cursor": Cursor(leaf.variable, Line.TRUNCATE, leaf.path).token,
        "witness": {
            "variables": [variables[variable].name for variable in witness.variables],
            "constraints": [constraints[index].name for index in witness.constraints],
            "arcs": [[arc.tail.name(instance), arc.head.name(instance)] for arc in witness.arcs],
            "size": witness.size,
            "weight": to_float(witness.weight),
            "dropped": [constraints[index].name for index in witness.dropped],
            "former": [constraints[index].name for index in witness.former],
        },
    }
