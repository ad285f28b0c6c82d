"""The `lllab` command. Exit status: 0 done, 2 bad input, 3 over budget."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.budget import Budget
from engine.errors import InputError, OverBudget
from engine.exact import count_exactly
from engine.model.instance import Instance
from engine.numbers import whole
from lllab import api, printing
from lllab.launcher import app_folder, start_app

BAD_INPUT, OVER_BUDGET, INTERRUPTED = 2, 3, 130
_SAMPLE = "sample:"


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == ["app"]:
        start_app(words[1:])
        return 0
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy console has no Greek letters
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(words)
    try:
        with printing.ProgressLine() as progress, Budget(options.timeout, progress.show):
            output = options.command(options)
        print(output, flush=True)
    except InputError as error:
        printing.note(f"error: {error}")
        return BAD_INPUT
    except OverBudget as error:
        printing.note(f"over budget: {error}")
        if options.json:
            print(printing.as_json({**(error.partial or {}), "error": str(error)}))
        elif error.partial:
            print(printing.steps_table(error.partial))
        return OVER_BUDGET
    except KeyboardInterrupt:
        printing.note("cancelled")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _count(options: argparse.Namespace) -> str:
    run = api.new_run(_instance(options), options.alpha, options.L, options.eta, options.epsilon, options.method)
    report = api.report_of(run, audit=options.audit)
    if run.digamma_refusal:
        printing.note(f"warning: {run.digamma_refusal} The guide used is not the paper's.")
    return printing.as_json(report) if options.json else printing.count_summary(run, report)


def _exact(options: argparse.Namespace) -> str:
    solutions = whole(count_exactly(_instance(options)))
    return printing.as_json({"exact": solutions}) if options.json else solutions


def _samples(options: argparse.Namespace) -> str:
    return "\n".join(f"{_SAMPLE}{name:<24} {api.load(path).name}" for name, path in _sample_files().items())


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


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError("must be a positive number of seconds")
    return seconds


def _parser() -> argparse.ArgumentParser:
    source = argparse.ArgumentParser(add_help=False)
    source.add_argument("file", metavar="FILE", help="an instance file, or sample:NAME")
    source.add_argument("--colours", "--colors", type=int, metavar="Q", help="colours for a graph or hypergraph")
    source.add_argument("--timeout", type=_seconds, default=api.DEFAULT_TIMEOUT, metavar="SECONDS", help="time limit")
    source.add_argument("--json", action="store_true", help="print one JSON value")

    run = argparse.ArgumentParser(add_help=False, parents=[source])
    run.add_argument("--alpha", help="a constraint freezes above this violation probability, such as 1/4")
    run.add_argument("--L", type=int, help="the recursion is truncated when its gauge reaches L times Delta")
    run.add_argument("--eta", help="how far below uniform the floor of a marginal lies")
    run.add_argument("--epsilon", help="the relative error that the paper's own L is chosen for (default 0.1)")

    parser = argparse.ArgumentParser(prog="lllab", description="Deterministic counting under the local lemma.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("app", help="start the app; further options go to Streamlit")

    count = commands.add_parser("count", parents=[run], help="run the paper's algorithm")
    count.add_argument("--audit", action="store_true", help="add everything that needs exact counts")
    count.add_argument("--method", choices=["recursive"], default="recursive", help="the marginal estimator")
    count.set_defaults(command=_count)

    commands.add_parser("exact", parents=[source], help="count exactly").set_defaults(command=_exact)
    commands.add_parser("samples", help="list the samples").set_defaults(command=_samples, timeout=None, json=False)
    return parser
