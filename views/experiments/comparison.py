"""Two runs side by side, down to the first step at which they differ."""

from collections.abc import Mapping
from typing import NamedTuple

import streamlit as st

from engine.counting.run import Run
from engine.counting.steps import Step
from engine.counting.tree import Kind, Node
from engine.errors import InputError
from engine.experiments.comparison import Difference, Parting, first_difference
from engine.experiments.outcomes import Outcome, count_if_quick, execute_within, outcome_of
from engine.formats import parse_fraction
from engine.model.instance import Instance, Settings
from engine.model.parameters import MAX_SIZE_LIMIT, Parameters, choose_parameters
from engine.numbers import ratio, short
from views.experiments.controls import ask, open_run, settings_row, worked_out
from views.experiments.measures import HEADINGS, outcome_cells
from views.experiments.trees import Drawing, draw_cost_tree, gauge_detail, lineage, show_drawing
from views.figures import show_graph
from views.lab import Lab
from views.player.narration import gauge_sum, shares
from views.prose import notice, paragraph, say, table
from views.text import Sentence, constraint_mark, sentence, value_text, variable_mark

_SECONDS_EACH, _LISTED_STEPS, _HEIGHT = 20, 40, 350


class _Side(NamedTuple):
    run: Run
    forced: Mapping[int, int]
    outcome: Outcome | None
    refusal: str
    drawing: Drawing | None
    story: Sentence


def show(lab: Lab) -> None:
    ask(
        "Where do two runs part?",
        "Run A starts as your run, and run B as the same with L one larger. They are followed call by call.",
    )
    now = lab.run.parameters
    with settings_row():
        typed = [_fields(lab, "A", now.size_limit), _fields(lab, "B", min(now.size_limit + 1, MAX_SIZE_LIMIT))]
    try:
        both = [_read(lab, *fields) for fields in typed]
    except InputError as error:
        notice("error", str(error))
        return
    instance, forced = lab.instance, dict(lab.forced)
    found = worked_out(lab, ("comparison", *both), lambda: _compare(instance, both, forced))
    if found is None:
        return
    difference, sides = found
    notice("info", _verdict(instance, difference, sides))
    for name, side, column in zip("AB", sides, st.columns(2), strict=True):
        with column:
            _show_side(lab, name, side, difference)
    table(["Run", *HEADINGS], ([name, *outcome_cells(side.outcome)] for name, side in zip("AB", sides, strict=True)))
    _show_steps(instance, difference, sides)


def _fields(lab: Lab, name: str, size_limit: int) -> tuple[str, int, str]:
    now, key = lab.run.parameters, f"compare-{name}-{lab.run_key}"
    return (
        st.text_input(f"α of {name}", placeholder=ratio(now.freeze_threshold), key=f"{key}-alpha", width=130),
        st.number_input(f"L of {name}", 2, MAX_SIZE_LIMIT, size_limit, key=f"{key}-limit", width=160),
        st.text_input(f"η of {name}", placeholder=ratio(now.slack), key=f"{key}-eta", width=130),
    )


def _read(lab: Lab, threshold: str, size_limit: int, slack: str) -> Parameters:
    now = lab.run.parameters
    settings = Settings(
        parse_fraction(threshold, "α") if threshold.strip() else now.freeze_threshold,
        size_limit,
        parse_fraction(slack, "η") if slack.strip() else now.slack,
    )
    return choose_parameters(lab.instance, settings, now.epsilon)


def _compare(
    instance: Instance, both: list[Parameters], forced: dict[int, int]
) -> tuple[Difference | None, list[_Side]]:
    """Only run A takes the user's forced values, so that equal parameters compare them with the guide."""
    choices = forced, dict[int, int]()
    runs = [Run(instance, parameters, values) for parameters, values in zip(both, choices, strict=True)]
    refusals, solutions = [execute_within(run, _SECONDS_EACH) for run in runs], count_if_quick(instance)
    difference = first_difference(*runs)
    return difference, [
        _Side(run, values, outcome_of(run, solutions), refusal, *_at(run, difference))
        for run, values, refusal in zip(runs, choices, refusals, strict=True)
    ]


