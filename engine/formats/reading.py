"""Tells a file's format from its content, and hands it to that format's reader.

To add a format, name it in `names.py`, and detect it in `_declared_format`. A reader of constraints goes in `readers/`
and in `_CONSTRAINTS`; a reader of graphs goes in `graphs/` and in `_NAMED_GRAPHS`. Describe it in `docs/formats.md`.
"""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from engine.errors import InputError
from engine.formats.graphs.choice import ROW_READERS, only_reading, other_readings, readings, table_fault
from engine.formats.graphs.dot import read_dot
from engine.formats.graphs.graph import Graph
from engine.formats.graphs.graphml import read_graphml
from engine.formats.graphs.numbered import read_graph, read_hypergraph
from engine.formats.limits import MAX_BYTES, MAX_NAME
from engine.formats.messages import did_you_mean, shown, with_hints
from engine.formats.names import FORMATS, AmbiguousFormat
from engine.formats.readers.cnf_reader import read_cnf
from engine.formats.readers.decoding import decode
from engine.formats.readers.foreign import foreign_text, foreign_xml
from engine.formats.readers.json_reader import from_document
from engine.formats.readers.strict_json import parse_json
from engine.formats.readers.text_reader import read_text
from engine.formats.readers.xml_tree import parse_xml
from engine.formats.xcsp.reader import read_xcsp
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
# The braces after an edge that networkx wrote are no set.
_DECLARATION = re.compile(r"(?i)(?:\bin|[∈:=])\s*+(?:\[|\{(?!\}|'\w++':)|-?[0-9]++\s*+\.\.)|\bbool(?:ean)?s?\b")
_FORMULA = re.compile(r"[∧∨¬⊃≠≤≥]|[!<>]=|\\(?:land|lor|neg|in)\b|[\w')] (?:or|implies|[=<>&|+^]) [\w(~!]")
# Commas in a text with a mistake must not make it a CSV file of edges.
_NO_GRAPH = re.compile(
    r"\A\s*+(?:(?:\w++ )?var(?:iable)?s? *+:|(?:var(?:iable)?s?|let) \w++,)"
    r"|^[^#%\n]*?(?:[∧∨¬]|\w ?(?:[!<>]=|[≠≤≥]) ?[-\w]|\w [<>] -?[0-9]|(?:\bnot |all_?diff\w*+|_equal|_one)\()",
    re.MULTILINE | re.IGNORECASE,
)
_NUMBERED_LIST = re.compile(r"\s*+[0-9]++ *+: *+[{\[]")
_DIMACS_LINE = re.compile(r"^[^\S\n]*+(?:(e)[^\S\n]++[0-9]|(?:-?[0-9]++[^\S\n]++)++0[^\S\n]*+$)", re.MULTILINE)
_XML = re.compile(r"\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+)*+<(?:!DOCTYPE\s++)?(?:\w++:)?([A-Za-z_][\w.-]*+)", re.S | re.I)
_DOT = re.compile(
    r'(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:(?!in\b)[\w.]++|"[^"]*+")?'
    r"(?:\s++|//[^\n]*+|/\*.*?\*/)*+\{",
    re.DOTALL | re.IGNORECASE,
)
_PACKED = re.compile(r"\.(?:gz|xz|lzma)$", re.IGNORECASE)
_CONSTRAINTS: dict[str, Callable[[str], Instance]] = {
    "text": read_text,
    "json": lambda text: from_document(parse_json(text)),
    "cnf": read_cnf,
    "xcsp3": lambda text: read_xcsp(parse_xml(text)),
}
_NAMED_GRAPHS: dict[str, Callable[[str], Graph]] = {
    **ROW_READERS,
    "dot": read_dot,
    "graphml": lambda text: read_graphml(parse_xml(text)),
}
_NAME_IT = "If it is a graph, choose its format (--format) to see what is wrong."


