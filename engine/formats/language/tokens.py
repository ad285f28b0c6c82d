"""The words and symbols of the text form, and how to spell a name or a value so that it reads back."""

import json
import re
from typing import NamedTuple

from engine.budget import tick
from engine.errors import InputError
from engine.formats.limits import MAX_DEPTH, MAX_TOKENS, READING
from engine.formats.messages import shown
from engine.model.instance import Value

_SPELLINGS = {
    "or": "or ∨ | || \\/",
    "and": "and ∧ & && /\\",
    "xor": "xor ⊕ ⊻",
    "not": "not",
    "!": "! ~ ¬",
    "->": "implies -> => --> ==> → ⇒ ⟹",
    "<->": "iff <-> <=> ↔ ⇔ ⟺",
    "==": "== =",
    "!=": "!= ≠ <> /= ~=",
    "<=": "<= ≤ ⩽",
    ">=": ">= ≥ ⩾",
    "in": "in ∈",
    "-": "- − –",
    "*": "* × · ⋅",
    "mod": "mod %",
    "div": "div //",
    "..": ".. ... …",
    "end": ";",
    "true": "true ⊤",
    "false": "false ⊥",
    **{symbol: symbol for symbol in ("<", ">", "+", "**", "/", "^", "∉", ",", ":", *"(){}[]")},
}
_KIND = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SYMBOLS = sorted((spelling for spelling in _KIND if not spelling.isalpha()), key=len, reverse=True)
# Accents and the vowel signs of Indic and South-East Asian scripts are not in \w.
_WORD = r"[^\W\d][\w\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0eff]*+"
_TOKEN = re.compile(
    rf"""(?:[^\S\n]|[\ufeff\u200b])*+(?:\#[^\n]*+)?(?:
    (?P<word>{_WORD})
    |(?P<symbol>{"|".join(map(re.escape, _SYMBOLS))})
    |(?P<number>(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)
    |(?P<end>\n|\Z)
    |(?P<quoted>`(?:[^`\\\n]|\\.)*+`)
    |(?P<string>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^”\n]*+”|‘[^’\n]*+’)
    |(?P<other>.))""",
    re.VERBOSE,
)
_BETWEEN_STATEMENTS = re.compile(r"(?:[\s;\ufeff]++|(?:#|%|//)[^\n]*+)*+")
_LIKE_AN_INTERVAL = re.compile(r"\[\s*+(-?[0-9]{1,18})\s*+,\s*+(-?[0-9]{1,18})\s*+\]")
_PLAIN = re.compile(_WORD)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", **{letter: letter for letter in "\\\"'`"}}

BOOLEAN_WORDS = ("bool", "bools", "boolean", "booleans")
VARIABLE_WORDS = ("var", "vars", "variable", "variables", "let")
PARAMETER_WORDS = ("parameters", "parameter")
HEADING_WORDS = ("name", "title", "description")
TABLE_WORDS = {"forbid": True, "forbidden": True, "allow": False, "allowed": False}
_KEYWORDS = {*_KIND, *BOOLEAN_WORDS, *VARIABLE_WORDS, *PARAMETER_WORDS, *HEADING_WORDS, *TABLE_WORDS}
NAMES = ("word", "quoted")
CLOSER = {"(": ")", "{": "}", "[": "]"}


class Token(NamedTuple):
    """`kind` is word, quoted (a name in backticks), string, number, end, or an operator's main spelling."""

    kind: str
    text: str
    start: int
    stop: int


