"""Declarations of variables in the text form, and the lists of values that tables share with them."""

import re
from collections.abc import Iterator, Sequence

from engine.budget import tick
from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.tokens import BOOLEAN_WORDS, CLOSER, NAMES, VARIABLE_WORDS, Token, Tokens
from engine.formats.limits import MAX_DOMAIN, MAX_NAME, MAX_VARIABLES, READING, check_limit
from engine.formats.messages import shown
from engine.model.instance import Value

_NUMBERED = re.compile(r"(.*?)(0|[1-9][0-9]{0,8})")
_EXAMPLE = "Declare variables like this: a, b in {0, 1}, or x in 1..3."
_CONNECTIVES = ("or", "and", "xor", "->", "<->")


def keyword(token: Token) -> str:
    """The token in lower case if it is a bare word, or else nothing."""
    return token.text.lower() if token.kind == "word" else ""


def read_value(source: Tokens) -> Value:
    """A whole number, text with or without quotes, true or false."""
    if source.current.kind in ("word", "string"):
        return source.take().text
    if source.current.kind in ("true", "false"):
        return int(source.take().kind == "true")
    sign = -1 if source.current.kind == "-" else 1
    source.skip("-", "+")
    return sign * source.whole_number(source.expect(("number",), "a value", 'Put unusual text in "quotes".'))


def items(source: Tokens, what: str) -> Iterator[Token]:
    """Stop at each item of a bracketed list, for the caller to read it."""
    closer = CLOSER[source.expect(tuple(CLOSER), f"{what} in brackets").kind]
    while not source.skip(closer):
        tick(READING)
        yield source.current
        if source.current.kind != closer:
            source.expect((",",), f'"," or "{closer}"')


def read_declaration(source: Tokens, builder: Builder) -> bool:
    """Read the statement if it is a declaration. If it is not, the cursor is left anywhere inside it."""
    first = source.take()
    word = keyword(first) if source.current.kind in NAMES else ""
    if word in BOOLEAN_WORDS:
        _declare(source, builder, _names(source), [(0, 1)])
    else:
        if word not in VARIABLE_WORDS:
            source.seek(first.start)
        if source.current.kind not in NAMES or not _declaration(source, builder, certain=word in VARIABLE_WORDS):
            return False
        while source.skip(","):
            _declaration(source, builder, certain=True)
    source.expect(("end",), "the end of the line", _EXAMPLE)
    return True


def _declaration(source: Tokens, builder: Builder, *, certain: bool) -> bool:
    start = source.current
    names = _names(source)
    # Commas and ranges of names occur only in declarations. Other words in a row may be a misspelt constraint.
    certain = certain or (
        len(names) > 1 and any(mark in source.text[start.stop : source.current.start] for mark in ",.…")
    )
    joint = source.take()
    if joint.kind != "in" and not (joint.kind in (":", "==") and _domain_follows(source, joint)):
        if certain:
            raise source.unexpected(joint, '"in" and a domain', _EXAMPLE)
        return False
    # "x in {1, 2} or y" starts like a declaration too.
    may_be_constraint = joint.kind == "in" and len(names) == 1 and not certain
    known = may_be_constraint and start.text in builder.index
    opening = source.current
    try:
        pieces = _domain(source)
    except InputError:
        if known:
            return False
        raise
    if may_be_constraint and source.current.kind in _CONNECTIVES:
        return False
    if known:
        hint = "To restrict it with a constraint, put the whole line in brackets."
        raise source.error(start, f"The variable {shown(start.text)} is declared twice.", hint)
    _declare(source, builder, names, pieces, opening)
    return True


def _domain_follows(source: Tokens, joint: Token) -> bool:
    """Whether "x:" or "x =" goes on with a domain, and not with an expression."""
    first = source.take()
    if first.kind == "-":
        source.take()
    follows = (
        first.kind in ("{", "[")
        or source.current.kind == ".."
        or (joint.kind == ":" and keyword(first) in BOOLEAN_WORDS and source.current.kind in ("end", ","))
    )
    source.seek(first.start)
    return follows


def _names(source: Tokens) -> list[Token]:
    names: list[Token] = []
    while not names or source.skip(",") or source.current.kind in NAMES:
        tick(READING)
        if names and source.skip(".."):  # x1, ..., x9
            source.skip(",")
            names += _name_range(source, names.pop())
        else:
            token = source.expect(NAMES, "a variable's name", "Put a keyword or an unusual name in `backticks`.")
            names += _name_range(source, token) if source.skip("..") else [token]
        check_limit(len(names), MAX_VARIABLES, "variables")
    return names


def _name_range(source: Tokens, first: Token) -> list[Token]:
    last = source.expect(NAMES, "the last name of the range", "Write it like x1..x9.")
    low, high = (_NUMBERED.fullmatch(token.text) if len(token.text) <= MAX_NAME else None for token in (first, last))
    if not low or not high or low[1] != high[1] or int(low[2]) > int(high[2]):
        raise source.error(first, "A range of names needs one prefix and rising numbers.", "Write it like x1..x9.")
    numbers = range(int(low[2]), int(high[2]) + 1)
    check_limit(len(numbers), MAX_VARIABLES, "variables")
    return [first._replace(text=f"{low[1]}{number}") for number in numbers]


def _domain(source: Tokens) -> list[Sequence[Value]]:
    """The values, with ranges not yet spelt out."""
    opening = source.current
    if keyword(opening) in BOOLEAN_WORDS:
        source.take()
        return [(0, 1)]
    if opening.kind not in ("{", "["):
        low = read_value(source) if opening.kind in ("number", "-") else None
        if low is None or source.current.kind != "..":
            raise source.unexpected(opening, "a domain", _EXAMPLE)
        return [_range(source, low)]
    source.refuse_interval(opening)
    pieces: list[Sequence[Value]] = []
    for token in items(source, "the values"):
        if token.kind == ".." and pieces:  # {1, 2, ..., 9}
            if len(pieces) > 1 and isinstance(last := pieces[-1][-1], int) and pieces[-2][-1] != last - 1:
                raise source.error(token, 'Only steps of 1 can be left out with "...".', "List the values.")
            pieces.append(_range(source, pieces[-1][-1])[1:] or pieces.pop())
        else:
            value = read_value(source)
            pieces.append(_range(source, value) if source.current.kind == ".." else (value,))
        check_limit(len(pieces), MAX_DOMAIN, "values in one domain")
    return pieces


def _range(source: Tokens, low: Value) -> range:
    dots = source.take()
    source.skip(",")
    high = read_value(source)
    if isinstance(low, str) or isinstance(high, str) or low > high:
        raise source.error(dots, "A range runs from a whole number up to another.", "Write it like 1..3.")
    return range(low, high + 1)


def _declare(
    source: Tokens, builder: Builder, names: list[Token], pieces: list[Sequence[Value]], opening: Token | None = None
) -> None:
    token = opening or names[0]
    try:
        check_limit(sum(map(len, pieces)), MAX_DOMAIN, "values in one domain")
        domain = builder.domain([value for piece in pieces for value in piece])
        for token in names:
            builder.add_variable(token.text, domain)
    except InputError as error:
        raise source.placed(error, token) from None
