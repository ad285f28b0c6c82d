"""What the command line shows to people."""

from __future__ import annotations

import json
import sys
from typing import Any

from engine.analysis.accuracy import accuracy_note
from engine.budget import Progress, attempt
from engine.counting.run import Run
from engine.digamma.galton_watson import galton_watson_bound
from engine.model.regime import verdict
from engine.numbers import from_whole, ratio, short

_SHOWN_STEPS = 60


def printable(text: str) -> str:
    """Users' text cannot move the terminal's cursor."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def note(text: str) -> None:
    print(f"lllab: {printable(text)}", file=sys.stderr)


def as_json(value: object) -> str:
    return json.dumps(value, allow_nan=False)


class ProgressLine:
    """Progress on standard error: one line that is rewritten on a terminal, a line now and then elsewhere."""

    def __enter__(self) -> ProgressLine:
        self._terminal, self._shown = sys.stderr.isatty(), 0.0
        return self

    def __exit__(self, *_: object) -> None:
        if self._terminal and self._shown:
            print("\r" + " " * 78 + "\r", end="", file=sys.stderr)

    def show(self, progress: Progress) -> None:
        if progress.seconds - self._shown >= (0.5 if self._terminal else 5):
            self._shown = progress.seconds
            share = "" if progress.share is None else f", {progress.share:.0%}"
            line = f"lllab: {progress.doing} ({progress.seconds:.0f} s{share})"
            print(f"\r{line:<78}" if self._terminal else f"{line}\n", end="", file=sys.stderr, flush=True)


def table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def steps_table(report: dict[str, Any]) -> str:
    steps = report["steps"]
    rows = [["variable", "value", "estimated marginal", "tree nodes", "truncated", "λ"]]
    for step in steps[:_SHOWN_STEPS]:
        row = [printable(step["variable"]), "-", "skipped: in a frozen constraint", "", "", ""]
        if not step["skipped"]:
            sizes = ["not sized" if step[key] is None else f"{step[key]:,}" for key in ("nodes", "truncated")]
            weight = short(step["lambda"]) if "lambda" in step else ""
            row[1:] = [printable(str(step["value"])), " ".join(map(short, step["marginal"])), *sizes, weight]
        rows.append(row)
    if not any(row[-1] for row in rows[1:]):
        rows = [row[:-1] for row in rows]
    more = len(steps) - _SHOWN_STEPS
    return table(rows) + (f"\n… and {more:,} more steps; --json has them all" if more > 0 else "")


def count_summary(run: Run, report: dict[str, Any]) -> str:
    instance, parameters = run.instance, run.parameters
    assert run.result is not None
    exact = from_whole(report["exact"]) if "exact" in report else None
    totals = [
        ["Ϝ (digamma) at the start", _digamma(run)],
        ["Final enumeration", report["residual"]],
        ["Estimate", short(run.result.estimate, 10)],
        ["Certified interval", " to ".join(report["interval"])],
        *([] if exact is None else [["Exact count", report["exact"]]]),
    ]
    return "\n".join(
        [
            f"{printable(instance.name)}: {len(instance.variables):,} variables,"
            f" {len(instance.constraints):,} constraints",
            f"q = {instance.domain_size}, k = {instance.width}, Δ = {instance.degree}, p = {ratio(instance.violation)};"
            f" α = {ratio(parameters.freeze_threshold)}, L = {parameters.size_limit}, η = {ratio(parameters.slack)}",
            verdict(instance, parameters),
            "",
            steps_table(report),
            "",
            table(totals),
            accuracy_note(run, exact),
        ]
    )


def _digamma(run: Run) -> str:
    if run.start_digamma is not None:
        return short(run.start_digamma)
    bound = attempt(2, lambda: galton_watson_bound(run.instance, run.parameters))
    return "over budget" + ("" if bound is None else f"; the Galton–Watson bound on it is {short(bound)}")
