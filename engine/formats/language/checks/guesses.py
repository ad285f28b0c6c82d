"""Guesses at what a refused expression meant."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.formats.language.checks.suspicion import replacing, typed
from engine.formats.language.doubts import Edit, bracketing
from engine.formats.language.spellings import function_called
from engine.formats.language.syntax import COMPARISONS
from engine.formats.language.tokens import NAMES, Token, Tokens

COUNTING = "To count the true ones"
_TIGHT_MODULUS = re.compile(r"\(mod()[0-9]++\)")
_REMARK = re.compile(r"(?<=[\w)|]) ++((?:\.{3,}+ *+|… *+|(?<=  ))\(\w++\)|\([^()]*?(?:[^\W\d_]{4}|\w \w)[^()]*+\))\Z")
_LONGEST_REMARK = 200


def guesses(source: Tokens, tokens: Sequence[Token]) -> Iterator[tuple[str, list[Edit]]]:
    """Edits that might mend a refused expression, each with what it means. The caller tries them."""
    text, body = source.text, tokens[:-1]

    def swapped(new: str, *old: str) -> list[Edit]:
        return [replacing(token, f" {new} " * new.isalpha() or new) for token in body if token.text in old]

    compares = any(token.kind in COMPARISONS for token in body)
    if not compares and (either := swapped("or", "+")):
        yield 'If "+" means "or"', either + swapped("and", "*", "·", "⋅")
        yield COUNTING, [Edit(body[-1].stop, body[-1].stop, " = 1")]
    for connective in ("and", "xor"):
        yield f'For "{connective}"', swapped(connective, "^")
    if compares:
        yield "For a power", swapped("**", "^")
    yield 'For "at least"', swapped(">=", "=>")
    if not any(one.kind == "number" and other.kind == "/" for one, other in pairwise(body)):  # 1/2 is no 0
        yield "Multiply both sides, or to divide and round down", swapped("div", "/")
    yield "To negate the whole comparison", [replacing(token, "not ") for token in body if token.kind == "!"]
    yield "For equality", swapped("=", "≡")
    for token in body:
        if token.text in ("//", "%") and not source.lone:
            yield "If it starts a comment", [replacing(token, "#")]
    meaning, sign = ("For a product", " * ") if compares else ('For "and"', " and ")
    factors = (one for one, other in pairwise(body) if other.kind == "(" and one.stop == other.start)
    yield meaning, [Edit(one.stop, one.stop, sign) for one in factors if one.kind == ")" or _is_variable_like(one)]
    if (body[0].kind, body[-1].kind) == ("{", "}") and all(
        token.kind in (*NAMES, "!", "not", ",") for token in body[1:-1]
    ):
        yield "For a clause", [replacing(body[0], ""), *swapped("or", ","), replacing(body[-1], "")]
    separators = {token.kind for token in body[1::2]}
    if separators == {"!="} and len(body) > 3:
        call = [Edit(body[0].start, body[0].start, "all_different("), Edit(body[-1].stop, body[-1].stop, ")")]
        yield "If all differ", call + [Edit(one.stop, other.start, ", ") for one, other in pairwise(body[::2])]
        yield (
            "If only neighbours differ",
            [Edit(one.stop, one.stop, f" and {typed(text, one)}") for one in body[2:-1:2]],
        )
    yield "If the bar means “divides”", swapped("divides", "|", "∣")
    if modulus := _TIGHT_MODULUS.search(text, body[0].start, body[-1].stop):
        yield "For a congruence", [Edit(*modulus.span(1), " ")]
    elif remark := _REMARK.search(text, max(body[0].start, body[-1].stop - _LONGEST_REMARK), body[-1].stop):
        yield "If the end is a remark", [Edit(remark.start(1), remark.start(1), "# ")]
    yield from _shared_comparison(text, body)


def _is_variable_like(token: Token) -> bool:
    return token.kind == "word" and not function_called(token.text)


def _shared_comparison(text: str, body: Sequence[Token]) -> Iterator[tuple[str, list[Edit]]]:
    """x, y != 1; x != 1, 2; and 1 <= x, y <= 3"""
    places = [at for at, token in enumerate(body) if token.kind in COMPARISONS]
    if places == [1, len(body) - 2] and len(body) < 99 and {token.kind for token in body[3:-2:2]} == {","}:
        low, high = text[body[0].start : body[1].stop], text[body[-2].start : body[-1].stop]
        gaps = pairwise(body[2:-2:2])
        yield "To bound each variable", [Edit(one.stop, other.start, f" {high} and {low} ") for one, other in gaps]
    if len(places) != 1 or len(body) > 99 or len(body) < 5:
        return
    (at,) = places
    subjects, values = body[:at], body[at + 1 :]
    if at > 1 and all(token.kind in NAMES for token in subjects[::2]):
        joints = {token.kind for token in subjects[1::2]}
        if joints <= {",", "and"} or joints == {"or"}:
            test, word = text[body[at].start : body[-1].stop], "or" if joints == {"or"} else "and"
            gaps = pairwise(subjects[::2])
            yield "To compare each variable", [Edit(one.stop, other.start, f" {test} {word} ") for one, other in gaps]
    elif body[at].kind in ("==", "!=") and {token.kind for token in values[1::2]} == {","}:
        opening, closing = bracketing(values[0].start, values[-1].stop)
        member = Edit(body[at - 1].stop, opening.start, " in {" if body[at].kind == "==" else " not in {")
        yield "For a set of values", [member, closing._replace(text="}")]
