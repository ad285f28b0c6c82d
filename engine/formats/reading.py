"""Tells a file's format from its content, and hands it to that format's reader."""

import os
import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from engine.errors import InputError
from engine.formats.limits import MAX_BYTES, MAX_NAME
from engine.formats.messages import shown, with_hints
from engine.formats.readers.cnf_reader import read_cnf
from engine.formats.readers.decoding import decode
from engine.formats.readers.graph_reader import read_graph, read_hypergraph
from engine.formats.readers.json_reader import from_document
from engine.formats.readers.strict_json import parse_json
from engine.formats.readers.text_reader import read_text
from engine.model.instance import Instance

_GRAPHS = ("edge", "edges", "col")
# "p or 1" and "p in 1..3" are lines of the text form, not headers.
_HEADER = re.compile(
    r"^[^\S\n]*+p[^\S\n]++(?!(?:in|or|and|xor|mod|div|iff|implies)\b)([a-z]++\+?)(?:[^\S\n]++[-0-9]|(?<=cnf)\s*?$)",
    re.MULTILINE | re.IGNORECASE,
)
_FIRST_LINE = re.compile(r"^[^\S\n]*+(?!//)([^\s%#].*)", re.MULTILINE)
_FENCED = re.compile(r"(\s*+)```\w*+[^\S\n]*+(\n.*\n)```\s*+", re.DOTALL)
_NUMBERS_ONLY = re.compile(r"(?:-?[0-9]++\s*+)++")
_DECLARATION = re.compile(r"(?:\bin|[∈:=])\s*+(?:[{[]|-?[0-9]++\s*+\.\.)|\bbool", re.IGNORECASE)
_DIMACS_LINE = re.compile(r"^[^\S\n]*+(?:(e)[^\S\n]++[0-9]|(?:-?[0-9]++[^\S\n]++)++0[^\S\n]*+$)", re.MULTILINE)


def read_instance(data: bytes | str, filename: str = "", *, colours: int | None = None) -> Instance:
    r"""The instance in `data`, whatever its format. `filename` only names an instance that has no name of its own.

    `colours` is the number of colours for a graph or a hypergraph.

    >>> instance = read_instance("p cnf 3 1\n1 -2 0\n", "small.cnf")
    >>> instance.name, instance.sizes, instance.width
    ('small', (2, 2, 2), 2)
    """
    text, warnings = decode(data)
    if fenced := _FENCED.fullmatch(text):  # pasted from Markdown; the line numbers are kept
        text = fenced[1] + fenced[2]
    try:
        instance = _read_any(text, colours)
    except InputError as error:
        # A wrongly guessed encoding may be the real cause.
        raise with_hints(error, *warnings) from None
    stem = "".join(filter(str.isprintable, PureWindowsPath(filename).stem))[:MAX_NAME]
    return replace(instance, name=instance.name or stem, warnings=(*warnings, *instance.warnings))


def load_instance(path: str | os.PathLike[str], *, colours: int | None = None) -> Instance:
    """The instance in the file at `path`."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file} is a folder, not a file.")
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {file}.", hint="Check the path.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {file}: {getattr(error, 'strerror', None) or error}.") from None
    return read_instance(data, file.name, colours=colours)


def _read_any(text: str, colours: int | None) -> Instance:
    if not text.strip():
        raise InputError("There is nothing to read: the input is empty.")
    first, header = _FIRST_LINE.search(text), _HEADER.search(text)
    kind = header[1].lower() if header else ""
    if first and first[1][0] in "{[":
        instance = from_document(parse_json(text))
    elif kind == "cnf":
        instance = read_cnf(text)
    elif kind in _GRAPHS:
        return read_graph(text, colours)
    elif header:
        line = text.count("\n", 0, header.start()) + 1
        raise InputError(f"The DIMACS format {shown(kind)} is not supported.", line=line, hint='Use "cnf" or "edge".')
    elif first and _NUMBERS_ONLY.fullmatch(first[1]):
        return read_hypergraph(text, colours)
    else:
        instance = _read_text_form(text)
    if colours is None:
        return instance
    ignored = "The number of colours is ignored: it applies only to graphs and hypergraphs."
    return replace(instance, warnings=(*instance.warnings, ignored))


def _read_text_form(text: str) -> Instance:
    """The text form is the last resort, so its error also has to serve text that was meant as something else."""
    try:
        return read_text(text)
    except InputError as error:
        if _DECLARATION.search(text):
            raise
        if stray := _DIMACS_LINE.search(text):
            header = "p edge VERTICES EDGES" if stray[1] else "p cnf VARIABLES CLAUSES"
            raise InputError("This looks like DIMACS with no header.", hint=f'Start it with "{header}".') from None
        raise with_hints(error, "An instance is JSON, DIMACS, hMETIS, or text that declares variables.") from None
