"""The Python API. Its results are the JSON values that the command line prints."""

from collections.abc import Callable
from fractions import Fraction
from os import PathLike
from typing import Any

from engine.analysis.report import explain_report
from engine.budget import Budget, Progress
from engine.counting.run import Run
from engine.coupling.estimator import lp_estimator
from engine.errors import InputError, OverBudget
from engine.exact import count_exactly
from engine.formats import load_instance, parse_fraction, read_instance
from engine.model.instance import Instance, Settings
from engine.model.parameters import DEFAULT_EPSILON, choose_parameters
from engine.report import add_audit, run_report

DEFAULT_TIMEOUT = 60.0
DEFAULT_LEAVES = 10
METHODS = ("recursive", "lp")
Number = str | float | Fraction
OnProgress = Callable[[Progress], object]


def load(path: str | PathLike[str], *, colours: int | None = None) -> Instance:
    """Read an instance from a file in any supported format. `colours` is for graphs and hypergraphs."""
    return load_instance(path, colours=colours)


def loads(data: str | bytes, *, colours: int | None = None) -> Instance:
    """Read an instance from the contents of such a file."""
    return read_instance(data, colours=colours)


def exact(instance: Instance, *, timeout: float | None = DEFAULT_TIMEOUT, on_progress: OnProgress | None = None) -> int:
    """The number of solutions."""
    with Budget(timeout, on_progress):
        return count_exactly(instance)


def count(
    instance: Instance,
    *,
    alpha: Number | None = None,
    L: int | None = None,
    eta: Number | None = None,
    epsilon: Number | None = None,
    method: str = "recursive",
    audit: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    on_progress: OnProgress | None = None,
) -> dict[str, Any]:
    """Run the paper's algorithm. If it raises `OverBudget`, that error's `partial` holds what was done."""
    with Budget(timeout, on_progress):
        return report_of(new_run(instance, alpha, L, eta, epsilon, method), audit=audit)


def explain(
    instance: Instance,
    *,
    limit: int = DEFAULT_LEAVES,
    alpha: Number | None = None,
    L: int | None = None,
    eta: Number | None = None,
    epsilon: Number | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    on_progress: OnProgress | None = None,
) -> dict[str, Any]:
    """The `limit` heaviest truncated leaves of the run, each with its cause and its witness."""
    with Budget(timeout, on_progress):
        return explain_report(new_run(instance, alpha, L, eta, epsilon), limit)


def new_run(
    instance: Instance,
    alpha: Number | None,
    size_limit: int | None,
    eta: Number | None,
    epsilon: Number | None,
    method: str = "recursive",
) -> Run:
    overrides = Settings(
        None if alpha is None else parse_fraction(alpha, "α"),
        size_limit,
        None if eta is None else parse_fraction(eta, "η"),
    )
    accuracy = DEFAULT_EPSILON if epsilon is None else parse_fraction(epsilon, "ε")
    parameters = choose_parameters(instance, overrides, accuracy)
    if method not in METHODS:
        raise InputError(f"The method must be one of {', '.join(METHODS)}.")
    return Run(instance, parameters, estimator=lp_estimator(instance, parameters) if method == "lp" else None)


def report_of(run: Run, *, audit: bool) -> dict[str, Any]:
    report = None
    try:
        run.execute()
        report = run_report(run)
        if audit:
            add_audit(run, report)
    except OverBudget as error:
        error.partial = report or run_report(run)
        raise
    return report
