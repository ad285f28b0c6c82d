"""The numbers that a lesson's text may quote, for one step of a finished run."""

from collections.abc import Callable
from string import Formatter

from engine.analysis.accuracy import error_text
from engine.analysis.witness import find_witness
from engine.counting.assignment import STAR
from engine.counting.marginals import total_variation
from engine.counting.steps import Choice
from engine.counting.tree import Node, Size
from engine.digamma.polynomial import tree_weight
from engine.model.regime import conditions
from engine.numbers import ratio, short
from engine.trace.cursor import Cursor, Line
from views.lab import Lab
from views.player.narration import shares
from views.text import Sentence, constraint_mark, listing, sentence, value_text, variable_mark


def fill(template: str, lab: Lab, cursor: Cursor) -> Sentence:
    facts = _run_facts(lab, cursor) | _node_facts(lab, cursor)
    return sentence(template, **{name: facts[name]() for _, name, _, _ in Formatter().parse(template) if name})


def _run_facts(lab: Lab, cursor: Cursor) -> dict[str, Callable[[], object]]:
    run, instance, parameters, result = lab.run, lab.instance, lab.run.parameters, lab.run.result
    assert result is not None
    _, digamma, product = run.before(cursor.variable + (cursor.line is Line.DIVIDE))

    def choice() -> Choice:
        found = run.steps[cursor.variable].choice
        assert found is not None
        return found

    return {
        "assignments": lambda: short(instance.assignments),
        "count": lambda: short(lab.exact or 0),
        "p": lambda: ratio(instance.violation),
        "degree": lambda: instance.degree,
        "width": lambda: instance.width,
        "existence": lambda: short(conditions(instance, parameters)["existence"].left or 0, 3),
        "alpha": lambda: ratio(parameters.freeze_threshold),
        "limit": lambda: parameters.size_limit,
        "gauge_limit": lambda: parameters.gauge_limit(instance),
        "slack": lambda: short(parameters.slack),
        "floor": lambda: short(parameters.floor(instance.domain_size)),
        "overflow": lambda: short(parameters.overflow(instance.domain_size)),
        "value": lambda: value_text(instance, cursor.variable, choice().value),
        "share": lambda: short(choice().share),
        "candidates": lambda: listing(map(short, choice().options.digamma or ())),
        "digamma": lambda: short(digamma or 0),
        "start_digamma": lambda: short(run.start_digamma or 0),
        "constraint_factor": lambda: short(tree_weight(run.start, parameters, 1, [0])),
        "product": lambda: short(product),
        "residual": lambda: short(result.residual),
        "estimate": lambda: short(result.estimate),
    }


def _node_facts(lab: Lab, cursor: Cursor) -> dict[str, Callable[[], object]]:
    instance = lab.instance
    if cursor.variable == len(instance.variables):
        return {}
    node: Node = lab.run.tree(cursor.variable).node(cursor.path)
    size = node.size or Size(0, 0, 0)

    def witness() -> Sentence:
        found = find_witness(node)
        variables = [variable_mark(instance, variable) for variable in found.variables]
        return listing([*variables, *(constraint_mark(instance, index) for index in found.constraints)])

    return {
        "v": lambda: variable_mark(instance, node.target),
        "u": lambda: variable_mark(instance, node.next_variable or 0),
        "exact": lambda: shares(node.true_marginal or ()),
        "marginal": lambda: shares(node.marginal.estimate),
        "returned": lambda: shares(node.overflow),
        "weights": lambda: shares(node.child(STAR).marginal.estimate),
        "error": lambda: error_text(total_variation(node.marginal.estimate, node.true_marginal or ()), exact=False),
        "solutions": lambda: short(sum(node.counts)),
        "weight": lambda: short(node.weight, 3),
        "lost": lambda: short(node.truncated_weight, 3),
        "nodes": lambda: short(size.nodes),
        "truncated": lambda: short(size.truncated),
        "stars": lambda: len(node.assignment.stars),
        "gauge": lambda: node.gauge,
        "worst": lambda: ratio(node.assignment.worst_violation()),
        "witness": witness,
        "witness_size": lambda: find_witness(node).size,
        "witness_weight": lambda: short(find_witness(node).weight),
    }
