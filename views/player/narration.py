"""One sentence for each step: what just happened and why, with this step's own numbers."""

from collections.abc import Iterable
from fractions import Fraction

from engine.analysis.accuracy import FLOAT_PRECISION
from engine.counting.assignment import STAR, Assignment
from engine.counting.guide import best_values
from engine.counting.steps import Choice, Step
from engine.counting.tree import Kind, Node
from engine.numbers import plural, ratio, short
from engine.trace.cursor import RECURSIVE_LINES, Cursor, Line
from engine.trace.script import Trace
from views.text import Sentence, constraint_mark, listing, sentence, value_text, variable_mark


def narrate(trace: Trace, cursor: Cursor) -> Sentence:
    if cursor.line in RECURSIVE_LINES:
        return _recursion(trace.node(cursor.variable, cursor.path), cursor)
    if cursor.line is Line.START:
        return sentence(
            "We want Z, the number of solutions among {total} assignments. The plan: give the variables values one by"
            " one, and divide by the share of solutions that each value keeps.",
            total=short(trace.run.instance.assignments),
        )
    if cursor.line in (Line.ENUMERATE, Line.FINISH):
        return _ending(trace, cursor)
    step = trace.run.steps[cursor.variable]
    return _main_loop(trace, step, step.choice, cursor.line) if step.choice else _skip(step)


def shares(values: Iterable[float | Fraction]) -> str:
    """A distribution. Inside the regime all that matters is beyond the first digits, so it is shown apart."""
    numbers = [float(value) for value in values]
    offsets = [number - 1 / len(numbers) for number in numbers]
    listed = [short(number, 3) for number in numbers]
    if FLOAT_PRECISION < max(map(abs, offsets)) < 5e-4:
        listed = [f"1/{len(numbers)} {'−' if offset < 0 else '+'} {short(abs(offset), 2)}" for offset in offsets]
    return f"({', '.join(listed if len(listed) <= 5 else [*listed[:4], '…'])})"


def branch_of(node: Node) -> tuple[int, str]:
    """The variable that the call into a node set, and what to: ⋆ or a value."""
    variable = node.parent.next_variable if node.parent else None
    if variable is None or node.path[-1] == STAR:
        return node.target, "⋆"
    return variable, value_text(node.tree.instance, variable, node.path[-1])


def freezing(assignment: Assignment, frozen: list[int]) -> Sentence:
    """Which constraints have just frozen, and why."""
    names = listing((constraint_mark(assignment.instance, index) for index in frozen), 3)
    least = min(assignment.residual(index).violation for index in frozen)
    verb = (
        "freezes: it now fails with probability"
        if len(frozen) == 1
        else "freeze: each now fails with probability at least"
    )
    alpha = ratio(assignment.freeze_threshold)
    return sentence(
        "{names} {verb} {chance}, above α = {alpha}.", names=names, verb=verb, chance=ratio(least), alpha=alpha
    )


def gauge_sum(node: Node) -> Sentence:
    """The gauge worked out, against its limit."""
    verbs = ("is below", "reaches") if node.star_frozen or node.gauge == 1 else ("are below", "reach")
    frozen = sentence(" + {degree} × {count} ⋆-frozen", degree=node.tree.instance.degree, count=len(node.star_frozen))
    return sentence(
        "{stars}{frozen} {verdict} L·Δ = {limit}",
        stars=plural(len(node.assignment.stars), "star"),
        frozen=[*frozen, f" = {node.gauge:,}"] if node.star_frozen else "",
        verdict=verbs[node.kind is Kind.TRUNCATED],
        limit=f"{node.tree.gauge_limit:,}",
    )


def why_next(node: Node) -> Sentence:
    instance, boundary = node.tree.instance, sorted(node.region.boundary)
    if not boundary:
        return sentence("No variable is left on the boundary of the ⋆-component: it is cut off from the rest.")
    names = listing(variable_mark(instance, variable) for variable in boundary)
    template = "NextVar is {u}: the first of {names}, which form the boundary of the ⋆-component."
    if len(boundary) == 1:
        template = "NextVar is {u}: the only variable on the boundary of the ⋆-component."
    return sentence(template, u=variable_mark(instance, boundary[0]), names=names)


