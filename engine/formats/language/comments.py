"""Blanks out what carries no meaning: block comments, trailing comments and LaTeX's layout. Every place stays put.

The wide punctuation of East Asian keyboards becomes the usual one.

`//`, `%` and `--` are operators too. They start a comment only where the rest of the line cannot be an expression.
"""

import re
import unicodedata
from collections.abc import Container
from functools import cached_property
from itertools import pairwise

from engine.budget import tick
from engine.formats.language.doubts import Doubt, Edit, doubt, fix, quoted
from engine.formats.language.spellings import CONTEXTUAL_WORDS, KIND, QUOTED, STRING, WORD
from engine.formats.limits import MAX_TOKENS, READING

_MARKER = r"//|%|(?<!\S)--(?!\S)"
_BREAK = re.compile("[\n;]")
_WIDE = "，：；（）｛｝［］＝＜＞＋－＊！｜"
_BLACKBOARD = {"B": "𝔹", "N": "ℕ", "R": "ℝ", "Z": "ℤ"}
_WORTH_A_LOOK = re.compile(rf"[\\$%&{_WIDE}]|/[/*]|--")
_KEPT = rf"""{QUOTED}|{STRING}|["`“‘][^\n]*+|\#[^\n]*+|/\\|\\/"""
_PIECE = re.compile(
    rf"""{_KEPT}
    |(?P<block>/\*(?s:.*?)(?:\*/|(?P<unclosed>\Z)))
    |(?P<marker>{_MARKER})
    |(?P<row>\\\\)
    |(?P<wide>[{_WIDE}])
    |\\mathbb\{{(?P<numbers>[BNRZ])\}}
    |\\(?:text(?:it|tt|bf|rm|sf|sc)?|math(?:rm|it|sf|tt|bf)|operatorname|mbox)\{{(?P<inside>[^{{}}\n]*+)\}}
    |(?P<layout>\$|\\[][(),;:!\ ]|\\(?:left|right|[bB]igg?[lr]?|q?quad|item|displaystyle)(?![a-zA-Z])
        |\\(?:begin|end)\{{[a-z]++\*?\}}|(?<!&)&(?=[ ]*+(?:[=<>]|\\(?:neq?|leq?|geq?|in|equiv)(?![a-zA-Z]))))
    |\\.""",
    re.VERBOSE,
)
_OUTSIDE_TAILS = re.compile(rf"({_KEPT})|(?:{_MARKER})(?:{QUOTED}|{STRING}|[^\n;])*+")
_TAIL = re.compile(rf"(?:{QUOTED}|{STRING}|(?!{_MARKER}|/\*)[^\n;#])*+")
_ITEM = re.compile(rf"{QUOTED}|{STRING}|\\[a-zA-Z]++|(?P<word>{WORD})(?P<call>\s*+\()?|(?P<number>[0-9]++)|\S")
_NUMBERING = "0123456789_₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹"
_OPERATORS = {"//": "div", "%": "mod", "--": "+"}


class Blanked:
    """`text` is `typed` with spaces for comments. `unclosed` is the place of a block comment that never ends."""

    def __init__(self, typed: str, *, lone: bool) -> None:
        """A `lone` expression does not show which words are declared, so in it those three are always operators."""
        self._typed = typed
        self.doubts: list[Doubt] = []
        self.unclosed: int | None = None
        pieces, copied, in_statement = [], 0, 0
        match = _PIECE.search(typed) if _WORTH_A_LOOK.search(typed) else None
        # A statement that is over the limit will be refused, so the rest need not be blanked.
        while match and in_statement <= MAX_TOKENS:
            tick(READING)
            (start, stop), new = match.span(), None
            if match["marker"]:
                stop, new = (stop, None) if lone else self._after_marker(match)
            elif match["block"] or match["layout"]:
                self.unclosed = None if match["unclosed"] is None else start
                new = re.sub(r"[^\n]", " ", match[0])
            elif match["row"]:
                new = "; "
            elif match["wide"]:
                new = unicodedata.normalize("NFKC", match["wide"])
            elif match["numbers"]:
                new = _BLACKBOARD[match["numbers"]].rjust(stop - start)
            elif match["inside"] is not None:
                new = f"{match['inside']} ".rjust(stop - start)
            if new is not None:
                pieces += [typed[copied:start], new]
                copied = stop
            in_statement = 0 if match["row"] else in_statement + (new is None)
            match = _PIECE.search(typed, stop)
            if match and _BREAK.search(typed, stop, match.start()):
                in_statement = 0
        self.text = "".join(pieces) + typed[copied:]

    @cached_property
    def _stems(self) -> set[str]:
        """Every word that could have been declared, without its number, since x1..x9 declares x5."""
        return {word.rstrip(_NUMBERING) for word in re.findall(WORD, _OUTSIDE_TAILS.sub(r"\1 ", self._typed))}

    def _after_marker(self, marker: re.Match[str]) -> tuple[int, str | None]:
        """Where to go on from, and the blanks if a comment starts here."""
        typed, start = self._typed, marker.start()
        before = start
        while before and typed[before - 1] in " \t":
            before -= 1
        leads = not before or typed[before - 1] in "\n;"
        tail = _TAIL.match(typed, marker.end())
        assert tail
        prose, certain = _is_prose(tail[0], self._stems) if tail[0].strip() else (self._ends_line(tail.end()), True)
        certain &= not (marker[0] == "%" and typed[start - 1 : start].isdigit())  # 50% of y
        if not prose and not leads:
            return marker.end(), None
        stop = typed.find("\n", start) % (len(typed) + 1)
        if prose and not certain and not leads:
            comment = fix("For a comment", typed, start, stop, [Edit(start, marker.end(), "#")])
            cause = f"{quoted(typed[start:stop])} is read as a comment, since it has a word that is not declared."
            cause += f' For a calculation, declare that word and write "{_OPERATORS[marker[0]]}".'
            self.doubts.append(doubt("comment", start, cause, comment))
        return stop, " " * (stop - start) if prose else None

    def _ends_line(self, at: int) -> bool:
        """A bare marker is an operator whose operand is on the next line, but a row of them is a ruler."""
        return self._typed.startswith(("//", "%"), at)


def _is_prose(tail: str, stems: Container[str]) -> tuple[bool, bool]:
    """Whether `tail` cannot go on an expression, and whether that is plain and not just a misspelt name."""
    items = list(_ITEM.finditer(tail[:500]))[: -1 if len(tail) > 500 else None]

    def is_name(item: re.Match[str]) -> bool:
        return bool(item["word"]) and item["word"].lower() not in KIND and item["word"] not in CONTEXTUAL_WORDS

    def is_unknown(item: re.Match[str]) -> bool:
        return is_name(item) and not item["call"] and item["word"].rstrip(_NUMBERING) not in stems

    sentence = any(
        one.end() < other.start() and (is_unknown(one) or is_unknown(other))
        for one, other in pairwise(items)
        if all((is_name(item) and not item["call"]) or item["number"] for item in (one, other))
    )
    if sentence:
        return True, not items[0]["number"]
    first = next((item for item in items if item[0].lower() not in ("not", "(")), None)
    if first is None or not is_unknown(first):
        return False, True
    calculation = any(item[0] in "+*=<>!" for item in items)
    wordy = len(first["word"].rstrip(_NUMBERING)) > 2 or sum(map(is_unknown, items)) > 1
    return True, wordy and not calculation
