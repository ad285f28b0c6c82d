"""The error for a word that is no variable, with the likeliest cause."""

import re
from collections.abc import Container
from contextlib import suppress
from itertools import chain, pairwise

from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.doubts import Edit, Fix, fixable, quoted
from engine.formats.language.spellings import CONTEXTUAL_WORDS, KIND, WORD
from engine.formats.language.tokens import (
    ITEM_LABEL,
    NO_LOOPS,
    Token,
    Tokens,
    is_plain,
    keyword,
    spell_name,
    spell_value,
)
from engine.formats.messages import closest, shown

_IN_SYMBOLS = "Write a constraint in symbols, like x mod 2 = 0, all_different(x, y, z), or exactly_one(p, q, r)."
_HINTS = {
    **dict.fromkeys(("for", "forall", "exists", "foreach"), NO_LOOPS),
    **dict.fromkeys(("solve", "find", "count", "maximize", "minimize"), "Leave it out: the app counts all solutions."),
    **dict.fromkeys(
        ["is", "are", "must", "cannot", "neither", "either", "both", "exactly", "at", "equals", "unless"], _IN_SYMBOLS
    ),
    **dict.fromkeys(("all", "distinct", "different", "divisible", "prime"), _IN_SYMBOLS),
}
_FORMULA_MARKS = ("or", "and", "xor", "not", "!", "->", "<->", "==", "!=", "<", "<=", ">", ">=")
_CONSTRAINS = re.compile(r"[∧∨¬→↔⇒⇔⊕≠≤≥<>&|~!+=]|\b(?:or|and|not|v|xor|implies|iff)\b", re.IGNORECASE)
_LARGER_NUMBER = re.compile(r"[=<>≤≥≠+.] *+(?:[2-9]|[1-9][0-9])")
_LONGEST_SEARCHED = 20_000
_AT_MOST = "|".join(re.escape(spelling) for spelling, kind in KIND.items() if kind == "<=")
_BOUND = rf" *+(?:{_AT_MOST}|(<)) *+"
_NUMBER, _LISTED = "(-?[0-9]{1,9})", rf"({WORD}(?:, *+{WORD})*+)"
_BOUNDED = re.compile(rf"(?:^|(?<=[,;])) *+{_NUMBER}{_BOUND}{_LISTED}{_BOUND}{_NUMBER} *+(?=[,;#]|$)", re.MULTILINE)


def unknown_variable(source: Tokens, token: Token, builder: Builder, sets: Container[str] = ()) -> InputError:
    text, base = token.text, token.text.rstrip("'\u0304\u0305")
    hint, fixes = _HINTS.get(keyword(token), ""), []
    if base != text and base in builder.index:
        mark = "prime" if text.endswith("'") else "bar"
        fixes = [_replacing('For "not"', token, f"¬{spell_name(base)}")]
        hint = f'A {mark} could mean "not", or be part of a name. Write {fixes[0].result}, or declare {text}.'
    elif source.text.startswith("[", token.stop) or _has_letter_index(text, builder):
        hint = NO_LOOPS
    elif text in sets:
        hint = 'It names a domain, so it can stand only after "in".'
    elif bounds := _bounds_as_declarations(source, token, builder):
        hint = f"Bounds do not declare it. Write {bounds[0].text}."
        fixes = [Fix("To declare it", bounds[0].text, bounds)]
    elif len(set(text)) > 1 and len(text) < 10 and all(letter in builder.index for letter in text):
        digits = " + ".join(
            f"{10**place}*" * (place > 0) + letter for place, letter in reversed(list(enumerate(text[::-1])))
        )
        fixes = [_replacing("For a product", token, "*".join(text)), _replacing("For digits", token, f"({digits})")]
        hint = f"For a product, write {fixes[0].result}. For the number with these digits, write {fixes[1].result}."
    elif not hint:
        hint, fixes = _misspelt_or_undeclared(source, token, builder)
    return fixable(source.error(token, f"There is no variable {shown(text)}.", hint), fixes)