def why_chosen(step: Step, choice: Choice) -> Sentence:
    instance, options = step.before.instance, choice.options
    scores = options.digamma or options.scores
    others = [short(score) for value, score in enumerate(scores) if value != choice.guided]
    if not others:
        template = "{v} has only one value, {x}."
    elif options.digamma is None:
        template = (
            "Ϝ is over budget, so another rule than the paper's picks {v} = {x}: the least sum of chances to fail."
        )
    elif len(best_values(options, choice.estimate.marginal)) > 1:
        template = "Ϝ (digamma) is {least} for more than one value, so the first of them wins: {v} = {x}."
    elif scores[choice.guided] > min(scores) or not all(choice.estimate.marginal):
        template = "{v} = {x} gives the least Ϝ (digamma), {least}, among the values whose μ̂ is above 0."
    else:
        template = "{v} = {x} gives the least Ϝ (digamma): {least}, against {others}. A low Ϝ keeps later errors small."
    return sentence(
        template,
        v=variable_mark(instance, step.variable),
        x=value_text(instance, step.variable, choice.guided),
        least=short(scores[choice.guided]),
        others=listing(others, 3),
    )


def _skip(step: Step) -> Sentence:
    instance, index = step.before.instance, step.before.frozen_on(step.variable)[0]
    return sentence(
        "{v} is skipped: {c} is frozen, since it fails with probability {chance}, above α = {alpha}. The final"
        " enumeration will count {v}.",
        v=variable_mark(instance, step.variable),
        c=constraint_mark(instance, index),
        chance=ratio(step.before.residual(index).violation),
        alpha=ratio(step.before.freeze_threshold),
    )


def _main_loop(trace: Trace, step: Step, choice: Choice, line: Line) -> Sentence:
    instance, parameters, size = trace.run.instance, trace.run.parameters, trace.run.instance.sizes[step.variable]
    if line is Line.CHOOSE:
        forced = sentence(" You forced {x} instead.", x=value_text(instance, step.variable, choice.value))
        return why_chosen(step, choice) + (forced if choice.forced else [])
    frozen = step.after.frozen_on(step.variable)
    template = {
        Line.CHECK: "The main loop comes to {v}. It lies in no frozen constraint, so it will get a value.",
        Line.ESTIMATE: "First we need the marginal of {v}: what share of the remaining solutions has each value?",
        Line.OPEN: "Each value of {v} gets the floor θ = {floor} outright. Marking {v} with ⋆ asks the recursion how"
        " to spread the other {overflow}.",
        Line.FLOOR: "The floor θ = {floor} plus the overflow gives μ̂ = {marginal} for {v}{quality}.",
        Line.DIVIDE: "{v} = {x}{forced} keeps a share μ̂ = {share} of the solutions, so Ẑ becomes {before} / {share}"
        " = {after}. {frozen}",
    }[line]
    return sentence(
        template,
        v=variable_mark(instance, step.variable),
        x=value_text(instance, step.variable, choice.value),
        floor=short(parameters.floor(size)),
        overflow=short(parameters.overflow(size)),
        marginal=shares(choice.estimate.marginal),
        quality=". Nothing was truncated, so it is exact" if choice.estimate.exact else ", an estimate",
        forced=" (forced)" if choice.forced else "",
        share=short(choice.share),
        before=short(trace.run.before(step.variable)[2]),
        after=short(step.product),
        frozen=freezing(step.after, frozen) if frozen else "",
    )


