"""The linear program. Each node (X, Y) has two unknowns, p̂^X and p̂^Y, which stand for the coupling's chances.

A ratio r = |S_X₀| / |S_Y₀| is passed as the share r / (1 + r), so that 0 and ∞ are ordinary ends, 0 and 1.
"""

from typing import Any

import numpy as np

from engine.budget import Task, seconds_left, tick
from engine.counting.tree import Kind
from engine.coupling.tree import CouplingTree, Pair
from engine.errors import OverBudget

_SOLVING = Task("solving the linear program", "Lower L, or use the recursion.")
_TOLERANCE = 1e-9
# HiGHS cannot be interrupted, so it gets short turns, and the open budgets have their say between them.
_TURNS = (1.0, 3.0, 9.0)
_OUT_OF_TIME = 1

Row = dict[int, float]


class Program:
    """The program of one tree. Node i has the unknowns 2i and 2i + 1.

    A last unknown measures by how much the leaves' conditions are missed, and is minimised. The program is feasible
    if that is 0, a verdict that does not hang on a solver's proof of infeasibility.
    """

    def __init__(self, tree: CouplingTree) -> None:
        self.unknowns = 2 * len(tree.nodes)
        self._flows: list[Row] = []
        self._overflows: list[Row] = []
        overflow = float(tree.parameters.overflow(tree.instance.domain_size))
        for node in tree.nodes:
            tick(_SOLVING)
            self._add_inner(node, overflow)
        # A leaf with no solution on either side says nothing about the ratio.
        leaves = [node for node in tree.nodes if node.kind is Kind.SOLVED and any(node.counts)]
        self._leaves = np.array([2 * node.index for node in leaves], dtype=int)
        self._counts = np.array([[count / max(node.counts) for count in node.counts] for node in leaves]).reshape(-1, 2)
        self.conditions = 2 + len(self._flows) + len(self._overflows) + 2 * len(leaves)
        self._fixed = self._matrix(self._flows), self._matrix(self._overflows)

    def feasible(self, least: float, most: float) -> bool:
        """Whether some p̂ puts p̂^X·|S_X| / (p̂^Y·|S_Y|) between two ratios, given as shares, at every solved leaf."""
        from scipy.sparse import vstack

        tick(_SOLVING)
        if not len(self._leaves):
            return True
        flows, overflows = self._fixed
        inequalities = vstack([overflows, self._leaf_rows(least, -1), self._leaf_rows(most, 1)])
        return self._least_miss(flows, inequalities) <= _TOLERANCE

    def _add_inner(self, node: Pair, overflow: float) -> None:
        """For each side and value: its children share the parent's p̂, and those that disagree get little of it."""
        for side in (0, 1):
            by_value: dict[int, list[Pair]] = {}
            for child in node.children:
                by_value.setdefault(child.values[side], []).append(child)
            for children in by_value.values():
                parent = 2 * node.index + side
                self._flows.append({parent: -1.0} | {2 * child.index + side: 1.0 for child in children})
                apart = {2 * child.index + side: 1.0 for child in children if child.values[0] != child.values[1]}
                self._overflows.append({parent: -overflow} | apart)

    def _matrix(self, rows: list[Row]) -> Any:
        from scipy.sparse import csr_matrix

        entries = [entry for row in rows for entry in row.values()]
        columns = [column for row in rows for column in row]
        return csr_matrix((entries, columns, np.cumsum([0, *map(len, rows)])), shape=(len(rows), self.unknowns + 1))

    def _leaf_rows(self, share: float, sign: int) -> Any:
        """sign·((1 − share)·|S_X|·p̂^X − share·|S_Y|·p̂^Y) ≤ the miss."""
        from scipy.sparse import csr_matrix

        count = len(self._leaves)
        entries = np.column_stack([self._counts * [sign * (1 - share), -sign * share], -np.ones(count)])
        columns = np.column_stack([self._leaves, self._leaves + 1, np.full(count, self.unknowns)])
        return csr_matrix((entries.ravel(), columns.ravel(), 3 * np.arange(count + 1)), (count, self.unknowns + 1))

    def _least_miss(self, flows: Any, inequalities: Any) -> float:
        from scipy.optimize import linprog

        cost, bounds = np.zeros(self.unknowns + 1), np.tile([0.0, 1.0], (self.unknowns + 1, 1))
        cost[-1] = bounds[:2, 0] = 1
        precision = {"primal_feasibility_tolerance": _TOLERANCE / 10, "dual_feasibility_tolerance": _TOLERANCE / 10}
        for seconds in _TURNS:
            zeros = np.zeros(inequalities.shape[0]), np.zeros(flows.shape[0])
            options = {"time_limit": min(seconds, max(seconds_left(), 0.01)), **precision}
            result = linprog(cost, inequalities, zeros[0], flows, zeros[1], bounds, method="highs", options=options)
            if result.success:
                return float(result.fun)
            if result.status != _OUT_OF_TIME:
                break
            tick(_SOLVING)
        raise OverBudget(f"HiGHS could not finish a linear program with {self.unknowns:,} unknowns. {_SOLVING.advice}")