def _bounds_as_declarations(source: Tokens, token: Token, builder: Builder) -> tuple[Edit, ...]:
    """If `token` is the x of 0 <= x < 5: the edits that declare it, and the other names that are only bounded."""
    edits, declared = [], set(builder.index)
    start = source.line_start(token.start)
    for bounded in () if source.lone else _BOUNDED.finditer(source.text, start, start + _LONGEST_SEARCHED):
        low, above, names, below, high = bounded.groups()
        if declared.isdisjoint(listed := re.findall(WORD, names)):
            declared.update(listed)
            declaration = f"{names} in {int(low) + bool(above)}..{int(high) - bool(below)}"
            edits.append(Edit(bounded.start(1), bounded.end(5), declaration))
    return tuple(edits) if edits and edits[0].start <= token.start < edits[0].stop else ()


def _misspelt_or_undeclared(source: Tokens, token: Token, builder: Builder) -> tuple[str, list[Fix]]:
    text, fixes = token.text, []
    close = closest(text, chain(builder.words, builder.index, ("and", "or", "not", "xor", "implies")))
    close = {"T": "true", "F": "false"}.get(text, close)
    if isinstance(close, str):
        spelling = spell_name if close in builder.index else spell_value if close in builder.words else str
        fixes.append(_replacing("If it is misspelt", token, spelling(close)))
    if not builder.variables and not source.lone and (advised := _declaring_all(source, token)):
        return advised
    declaration, end = f"{spell_name(text)} in {{0, 1}}", len(source.text)
    if not source.lone:
        added = "\n" * (not source.text.endswith("\n")) + f"{declaration}\n"
        fixes.append(Fix("To declare it", declaration, (Edit(end, end, added),)))
    declare = f"declare it: {declaration}." if len(text) <= 40 else "declare it."
    return f"Did you mean {shown(close)}? If not, {declare}" if close else f"To use it, {declare}", fixes


def _declaring_all(source: Tokens, token: Token) -> tuple[str, list[Fix]] | None:
    """Advice for a short text in which nothing was read as a declaration."""
    text = source.text
    if len(text) > _LONGEST_SEARCHED:
        return None
    start, stop = source.line_start(token.start), source.line_end(token.start)
    domain = "0..9" if _LARGER_NUMBER.search(text) else "{0, 1}"
    later = set(re.findall(WORD, text[stop:]))
    listed = [word for word in dict.fromkeys(re.findall(WORD, text[start:stop])) if word in later and is_plain(word)]
    if len(listed) > 1 and not _CONSTRAINS.search(text, start, stop):
        declaration = f"{', '.join(listed)} in {domain}"
        # A click must not wipe out values that the writer gave.
        bare = not re.search(r"[{\[]|\b[0-9]", text[start:stop])
        fixes = [Fix("To declare them", declaration, (Edit(start, stop, declaration),))] * bare
        return f"If this line declares variables, write it like {quoted(declaration)}.", fixes
    if len(names := _all_names(source)) < 2:
        return None
    declaration = f"{', '.join(names)} in {domain}"
    fixes = [Fix("To declare them all", declaration, (Edit(0, 0, f"{declaration}\n"),))]
    return f"Declare the variables first, each with its values, like {quoted(declaration)}.", fixes


def _all_names(source: Tokens) -> list[str]:
    """The names in a text of formulas that declares nothing."""
    names: dict[str, None] = {}
    with suppress(InputError):
        cursor = Tokens(source.text)
        while cursor.next_statement():
            if label := ITEM_LABEL.match(cursor.text, cursor.current.start):
                cursor.seek(label.end())
            tokens = cursor.rest()
            prose = any(map(all, pairwise(map(_is_name, tokens))))
            if prose or not any(token.kind in _FORMULA_MARKS or token.text == "v" for token in tokens):
                continue
            for token, after in pairwise(tokens):
                if _is_name(token) and after.kind not in ("(", ":"):
                    names[spell_name(token.text.rstrip("'"))] = None
    return list(names)


def _is_name(token: Token) -> bool:
    return token.kind == "word" and token.text not in CONTEXTUAL_WORDS


def _has_letter_index(text: str, builder: Builder) -> bool:
    stem = re.fullmatch(r"(.+?)_\{?[ijkn]\}?", text)
    return stem is not None and any(f"{stem[1]}{one}" in builder.index for one in ("1", "_1", "_{1}", "[1]"))


def _replacing(label: str, token: Token, text: str) -> Fix:
    return Fix(label, text, (Edit(token.start, token.stop, text),))