def _recursion(node: Node, cursor: Cursor) -> Sentence:
    instance, line, turn = node.tree.instance, cursor.line, cursor.turn
    v = variable_mark(instance, node.target)
    if line is Line.TEST:
        verdict = "the gauge is full" if node.kind is Kind.TRUNCATED else "the recursion goes on"
        return sentence("{cause} {sum}, so {verdict}.", cause=_entry(node), sum=gauge_sum(node), verdict=verdict)
    if line is Line.NEXT:
        return why_next(node)
    if line is Line.TRUNCATE:
        return sentence(
            "The call is truncated, because {sum}. It guesses that {v} is uniform, and any error starts here.",
            sum=gauge_sum(node),
            v=v,
        )
    if line is Line.SOLVE:
        return _solved(node)
    assert node.next_variable is not None
    u, x = variable_mark(instance, node.next_variable), value_text(instance, node.next_variable, turn)
    if line is Line.STAR_CALL:
        return sentence("{v} depends on {u}, so we need the marginal of {u} first: mark it ⋆ and recurse.", u=u, v=v)
    if line is Line.VALUE_CALL:
        return sentence("Suppose that {u} = {x}. What is the marginal of {v} then?", u=u, x=x, v=v)
    weights = node.child(STAR).marginal.estimate
    if line is Line.WEIGHTS:
        return sentence(
            "The ⋆ branch gives μ̂ = {w} for {u}. These are the weights of its values.", w=shares(weights), u=u
        )
    if line is Line.ADD:
        return sentence(
            "With {u} = {x}, the call gave μ̂ = {result} for {v}. At weight {weight}, the sum is now {total}.",
            u=u,
            x=x,
            v=v,
            result=shares(node.child(turn).marginal.estimate),
            weight=short(weights[turn], 3),
            total=shares(node.partial_sum(turn)[1]),
        )
    return sentence(
        "Every value of {u} is in. This call returns D̂ = {overflow}, which on top of the floor is"
        " μ̂ = {marginal} for {v}.",
        u=u,
        v=v,
        overflow=shares(node.overflow),
        marginal=shares(node.marginal.estimate),
    )


def _entry(node: Node) -> Sentence:
    """What the branch into a node changed."""
    instance, parent = node.tree.instance, node.parent
    if node.newly_frozen:
        apart = [constraint_mark(instance, index) for index in node.newly_frozen if index not in node.star_frozen]
        verb = "touches" if len(apart) == 1 else "touch"
        aside = sentence(
            " {names} {verb} no ⋆-component, so the gauge leaves that out.", names=listing(apart, 3), verb=verb
        )
        return freezing(node.assignment, node.newly_frozen) + (aside if apart else [])
    if parent is None or node.path[-1] == STAR:
        return sentence("{v} is now a star.", v=variable_mark(instance, node.target))
    variable, value = branch_of(node)
    live = node.assignment.live_on(variable)
    satisfied = [index for index in parent.assignment.live_on(variable) if index not in live]
    effect: Sentence = ["freezes nothing"]
    if satisfied:
        effect = ["satisfies ", *listing((constraint_mark(instance, index) for index in satisfied), 3)]
    return sentence("{u} = {x} {effect}.", u=variable_mark(instance, variable), x=value, effect=effect)


def _solved(node: Node) -> Sentence:
    v = variable_mark(node.tree.instance, node.target)
    if node.infeasible:
        return sentence("This leaf is infeasible: what is left around {v} has no solution, so it returns uniform.", v=v)
    if not node.assignment.live_on(node.target):
        return sentence("This leaf is solved: no unsatisfied constraint is left on {v}, so it is exactly uniform.", v=v)
    return sentence(
        "This leaf is solved by counting: the part around {v} has {total} solutions, so μ = {marginal} exactly.",
        v=v,
        total=short(sum(node.counts)),
        marginal=shares(node.marginal.estimate),
    )


def _ending(trace: Trace, cursor: Cursor) -> Sentence:
    result, instance = trace.result, trace.run.instance
    assert result is not None
    if cursor.line is Line.FINISH:
        return sentence(
            "Ẑ = {product} × {residual} = {estimate}. The certified interval for Z is {low} to {high}.",
            product=short(trace.run.before(trace.done)[2]),
            residual=short(result.residual),
            estimate=short(result.estimate),
            low=short(result.interval[0]),
            high=short(result.interval[1]),
        )
    if not result.components:
        return sentence("Every variable has a value and every constraint holds, so the final enumeration finds 1.")
    variables, constraints, solutions = result.components[cursor.turn]
    names = listing(constraint_mark(instance, index) for index in constraints)
    if not variables:
        return sentence("{c} is broken and has no variable left, so the final enumeration finds 0.", c=names)
    return sentence(
        "Part {turn} of {parts}: {variables}, under {constraints}. Counted exactly, it has {solutions}.",
        turn=cursor.turn + 1,
        parts=len(result.components),
        variables=listing(variable_mark(instance, variable) for variable in variables),
        constraints=names or "no constraint",
        solutions="1 solution" if solutions == 1 else f"{short(solutions)} solutions",
    )
