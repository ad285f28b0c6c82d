"""The statements of the text form that are not declarations: settings, tables and lists of expressions."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.budget import tick
from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.checks.unknown import unknown_variable
from engine.formats.language.declaring.values import items, read_value
from engine.formats.language.spellings import HEADING_WORDS, PARAMETER_WORDS
from engine.formats.language.syntax import COMPARISONS
from engine.formats.language.tokens import CLOSER, NAMES, Token, Tokens, keyword
from engine.formats.language.vocabulary import Vocabulary
from engine.formats.limits import READING

PARAMETERS = ("alpha", "α", "L", "eta", "η")
_ORDERS = {"<", "<=", ">", ">="}
_RELATING = (*COMPARISONS, "in", "∉", "or", "and", "xor", "->", "<-", "<->", "≡", "≢", "nand", "nor", "divides", "∤")
_RELATING_WORDS = ("if", "v", "divides", "is")


def read_setting(source: Tokens, builder: Builder) -> bool:
    """Read the statement if it sets the name, the description or parameters. If not, the cursor is left anywhere."""
    first = source.take()
    word, after = keyword(first), source.current.kind
    assigns = after == "==" and first.text not in builder.index
    if word in HEADING_WORDS and (assigns or after in (":", "string")):
        return _heading(source, builder, word)
    if word in PARAMETER_WORDS and after in ("word", ":"):
        source.skip(":")
    elif word and assigns and first.text in PARAMETERS:
        source.seek(first.start)
    else:
        return False
    _parameters(source, builder)
    return True


def _heading(source: Tokens, builder: Builder, word: str) -> bool:
    may_be_constraint = source.skip(":", "==")
    text = source.take()
    if not may_be_constraint and source.current.kind != "end":
        raise source.unexpected(source.current, "the end of the line", f"Put the whole {word} inside the quotes.")
    if text.kind == "word" and text.text not in builder.index and source.current.kind != "(":
        raise source.error(text, f"The {word} must be in quotes.", f'Write it like this: {word} "Some words".')
    if text.kind != "string" or source.current.kind != "end":
        return False
    if word == "description":
        builder.set_description(text.text)
    else:
        builder.set_name(text.text)
    return True


def _parameters(source: Tokens, builder: Builder) -> None:
    example = "Write it like this: parameters alpha = 1/4, L = 2."
    while source.current.kind != "end":
        key = source.expect(("word",), "alpha, L or eta", example)
        source.expect(("==", ":"), '"="', example)
        first = last = source.expect(("number", "-", "string"), "a number", example)
        while source.current.kind in ("number", "/"):
            tick(READING)
            last = source.take()
        try:
            builder.set_parameter(key.text, first.text if first is last else source.text[first.start : last.stop])
        except InputError as error:
            raise source.placed(error, key) from None
        source.skip(",")


def read_table(source: Tokens, vocabulary: Vocabulary, name: str | None, forbids: bool) -> None:
    """From the bracket after "forbid" or "allow"."""
    builder, names = vocabulary.builder, []
    for _ in items(source, "the variables"):
        token = source.expect(NAMES, "a variable")
        if (variable := vocabulary.variable(token.text)) is None:
            raise unknown_variable(source, token, builder)
        names.append(variable)
    scope = builder.table_scope(names)
    source.skip("in", ":", "==")
    builder.add_table(name, scope, _rows(source, builder, scope), forbids)
    source.expect(("end",), "the end of the line", "Write a table like this: forbid (a, b) in {(0, 0), (1, 1)}.")


def _rows(source: Tokens, builder: Builder, scope: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    for first in items(source, "the rows, like {(0, 0), (1, 1)},"):
        if first.kind in CLOSER or len(scope) != 1:
            values = [read_value(source) for _ in items(source, "a row")]
        else:
            values = [read_value(source)]
        try:
            row = builder.row(scope, values)
        except InputError as error:
            raise source.placed(error, first) from None
        yield row


def split_at_commas(tokens: list[Token]) -> list[list[Token]]:
    """The constraints of `x < y, y < z`, each with an end. `x, y != 1` and `1 <= x, y <= 3` stay whole, and fail."""
    pieces, start, depth = [], 0, 0
    for at, token in enumerate(tokens):
        if token.kind in CLOSER:
            depth += 1
        elif token.kind in (")", "}", "]"):
            depth -= 1
        elif token.kind == "," and not depth and keyword(tokens[at + 1]) not in ("then", "else"):
            if tokens[at - 1].kind == tokens[at + 1].kind == "number" and len(tokens[at + 1].text) == 3:  # 1,000
                return [tokens]
            pieces.append([*tokens[start:at], token._replace(kind="end")])
            start = at + 1
    if not pieces:
        return [tokens]
    pieces.append(tokens[start:])
    if all(map(_stands_alone, pieces)) and not any(_share_bounds(*pair) for pair in pairwise(pieces)):
        return pieces
    return [tokens]


def _stands_alone(piece: Sequence[Token]) -> bool:
    return any(
        token.kind in _RELATING or keyword(token) in _RELATING_WORDS or (token.kind == "word" and after.kind == "(")
        for token, after in pairwise(piece)
    )


def _share_bounds(one: Sequence[Token], other: Sequence[Token]) -> bool:
    """Whether `one` ends like "1 <= x", and `other` starts like "y <= 3"."""
    lows, highs = ([at for at, token in enumerate(piece) if token.kind in _RELATING] for piece in (one, other))
    if not lows or not highs or one[lows[-1] - 1].kind != "number" or other[0].kind not in NAMES:
        return False
    opens = one[lows[-1] + 1].kind in NAMES and (lows == [1] or lows[-1] == len(one) - 3)
    low, high = one[lows[-1]].kind, other[highs[0]].kind
    return opens and {low, high} <= _ORDERS and low[0] == high[0]
