"""A run boiled down to its cost and its accuracy."""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from engine.analysis.accuracy import FLOAT_PRECISION
from engine.analysis.leaves import truncating_sizes
from engine.budget import Budget, attempt
from engine.counting.run import Run
from engine.errors import InputError, OutOfTime, OverBudget
from engine.exact import count_exactly
from engine.model.instance import Instance

_COUNT_SECONDS, _WEIGH_SECONDS = 5, 2


class Error(NamedTuple):
    """An error, and whether the numbers compared were exact."""

    size: Fraction | float
    exact: bool

    @property
    def is_rounding(self) -> bool:
        """Whether rounding alone could explain it."""
        return not self.exact and self.size < FLOAT_PRECISION


class Outcome(NamedTuple):
    """A finished run. A measure that is over budget or undefined is None.

    `error` is |Ẑ − Z| / Z, and `width` the certified interval's length over its upper end. `truncated_weight` (λ) and
    `nodes` are summed over the run's trees. `digamma` is Ϝ of the empty assignment.
    """

    estimate: Fraction
    error: Error | None
    width: Fraction
    truncated_weight: float | None
    digamma: Decimal | None
    nodes: int | None


def count_if_quick(instance: Instance) -> int | None:
    """Z, or None if it is over budget."""
    return attempt(_COUNT_SECONDS, partial(count_exactly, instance))


def execute_within(run: Run, seconds: float) -> str:
    """Why the run stopped early, or nothing if it finished. The end of an enclosing budget still propagates."""
    budget = Budget(seconds)
    try:
        with budget:
            run.execute()
    except (OverBudget, InputError) as refusal:
        if isinstance(refusal, OutOfTime) and refusal.budget is not budget:
            raise
        return str(refusal)
    return ""


def outcome_of(run: Run, solutions: int | None, *, weigh: bool = True) -> Outcome | None:
    """None if the run has not finished. Without `weigh`, λ is left out."""
    result = run.result
    if result is None:
        return None
    estimates = [step.choice.estimate for step in run.steps if step.choice]
    sizes = [estimate.size for estimate in estimates]
    cut = truncating_sizes(run)
    exact = all(estimate.exact for estimate in estimates)
    low, high = result.interval
    return Outcome(
        result.estimate,
        Error(abs(result.estimate - solutions) / solutions, exact) if solutions else None,
        Fraction(max(high - low, 0), high or 1),
        attempt(_WEIGH_SECONDS, lambda: sum(run.tree(at).root.truncated_weight for at in cut)) if weigh else None,
        run.start_digamma,
        sum(size.nodes for size in sizes if size) if all(sizes) else None,
    )
