"""What the reader has to say about a text that could mean two things, and the edits that would settle it."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.errors import InputError

NEVER_TRUE = "never"
_QUOTED_LENGTH = 90


class Edit(NamedTuple):
    """Put `text` in the place of the characters from `start` up to `stop`."""

    start: int
    stop: int
    text: str = ""


class Fix(NamedTuple):
    """One way to settle a doubt. `label` says what it means, and `result` is what would then stand there."""

    label: str
    result: str
    edits: tuple[Edit, ...]


class Doubt(NamedTuple):
    """A warning about the text at `start`. Doubts of one `kind` have the same cause."""

    kind: str
    start: int
    cause: str
    fixes: tuple[Fix, ...] = ()

    @property
    def message(self) -> str:
        return f"{self.cause} {advice(self.fixes)}".strip()


class FixableError(InputError):
    """A refusal that an edit would mend."""

    fixes: tuple[Fix, ...] = ()


def fixable(error: InputError, fixes: Iterable[Fix], hint: str | None = None) -> FixableError:
    mended = FixableError(error.cause, line=error.line, column=error.column, hint=error.hint if hint is None else hint)
    mended.fixes = tuple(fixes)
    return mended


def edited(text: str, edits: Iterable[Edit], start: int = 0, stop: int | None = None) -> str:
    """`text[start:stop]` after the edits. One that overlaps an earlier one is left out.

    >>> edited("a or b = 0", [Edit(0, 0, "("), Edit(6, 6, ")")])
    '(a or b) = 0'
    """
    pieces = []
    for edit in sorted(edits, key=lambda edit: edit[:2]):
        if edit.start >= start:
            pieces += [text[start : edit.start], edit.text]
            start = edit.stop
    return "".join(pieces) + text[start:stop]


def fix(label: str, text: str, start: int, stop: int, edits: Iterable[Edit]) -> Fix:
    """The fix that makes these edits to the statement `text[start:stop]`."""
    listed = tuple(edits)
    return Fix(label, edited(text, listed, start, stop).strip(), listed)


def bracketing(start: int, stop: int) -> list[Edit]:
    return [Edit(start, start, "("), Edit(stop, stop, ")")]


def quoted(code: str) -> str:
    """A piece of the text form inside a message, on one line, with its middle left out if it is long."""
    half = _QUOTED_LENGTH // 2
    line = " ".join(code.split())
    line = line if len(line) <= _QUOTED_LENGTH else f"{line[:half]} … {line[-half:]}"
    return '"' + "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line) + '"'


def advice(fixes: Iterable[Fix]) -> str:
    """How to write each reading."""
    return " ".join(f"{label}, {f'write {quoted(result)}' if result else 'delete it'}." for label, result, _ in fixes)


def doubt(kind: str, start: int, cause: str, *fixes: Fix) -> Doubt:
    return Doubt(kind, start, cause, fixes)