def read_instance(
    data: bytes | str, filename: str = "", *, colours: int | None = None, format: str | None = None
) -> Instance:
    r"""The instance in `data`. Its content tells the format, unless `format` gives one of `FORMATS`.

    `colours` is the number of colours for a graph or a hypergraph. `filename` names an instance that has no name.

    >>> instance = read_instance("p cnf 3 1\n1 -2 0\n", "small.cnf")
    >>> instance.name, instance.sizes, instance.width
    ('small', (2, 2, 2), 2)
    """
    if format is not None and format not in FORMATS:
        hint = f"{did_you_mean(format, FORMATS)} The formats are {', '.join(FORMATS)}."
        raise InputError(f"There is no format {shown(format)}.", hint=hint.strip())
    text, warnings = decode(data)
    if fenced := _FENCED.fullmatch(text):  # pasted from Markdown; the line numbers are kept
        text = fenced[1] + fenced[2]
    if not text.strip():
        raise InputError("There is nothing to read: the input is empty.")
    file = PureWindowsPath(_PACKED.sub("", filename))
    try:
        instance = _read_as(format, text, colours) if format else _read_any(text, colours, file.suffix.lower())
    except InputError as error:
        if not warnings or isinstance(error, AmbiguousFormat):
            raise
        # A wrongly guessed encoding may be the real cause.
        raise with_hints(error, *warnings) from None
    stem = "".join(filter(str.isprintable, file.stem))[:MAX_NAME]
    return replace(instance, name=instance.name or stem, warnings=(*warnings, *instance.warnings))


def load_instance(path: str | os.PathLike[str], *, colours: int | None = None, format: str | None = None) -> Instance:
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
    return read_instance(data, file.name, colours=colours, format=format)


def _read_as(format: str, text: str, colours: int | None) -> Instance:
    if format in _NAMED_GRAPHS:
        return _NAMED_GRAPHS[format](text).colouring(colours)
    if format not in _CONSTRAINTS:
        return (read_graph if format == "col" else read_hypergraph)(text, colours)
    instance = _CONSTRAINTS[format](text)
    if colours is None:
        return instance
    ignored = "The number of colours is ignored: it applies only to graphs and hypergraphs."
    return replace(instance, warnings=(*instance.warnings, ignored))


def _read_any(text: str, colours: int | None, suffix: str) -> Instance:
    if declared := _declared_format(text):
        return _read_as(declared, text, colours)
    first = _FIRST_LINE.search(text)
    numbers = bool(first and _NUMBERS_ONLY.fullmatch(first[1]))
    # What hMETIS, JSON or the text form can read stays theirs, so that a stored file keeps its count.
    format = "hmetis" if numbers else "json" if first and first[1][0] in "{[" else "text"
    try:
        instance = _read_as(format, text, colours)
    except InputError as error:
        if foreign := foreign_text(text) if format != "json" else None:
            raise foreign from None
        written_out = _DECLARATION.search(text) or _NO_GRAPH.search(text)
        if (numbers or _NUMBERED_LIST.match(text) or not written_out) and (found := readings(text)):
            return only_reading(found).colouring(colours)
        raise _explained(error, text, format) from None
    # To the text form, 0;1;1 is three constant constraints.
    if format == "text" and not instance.variables and (found := readings(text)):
        return only_reading(found).colouring(colours)
    # A file's ending never changes how it is read. This one only vouches that hMETIS is meant.
    if numbers and suffix != ".hgr":
        return replace(instance, warnings=(*other_readings(text, instance), *instance.warnings))
    return instance


def _declared_format(text: str) -> str | None:
    """The format that a root element or a header names."""
    if root := _XML.match(text):
        tag = root[1].lower()
        if tag == "instance" and not re.search(r"<presentation\b", text):
            return "xcsp3"
        if tag == "graphml":
            return tag
        raise foreign_xml(root[1])
    if _DOT.match(text):
        return "dot"
    first, header = _FIRST_LINE.search(text), _HEADER.search(text)
    if not header or (first and first[1][0] in "{["):
        return None
    kind = header[1].lower()
    if kind == "cnf" or kind in _GRAPHS:
        return "cnf" if kind == "cnf" else "col"
    if foreign := foreign_text(text):
        raise foreign
    if readings(text):  # an edge from a vertex called p, with a weight
        return None
    line = text.count("\n", 0, header.start()) + 1
    raise InputError(f"The DIMACS format {shown(kind)} is not supported.", line=line, hint='Use "cnf" or "edge".')


def _explained(error: InputError, text: str, format: str) -> InputError:
    """The text form is the last resort, so its error also has to serve text that was meant as something else."""
    if format == "hmetis":
        return with_hints(error, "It fits no edge list, matrix or METIS graph either.", _NAME_IT)
    if format == "json" or _DECLARATION.search(text) or _FORMULA.search(text):
        return error
    if stray := _DIMACS_LINE.search(text):
        header = "p edge VERTICES EDGES" if stray[1] else "p cnf VARIABLES CLAUSES"
        return InputError("This looks like DIMACS with no header.", hint=f'Start it with "{header}".')
    known = "An instance is JSON, DIMACS, XCSP3, a graph, or text that declares variables."
    return with_hints(fault, known) if (fault := table_fault(text)) else with_hints(error, known, _NAME_IT)