def _at(run: Run, difference: Difference | None) -> tuple[Drawing | None, Sentence]:
    """What one run does where they part."""
    if difference is None:
        return None, []
    instance, cursor = run.instance, difference.cursor
    step, name = run.steps[cursor.variable], variable_mark(instance, cursor.variable)
    if step.choice is None:
        frozen = constraint_mark(instance, step.before.frozen_on(step.variable)[0])
        return None, sentence("It skips {v}, because {c} is frozen.", v=name, c=frozen)
    tree = run.tree(step.variable)
    if difference.parting is Parting.CALL:
        return draw_cost_tree(tree, gauge_detail, lineage(cursor.path), room=0), _call(tree.node(cursor.path))
    value, why = value_text(instance, step.variable, step.choice.value), ", as forced" * step.choice.forced
    return draw_cost_tree(tree, gauge_detail), sentence("It takes {v} = {x}{why}.", v=name, x=value, why=why)


def _call(node: Node) -> Sentence:
    if node.kind is Kind.TRUNCATED:
        return sentence("The lit call is truncated: {gauge}.", gauge=gauge_sum(node))
    if node.next_variable is None:
        return sentence("The lit call is solved: {gauge}, and there is no NextVar.", gauge=gauge_sum(node))
    branch = variable_mark(node.tree.instance, node.next_variable)
    return sentence("The lit call branches on {u}: {gauge}.", u=branch, gauge=gauge_sum(node))


def _verdict(instance: Instance, difference: Difference | None, sides: list[_Side]) -> Sentence:
    if difference is None:
        extent = "" if all(side.outcome for side in sides) else " in the steps that both finished"
        return [f"The two runs make the same calls and take the same values{extent}."]
    template = {
        Parting.SKIP: "They part when the main loop comes to {v}: only one run has a frozen constraint on it.",
        Parting.CALL: "They part inside the recursion for {v}. Every call before the lit one is the same in both.",
        Parting.VALUE: "They part at the choice of a value for {v}. Its tree is the same in both.",
    }[difference.parting]
    return sentence(template, v=variable_mark(instance, difference.cursor.variable))


def _show_side(lab: Lab, name: str, side: _Side, difference: Difference | None) -> None:
    title = f"Run {name}"
    if side.drawing:
        show_drawing(side.drawing, key=f"compare-tree-{name}", name=title, caption=side.story, height=_HEIGHT)
    elif difference:
        show_graph(side.run.steps[difference.cursor.variable].before, key=f"compare-{name}", height=_HEIGHT, name=title)
        paragraph(side.story)
    if side.refusal:
        notice("warning", f"{title} stopped after {len(side.run.steps):,} main-loop steps. {side.refusal}")
    if st.button(f"Open run {name}" + (" at this step" if difference else "")):
        open_run(lab, side.run.parameters, side.forced, difference.cursor if difference else None)


def _step_cells(step: Step) -> list[str]:
    if step.choice is None:
        return ["skipped", "–", "–"]
    estimate = step.choice.estimate
    nodes = short(estimate.size.nodes) if estimate.size else "not sized"
    return [value_text(step.before.instance, step.variable, step.choice.value), shares(estimate.marginal), nodes]


def _show_steps(instance: Instance, difference: Difference | None, sides: list[_Side]) -> None:
    parted = difference.cursor.variable if difference else None
    pairs = list(zip(sides[0].run.steps, sides[1].run.steps, strict=False))
    first = max((parted or 0) - _LISTED_STEPS // 2, 0)
    shown = pairs[first : first + _LISTED_STEPS]
    table(
        ["Variable", *(f"{name}: {heading}" for name in "AB" for heading in ("value", "μ̂", "nodes"))],
        (
            [
                [variable_mark(instance, one.variable), " ← they part here" * (one.variable == parted)],
                *_step_cells(one),
                *_step_cells(other),
            ]
            for one, other in shown
        ),
    )
    if len(shown) < len(pairs):
        say("{shown} of {steps} steps are listed.", shown=len(shown), steps=f"{len(pairs):,}")
