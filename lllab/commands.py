"""What each command does. Each returns the text for standard output."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from engine.analysis.report import explain_report
from engine.budget import Budget, attempt
from engine.counting.run import Run
from engine.errors import InputError, OverBudget
from engine.exact import count_exactly
from engine.model.instance import Instance
from engine.numbers import whole
from lllab import api, printing
from lllab.launcher import app_folder

_SAMPLE = "sample:"
_EXACT_FOR_EXPORT = 10


def count(options: argparse.Namespace) -> str:
    with _budget(options.timeout):
        run = _run(options, options.method)
        report = api.report_of(run, audit=options.audit)
    if run.digamma_refusal:
        printing.note(f"warning: {run.digamma_refusal} The guide used is not the paper's.")
    return printing.as_json(report) if options.json else printing.count_summary(run, report)


def exact(options: argparse.Namespace) -> str:
    with _budget(options.timeout):
        solutions = whole(count_exactly(_instance(options)))
    return printing.as_json({"exact": solutions}) if options.json else solutions


def explain(options: argparse.Namespace) -> str:
    with _budget(options.timeout):
        report = explain_report(_run(options), options.limit)
    return printing.as_json(report) if options.json else printing.explanation(report)


def export(options: argparse.Namespace) -> str:
    """A run that goes over budget is written as far as it got."""
    # As Streamlit does for the app: an installed package keeps `views` off the import path.
    sys.path.insert(0, str(app_folder()))
    from views.export import export_html

    with _budget(options.timeout):
        run, stopped = _run(options), None
        try:
            run.execute()
        except OverBudget as error:
            stopped = str(error)
    with _budget(api.DEFAULT_TIMEOUT):
        solutions = None if stopped else attempt(_EXACT_FOR_EXPORT, partial(count_exactly, run.instance))
        page = export_html(run, solutions)
    try:
        Path(options.output).write_text(page, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{options.output} cannot be written: {error.strerror}.") from None
    if stopped:
        raise OverBudget(f"{stopped} {options.output} holds the steps that were done.")
    return printing.as_json({"output": options.output}) if options.json else f"Wrote {options.output}"


def samples(options: argparse.Namespace) -> str:
    return printing.table([[f"{_SAMPLE}{name}", api.load(path).name] for name, path in _sample_files().items()])


@contextmanager
def _budget(seconds: float) -> Iterator[None]:
    with printing.ProgressLine() as progress, Budget(seconds, progress.show):
        yield


def _run(options: argparse.Namespace, method: str = "recursive") -> Run:
    return api.new_run(_instance(options), options.alpha, options.L, options.eta, options.epsilon, method)


def _sample_files() -> dict[str, Path]:
    return {path.stem.partition("-")[2]: path for path in sorted((app_folder() / "sample_instances").glob("*-*.*"))}


def _instance(options: argparse.Namespace) -> Instance:
    path = options.file
    if path.startswith(_SAMPLE):
        path = _sample_files().get(path.removeprefix(_SAMPLE))
        if path is None:
            raise InputError(f"There is no {options.file}.", hint="`lllab samples` lists them.")
    instance = api.load(path, colours=options.colours)
    for warning in instance.warnings:
        printing.note(f"warning: {warning}")
    return instance
