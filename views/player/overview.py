"""What the player shows of the run as a whole: the timeline's marks, the history of Ϝ, and the forced values."""

import math
from itertools import islice
from typing import Any

from engine.analysis.leaves import truncating_sizes
from engine.budget import attempt
from engine.counting.run import Run
from engine.digamma.galton_watson import galton_watson_bound
from engine.formats import constraint_text
from engine.model.instance import Instance
from engine.numbers import short
from engine.trace.cursor import Cursor, Line
from engine.trace.timeline import Timeline
from views.player.pseudocode import pseudocode
from views.text import clip, value_text

_LISTED_CONSTRAINTS = 3
_MOST_MARKS, _MOST_POINTS, _LISTED_TRUNCATIONS = 120, 100, 40


def overview(timeline: Timeline) -> dict[str, Any]:
    trace, run = timeline.trace, timeline.trace.run
    stages = range(0, trace.stages, math.ceil(trace.stages / _MOST_MARKS))
    forced = [(step.variable, step.choice) for step in run.steps[: trace.done] if step.choice and step.choice.forced]
    names = [variable.name for variable in run.instance.variables[: trace.done]] + [
        "the end" if trace.result else "the start"
    ]
    return {
        "length": None if timeline.length is None else str(timeline.length),
        "finished": trace.result is not None,
        "last": trace.last.token,
        "stages": [[*timeline.stage_span(stage), clip(names[stage], 12)] for stage in stages],
        "truncations": _truncations(timeline),
        "history": _history(run, trace.done),
        "variables": len(run.instance.variables),
        "noDigamma": _no_digamma(run),
        "forced": [f"{clip(names[v], 12)} = {clip(value_text(run.instance, v, c.value), 12)}" for v, c in forced],
        "constraints": _constraints(run.instance),
        "degree": run.instance.degree,
        "sizeLimit": run.parameters.size_limit,
        "gaugeLimit": run.parameters.gauge_limit(run.instance),
        "pseudocode": pseudocode(),
    }


def _constraints(instance: Instance) -> list[tuple[str, str]]:
    """The constraints written out, if there are so few that the introduction has room for them."""
    if len(instance.constraints) > _LISTED_CONSTRAINTS:
        return []
    return [(clip(c.name, 12), constraint_text(instance, c, limit=50)) for c in instance.constraints]


def _truncations(timeline: Timeline) -> list[tuple[float, float]]:
    """Spans of the timeline: a point for each truncated leaf, or a band over a stage that has many."""
    trace = timeline.trace
    truncating = list(truncating_sizes(trace.run, trace.done).items())
    spans = []
    for variable, size in islice(truncating, 0, None, math.ceil(len(truncating) / _MOST_MARKS) or 1):
        if size.truncated > _LISTED_TRUNCATIONS or len(truncating) > 12:
            spans.append(timeline.stage_span(variable))
            continue
        steps = trace.scan(
            Cursor(variable, Line.OPEN),
            forward=True,
            enter=lambda call: bool((below := trace.node(call.variable, call.path or ()).size) and below.truncated),
        )
        leaves = islice((step for step in steps if step.line is Line.TRUNCATE), size.truncated)
        spans += [(position, position) for position in map(timeline.position, leaves)]
    return spans


def _history(run: Run, done: int) -> list[tuple[int, float]]:
    """Ϝ as the loop reaches each variable, as a height from 0 to 1."""
    reached = sorted({*range(0, done + 1, math.ceil((done + 1) / _MOST_POINTS)), done})
    values = [(at, value) for at in reached if (value := run.before(at)[1]) is not None]
    top = max((value for _, value in values), default=0) or 1
    return [(at, round(float(value / top), 3)) for at, value in values]


def _no_digamma(run: Run) -> str:
    if not run.prepared:
        return "Not worked out yet."
    if run.digamma:
        return ""
    bound = attempt(0.3, lambda: galton_watson_bound(run.instance, run.parameters))
    return "Over budget." + (
        "" if bound is None else f" The Galton–Watson bound on its starting value: {short(bound, 3)}."
    )
