"""Lines of whole numbers, as DIMACS and hMETIS files have them."""

import io
import re
from collections.abc import Iterator

from engine.budget import tick
from engine.errors import InputError
from engine.formats.limits import READING
from engine.formats.messages import shown

_WORD = re.compile(r"\S+")
_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")
_NUMBERS = re.compile(r"\s*+(?:[+-]?[0-9]{1,18}+(?:\s++|$))*+")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    for number, line in enumerate(io.StringIO(text), 1):
        tick(READING)
        if not line.isspace():
            yield number, line


def integers(line: str, number: int, start: int = 0) -> list[int]:
    """The numbers on line `number`, from the character `start` on."""
    if not _NUMBERS.fullmatch(line, start):
        word = next(word for word in _WORD.finditer(line, start) if not _NUMBER.fullmatch(word[0]))
        cause = f"Expected a whole number of at most 18 digits, but found {shown(word[0])}."
        raise InputError(cause, line=number, column=word.start() + 1)
    return list(map(int, line[start:].split()))


def column_of(value: int, line: str) -> int | None:
    """Where `value` first stands on the line."""
    found = (word for word in re.finditer(r"[+-]?[0-9]{1,18}", line) if int(word[0]) == value)
    return next((word.start() + 1 for word in found), None)


def header_counts(line: str, number: int, shape: str) -> tuple[int, int]:
    """The two counts of a header such as `p cnf 3 2`."""
    words = line.split()
    if len(words) != 4 or not all(_NUMBER.fullmatch(word) and int(word) >= 0 for word in words[2:]):
        raise InputError(f"The header {shown(line.strip())} is malformed.", line=number, hint=f'Write "{shape}".')
    return int(words[2]), int(words[3])
