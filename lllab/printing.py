"""What the command line shows to people."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from typing import Any

from engine.analysis.accuracy import accuracy_note
from engine.budget import Progress, attempt
from engine.counting.run import Run
from engine.digamma.galton_watson import galton_watson_bound
from engine.model.regime import verdict
from engine.numbers import from_whole, plural, ratio, short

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
            f"{printable(instance.name)}: {plural(len(instance.variables), 'variable')},"
            f" {plural(len(instance.constraints), 'constraint')}",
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


def explanation(report: dict[str, Any]) -> str:
    if not report["truncated"]:
        return "Nothing is truncated in this run. A lower L, or another α, may change that."

    def names(listed: Iterable[str]) -> str:
        return ", ".join(map(printable, listed)) or "none"

    def weight(value: float | None) -> str:
        return "beyond float range" if value is None else short(value)

    causes = [[cause, f"{found['leaves']:,}", weight(found["weight"])] for cause, found in report["causes"].items()]
    blocks = [table([["cause", "truncated leaves", "weight"], *causes])]
    for rank, leaf in enumerate(report["leaves"], 1):
        witness = leaf["witness"]
        rows = [
            ["  assignment", names(f"{name}={value}" for name, value in leaf["assignment"].items())],
            ["  gauge", f"{leaf['gauge']} of {report['gauge_limit']}"],
            ["  stars", names(leaf["stars"])],
            ["  ⋆-frozen", names(leaf["frozen"])],
            ["  witness", f"{names(f'{tail} → {head}' for tail, head in witness['arcs'])} (size {witness['size']})"],
            *([["  no longer ⋆-frozen", names(witness["former"])]] if witness["former"] else []),
        ]
        heading = f"{rank}. In the tree of {names([leaf['variable']])}: ρ = {weight(leaf['weight'])}"
        blocks.append(f"{heading}, cause: {leaf['cause']}\n{table(rows)}")
    return "\n\n".join(blocks)


def _digamma(run: Run) -> str:
    if run.start_digamma is not None:
        return short(run.start_digamma)
    bound = attempt(2, lambda: galton_watson_bound(run.instance, run.parameters))
    return "over budget" + ("" if bound is None else f"; the Galton–Watson bound on it is {short(bound)}")
