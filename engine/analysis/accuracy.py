"""How good a finished run's estimate is, and why, in plain words."""

from fractions import Fraction

from engine.counting.run import Run
from engine.model.regime import conditions
from engine.numbers import short

# Marginals are floats, so a smaller relative error than this may be rounding alone.
FLOAT_PRECISION = 1e-14
_POOR = Fraction(1, 10)


def error_text(error: float | Fraction, *, exact: bool) -> str:
    """An error for people to read. It is 0 only if the numbers compared are `exact`."""
    if exact or error >= FLOAT_PRECISION:
        return short(error, 3)
    return f"below float precision ({short(FLOAT_PRECISION)})"


def accuracy_note(run: Run, exact: int | None) -> str:
    """How far the estimate is from Z, if `exact` is known, and what caused the difference."""
    result = run.result
    assert result is not None
    choices = [step.choice for step in run.steps if step.choice]
    inexact = [choice for choice in choices if not choice.estimate.exact]
    if exact == 0 or result.interval[1] == 0:
        return "The instance has no solution, and the estimate is 0."
    if not result.residual:
        return f"The estimate is 0 because the values chosen leave no solution. {_causes(run)}"
    if not inexact:
        return "Nothing was truncated, so every marginal was exact and the estimate is the exact count."
    if exact is None:
        return f"The estimate is not exact. {_causes(run)}"
    error = abs(result.estimate - exact) / exact
    if error < FLOAT_PRECISION:
        return f"The relative error is {error_text(error, exact=False)}. {_truncation(run)}"
    side = "high" if result.estimate > exact else "low"
    factor = max(result.estimate / exact, exact / result.estimate)
    amount = f"{short(factor, 3)} times" if factor >= 2 else f"{short(100 * error, 3)}%"
    if error >= _POOR:
        return f"The estimate is poor: {amount} too {side}. {_causes(run)}"
    return f"The estimate is {amount} too {side}. {_truncation(run)}"


def _truncation(run: Run) -> str:
    estimates = [step.choice.estimate for step in run.steps if step.choice]
    cut = [estimate for estimate in estimates if not estimate.exact]
    leaves = sum(estimate.size.truncated for estimate in cut if estimate.size)
    found = "1 truncated leaf" if leaves == 1 else f"{short(leaves)} truncated leaves"
    return f"{found}, in {len(cut):,} of {len(estimates):,} marginals, stood in for the truth with a guess."


def _causes(run: Run) -> str:
    found = conditions(run.instance, run.parameters)
    if not found["existence"].holds:
        why = (
            f"A uniform guess is only close when e·p·Δ ≤ 1, and here e·p·Δ is {short(found['existence'].left or 0, 3)}:"
            " the instance is far outside the regime, so true marginals can be far from uniform."
        )
    elif not found["regime"].holds:
        why = "The instance is outside the theorem's regime, so nothing keeps that error small."
    else:
        why = "A larger L truncates less."
    forced = any(step.choice and step.choice.forced for step in run.steps)
    return f"{_truncation(run)} {why}" + (" Some values were forced against the guide." if forced else "")
