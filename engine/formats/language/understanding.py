"""How each statement of a text was read, for showing to its writer."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from engine.formats.language.declaring.declarations import Declaration
from engine.formats.language.declaring.stray_words import without
from engine.formats.language.doubts import NEVER_TRUE, Doubt, Edit, Fix
from engine.formats.language.tokens import spell_name
from engine.formats.readers.text_reader import Stated, TextReader
from engine.formats.writers.text_writer import constraint_text, domain_text
from engine.model.instance import Instance
from engine.numbers import plural, short

_LONGEST = 400
_NAMES_SHOWN = 12
_REST_OF_LINE = re.compile(r"[^\S\n]*+(?:[\n#]|\Z)")


class Statement(NamedTuple):
    """`reading` is the statement in full, and `measure` its size. A `remark` points out what is legal but odd.

    `fix` takes out what the remark is about, where that is a simple edit.
    """

    line: int
    reading: str
    measure: str
    remark: str = ""
    fix: Fix | None = None


class Understanding(NamedTuple):
    """The instance's warnings hold the first few `doubts`, each of which comes with its line."""

    instance: Instance
    statements: tuple[Statement, ...]
    doubts: tuple[tuple[int, Doubt], ...]


def understand(text: str) -> Understanding:
    r"""Read the text form, and say how.

    >>> understand("bool p q r\np or q and r").statements[1][:3]
    (2, 'p or (q and r)', 'forbids 3 of 8 rows')
    """
    reader = TextReader(text, keep=True)
    instance = reader.read()
    breaks = [at for at, letter in enumerate(text) if letter == "\n"]
    times = Counter(token.text for one in reader.declarations for token in one.names)
    found = [_declaration(reader, instance, one, times) for one in reader.declarations]
    found += [_stated(reader, instance, one) for one in reader.stated]
    # Until here, `line` has held a place in the text.
    statements = (
        one._replace(line=bisect_right(breaks, one.line - 1) + 1, reading=_clipped(one.reading))
        for one in sorted(found, key=lambda one: one.line)
    )
    # A statement's remark already says that it is never true.
    doubts = ((bisect_right(breaks, one.start - 1) + 1, one) for one in reader.doubts if one.kind != NEVER_TRUE)
    return Understanding(instance, tuple(statements), tuple(doubts))


def _declaration(reader: TextReader, instance: Instance, declaration: Declaration, times: Counter[str]) -> Statement:
    start, text = declaration.start, reader.source.text
    if domain := reader.variables.naming.get(declaration):
        reading = f"{spell_name(declaration.names[0].text)} = {domain_text(domain.values)}"
        return Statement(start, reading, f"a domain of {plural(domain.size, 'value')}")
    names = [token.text for token in declaration.names]
    domains = {instance.variables[reader.builder.index[name]].domain for name in names}
    if len(domains) > 1:
        return Statement(start, _listing(names), plural(len(names), "variable"))
    (values,) = domains
    measure = f"{plural(len(names), 'variable')}, {plural(len(values), 'value')}{' each' * (len(names) > 1)}"
    statement = Statement(start, f"{_listing(names)} in {domain_text(values)}", measure)
    idle = [token for token in declaration.names if not instance.incident[reader.builder.index[token.text]]]
    if not idle or not instance.constraints:
        return statement
    unused, one = _listing([token.text for token in idle]), len(idle) == 1
    factor = f"{'it multiplies' if one else 'each multiplies'} the count by {len(values):,}"
    label, fix = f"Without {unused}", None
    # A name out of a range, or one that has its domain on another line, takes more than a deletion.
    if all(times[token.text] == 1 and text[token.start : token.stop].strip("`") == token.text for token in idle):
        if len(idle) == len(names):
            fix = _deletion(text, start, declaration.stop, label) if declaration.values else None
        elif len(idle) <= _NAMES_SHOWN and not re.search(
            r"(?i)\band\b|[&=]", text[start : declaration.names[-1].start]
        ):
            fix = without(text, declaration, idle, label)
    return statement._replace(remark=f"{unused} {'is' if one else 'are'} in no constraint, so {factor}.", fix=fix)


def _stated(reader: TextReader, instance: Instance, stated: Stated) -> Statement:
    text = reader.source.text
    if stated.constraint is None:
        return Statement(stated.start, " ".join(text[stated.start : stated.stop].split()), "a setting")
    constraint = instance.constraints[stated.constraint]
    if stated.tokens:
        reading = reader.expressions.spelt_out(reader.source, stated.tokens)
    else:
        reading = constraint_text(instance, constraint, limit=_LONGEST)
    if constraint.name != f"c{stated.constraint + 1}":
        reading = f"{spell_name(constraint.name)}: {reading}"
    rows, forbidden = constraint.whole.rows, constraint.whole.violating
    statement = Statement(stated.start, reading, f"forbids {short(forbidden)} of {plural(rows, 'row')}")
    if 0 < forbidden < rows:
        return statement
    remark = "Never true: it leaves no solution." if forbidden else "Always true: it changes nothing."
    label = f"It is {'never' if forbidden else 'always'} true"
    return statement._replace(remark=remark, fix=_deletion(text, stated.start, stated.stop, label))


def _deletion(text: str, start: int, stop: int, label: str) -> Fix | None:
    """The fix that deletes a statement, if it has its line to itself."""
    if text[text.rfind("\n", 0, start) + 1 : start].strip() or not _REST_OF_LINE.match(text, stop):
        return None
    return Fix(label, "", (Edit(start, stop + text.startswith("\n", stop)),))


def _listing(names: Sequence[str]) -> str:
    if len(names) <= _NAMES_SHOWN:
        return ", ".join(map(spell_name, names))
    return f"{_listing(names[: _NAMES_SHOWN - 2])}, …, {spell_name(names[-1])}"


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"