class Tokens:
    """A cursor in a text. A line break ends a statement, except inside brackets or in a `lone` expression."""

    def __init__(self, text: str, *, lone: bool = False) -> None:
        self.text = text
        self._lone = lone
        self._open: list[Token] = []
        self.current = Token("end", "", 0, 0)

    def seek(self, at: int) -> None:
        """Go to a place that is outside all brackets."""
        self._open.clear()
        self.current = self._scan(at)

    def next_statement(self) -> bool:
        """From an end, pass blank lines and comments. False if nothing is left."""
        gap = _BETWEEN_STATEMENTS.match(self.text, self.current.stop)
        self.seek(gap.end() if gap else self.current.stop)
        return self.current.start < len(self.text)

    def take(self) -> Token:
        taken = self.current
        if taken.kind != "end":
            self.current = self._scan(taken.stop)
        return taken

    def skip(self, *kinds: str) -> bool:
        """Take the current token if it is of one of these kinds."""
        found = self.current.kind in kinds
        if found:
            self.take()
        return found

    def expect(self, kinds: tuple[str, ...], what: str, hint: str = "") -> Token:
        if self.current.kind not in kinds:
            raise self.unexpected(self.current, what, hint)
        return self.take()

    def rest(self) -> list[Token]:
        """The tokens up to the statement's end, and that end."""
        found = [self.current]
        while self.current.kind != "end":
            self.current = self._scan(self.current.stop)
            found.append(self.current)
            if not len(found) % 1024:
                tick(READING)
                if len(found) > MAX_TOKENS + 1:
                    raise self.error(found[0], f"This is too long: the limit is {MAX_TOKENS:,} words and symbols.")
        return found

    def error(self, token: Token, cause: str, hint: str = "") -> InputError:
        line, column = self.text.count("\n", 0, token.start) + 1, token.start - self.text.rfind("\n", 0, token.start)
        return InputError(cause, line=line, column=column, hint=hint)

    def placed(self, error: InputError, token: Token) -> InputError:
        """`error` at `token`, unless it has a place already."""
        return error if error.line is not None else self.error(token, error.cause, error.hint)

    def unexpected(self, token: Token, what: str, hint: str = "") -> InputError:
        found = "the line ends" if token.kind == "end" else f"found {shown(self.text[token.start : token.stop])}"
        return self.error(token, f"Expected {what}, but {found}.", hint)

    def whole_number(self, token: Token) -> int:
        if not token.text.isdigit():
            raise self.error(token, f"{shown(token.text)} is not a whole number.", "Only whole numbers can be used.")
        if len(token.text) > 18:
            raise self.error(token, "This number is too large: the limit is 18 digits.")
        return int(token.text)

    def refuse_interval(self, opening: Token) -> None:
        """Refuse a set such as [1, 5], which is two values to a programmer and five to a mathematician."""
        pair = _LIKE_AN_INTERVAL.match(self.text, opening.start)
        if pair and int(pair[2]) - int(pair[1]) > 1:
            hint = f"Write {{{pair[1]}, {pair[2]}}} for two values, or {pair[1]}..{pair[2]} for a range."
            raise self.error(opening, "Square brackets around two numbers are ambiguous.", hint)

    def _scan(self, at: int) -> Token:
        while True:
            match = _TOKEN.match(self.text, at)
            assert match and match.lastgroup  # the last alternative takes any character
            kind = match.lastgroup
            text, (start, at) = match[kind], match.span(kind)
            if kind == "word":
                return Token(_KIND.get(text.lower(), kind), text, start, at)
            if kind == "symbol":
                return self._bracketed(Token(_KIND[text], text, start, at))
            if text != "\n" or not (self._open or self._lone):
                return self._finished(Token(kind, text, start, at))

    def _bracketed(self, token: Token) -> Token:
        if token.kind in CLOSER:
            self._open.append(token)
            if len(self._open) > MAX_DEPTH:
                raise self.error(token, f"This is nested too deeply: the limit is {MAX_DEPTH} levels.")
        elif token.kind in (")", "}", "]"):
            if not self._open:
                raise self.error(
                    token, f'This "{token.kind}" closes nothing.', "Remove it, or add its opening bracket."
                )
            opener = self._open.pop()
            if CLOSER[opener.kind] != token.kind:
                raise self._unclosed(opener)
        elif token.kind == "end" and self._open:
            raise self._unclosed(self._open[-1])
        return token

    def _unclosed(self, opener: Token) -> InputError:
        return self.error(opener, f'This "{opener.kind}" is never closed.', f'Add a "{CLOSER[opener.kind]}".')

    def _finished(self, token: Token) -> Token:
        if token.kind == "end":
            return self._bracketed(token)
        if token.kind in ("string", "quoted"):
            # Any other backslash stays, so that LaTeX such as \alpha can be typed as it is.
            inside = _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1], escape[0]), token.text[1:-1])
            return token._replace(text=inside)
        if token.kind == "other":
            if token.text in "\"'`“‘":
                raise self.error(token, "This quote is never closed.", "Close it on the same line.")
            hint = "Put an unusual name in backticks, like `my name`, and start a comment with #."
            raise self.error(token, f"The character {shown(token.text)} has no meaning here.", hint)
        return token


def is_plain(word: str) -> bool:
    """Whether `word` can stand without quotes."""
    return bool(_PLAIN.fullmatch(word)) and word.lower() not in _KEYWORDS


def spell_name(name: str) -> str:
    """A name as the text form needs it.

    >>> print(spell_name("größe"), spell_name("my name"), spell_name("or"))
    größe `my name` `or`
    """
    return name if is_plain(name) else "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`"


def spell_value(value: Value) -> str:
    """A number, or text in double quotes."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)
