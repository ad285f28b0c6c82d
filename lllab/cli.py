"""The `lllab` command. Exit status: 0 done, 2 bad input, 3 over budget."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence

from engine.errors import InputError, OverBudget
from lllab import api, commands, printing
from lllab.launcher import start_app

BAD_INPUT, OVER_BUDGET, INTERRUPTED = 2, 3, 130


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
        print(options.command(options), flush=True)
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
    add = parser.add_subparsers(required=True, metavar="COMMAND").add_parser
    add("app", help="start the app; further options go to Streamlit")

    count = add("count", parents=[run], help="run the paper's algorithm")
    count.add_argument("--audit", action="store_true", help="add everything that needs exact counts")
    count.add_argument("--method", choices=api.METHODS, default="recursive", help="the marginal estimator")
    count.set_defaults(command=commands.count)

    add("exact", parents=[source], help="count exactly").set_defaults(command=commands.exact)

    explain = add("explain", parents=[run], help="list truncated leaves, each with its cause and witness")
    explain.add_argument("--limit", type=int, default=api.DEFAULT_LEAVES, metavar="N", help="how many leaves to list")
    explain.set_defaults(command=commands.explain)

    export = add("export", parents=[run], help="write the run as one offline HTML file")
    export.add_argument("-o", "--output", required=True, metavar="RUN.html", help="the file to write")
    export.set_defaults(command=commands.export)

    add("samples", help="list the samples").set_defaults(command=commands.samples)
    return parser
