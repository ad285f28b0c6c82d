"""Nodes of the recursive cost tree, as the tree panel, the gauge and the call stack show them."""

import time
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from engine.budget import attempt
from engine.counting.tree import Kind, Node
from engine.numbers import short
from engine.trace.cursor import Cursor, Line
from views.graph.structure import structure_of
from views.player.narration import branch_of, shares
from views.text import clip

T = TypeVar("T")
_BARS = 8


class Allowance:
    """A short time for the extras that need global exact counts: ρ, λ and true marginals. The algorithm needs none."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds

    def spend(self, work: Callable[[], T]) -> T | None:
        if self._left <= 0:
            return None
        started = time.monotonic()
        result = attempt(self._left, work)
        self._left -= time.monotonic() - started
        return result


def node_id(node: Node) -> str:
    """The token of the node's first step."""
    return Cursor(node.tree.variable, Line.TEST, node.path).token


def describe_node(node: Node, allowance: Allowance) -> dict[str, Any]:
    instance, size = node.tree.instance, node.size
    variable, value = branch_of(node)
    name, target = instance.variables[variable].name, instance.variables[node.target].name
    weight = allowance.spend(lambda: node.wide_weight)
    lost = None if weight is None else allowance.spend(lambda: weight * Decimal(node.truncated_weight))
    # An untruncatable tree takes its values from global counts, which are extras too.
    marginal = allowance.spend(lambda: node.marginal) if node.tree.untruncatable else node.marginal
    last_line = {Kind.TRUNCATED: Line.TRUNCATE, Kind.SOLVED: Line.SOLVE, Kind.INNER: Line.TEST}[node.kind]
    graph_node = structure_of(instance).of_variable
    return {
        "label": f"{clip(name, 8)} = {clip(value, 6)}",
        "star": variable == node.target,
        "target": clip(target, 8),
        "story": f"{clip(name)} = {value}, asking for the marginal of {clip(target)}",
        "refs": [graph_node[variable], graph_node[node.target]],
        "kind": "infeasible" if node.infeasible else node.kind,
        "values": max(len(node.branches) - 1, 0),
        "go": Cursor(node.tree.variable, last_line, node.path).token,
        "weight": None if weight is None else short(weight, 3),
        "lost": None if lost is None else short(lost, 3),
        "size": size and short(size.nodes, 3),
        "shares": marginal and [round(share, 3) for share in marginal.estimate[:_BARS]],
        "sharesText": marginal and shares(marginal.estimate),
        "stars": len(node.assignment.stars),
        "frozen": len(node.star_frozen),
        "gauge": node.gauge,
    }
