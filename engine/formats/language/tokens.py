"""Cuts the text form into words and symbols, and says how to spell a name or a value to read back."""

import json
import re
from functools import cached_property
from typing import NamedTuple

from engine.budget import tick
from engine.errors import InputError
from engine.formats.language.comments import Blanked
from engine.formats.language.doubts import Edit, fix, fixable
from engine.formats.language.spellings import KEYWORDS, KIND, QUOTED, STRING, WORD
from engine.formats.limits import MAX_DEPTH, MAX_TOKENS, READING
from engine.formats.messages import shown
from engine.model.instance import Value

_SYMBOLS = "|".join(
    re.escape(spelling) + "(?![a-zA-Z])" * spelling[-1].isalpha()
    for spelling in sorted(KIND, key=len, reverse=True)
    if not spelling.isalpha()
)
_TOKEN = re.compile(
    rf"""(?:[^\S\n]|[\ufeff\u200b])*+(?:\#[^\n]*+)?(?:
    (?P<word>{WORD})
    |(?P<end>\n|\Z)
    |(?P<number>(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)
    |(?P<symbol>[(),+]|{_SYMBOLS})
    |(?P<quoted>{QUOTED})
    |(?P<string>{STRING})
    |(?P<other>\\[a-zA-Z]++|.))""",
    re.VERBOSE,
)
_INDEX = r"[0-9]{1,9}(?: ?\.\. ?[0-9]{1,9})?"
SUBSCRIPTS = rf"(?:\[{_INDEX}(?:, ?{_INDEX})*+\])++"
_SUFFIX = re.compile(rf"{SUBSCRIPTS}|(?<=_)\{{\w++(?:, ?\w++)*+\}}|['′’]++")
_BETWEEN_STATEMENTS = re.compile(
    r"""(?:[\s;\ufeff]++|(?:\#|%|//)[^\n]*+|(?:-{3,}+|={3,}+)(?=[ ]*+(?:\n|\Z))
    |(?:[•◦▪‣●·*—]|[0-9]{1,3}[.)]|(?:[a-z]|[A-Z][0-9]{1,3})\)|[ivx]{2,4}\))[^\S\n]  # the mark of an item in a list
    |(?i:i{1,3}|iv|vi{0,3})\.(?=\ ++[^\s\#;%/-])
    |(?i:premise|eq\.?|equation|constraint|clause|rule|condition|clue|axiom)\ [0-9]{1,3}:(?=\ ++[^\s\#])
    |(?i:s\.t\.|subject\ to|such\ that):?(?=\s)
    )*+""",
    re.VERBOSE,
)
_TOO_LONG = f"This is too long: the limit is {MAX_TOKENS:,} words and symbols."
_LINE_ENDS = re.compile(r"[^\S\n]*+(?:[#;\n]|\Z)")
_PROLOG = re.compile(r"[^\n#]*+#[=<>\\/]")
_HALF_OPEN = re.compile(r"[(\[][-\w ]++[,;][-\w ]++[])\[]")
NO_LOOPS = "There are no loops or quantifiers: write each case out, or use dots, as in x1 + ... + x9."
_CHARACTER_HINTS = {
    **dict.fromkeys(("∀", "∃", "∑", "\\forall", "\\exists", "\\sum", "\\bigvee", "\\bigwedge"), NO_LOOPS),
    **dict.fromkeys("′’", 'A prime could mean "not", or be part of a name. Write "not" before what it negates.'),
    "÷": 'Write "div" for whole-number division, or multiply both sides.',
    **dict.fromkeys(("⌊", "⌈", "\\lfloor", "\\lceil"), 'Write "x div 3" for ⌊x/3⌋, and "(x + 2) div 3" for ⌈x/3⌉.'),
    **dict.fromkeys(("±", "\\pm"), "For x = y ± 1, write |x - y| = 1."),
    "•": 'Write "and", or * for a product.',
    "—": 'Write "-" for a minus, ".." for a range, or # before a comment.',
}
_LIKE_AN_INTERVAL = re.compile(r"\[\s*+(-?[0-9]{1,18})(?:\s*+[,;]\s*+|\s++)(-?[0-9]{1,18})\s*+\]")
_PLAIN = re.compile(WORD)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", **{letter: letter for letter in "\\\"'`"}}

ITEM_LABEL = re.compile(r"\(([0-9]{1,3}|[a-z]|[ivx]{2,4})\)[^\S\n]++")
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
        blanked = Blanked(text, lone=lone)
        self.text, self.doubts, self.lone = blanked.text, blanked.doubts, lone
        if blanked.unclosed is not None:
            raise self.error(Token("other", "", blanked.unclosed, 0), "This comment is never closed.", 'Add a "*/".')
        self._open: list[Token] = []
        self.current = Token("end", "", 0, 0)
        self.taken_to = 0

    @cached_property
    def has_double_arrows(self) -> bool:
        """Whether => occurs, beside which <= looks like an arrow too."""
        return bool(re.search(r"^[^#\n]*?=>", self.text, re.MULTILINE))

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
            self.taken_to, self.current = taken.stop, self._scan(taken.stop)
        return taken

    def peek(self) -> Token:
        """The token after the current one."""
        if self.current.kind == "end":
            return self.current
        brackets = self._open.copy()
        after = self._scan(self.current.stop)
        self._open = brackets
        return after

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

    def rest(self, first: Token | None = None) -> list[Token]:
        """The tokens up to the statement's end, and that end. `first` is where the statement began, if earlier."""
        found = [self.current]
        while self.current.kind != "end":
            self.current = self._scan(self.current.stop)
            found.append(self.current)
            if not len(found) % 1024:
                tick(READING)
                if len(found) > MAX_TOKENS + 1:
                    raise self.error(first or found[0], _TOO_LONG)
        return found

    def line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def line_end(self, at: int) -> int:
        return self.text.find("\n", at) % (len(self.text) + 1)

    def line_of(self, at: int) -> int:
        return self.text.count("\n", 0, at) + 1

    def error(self, token: Token, cause: str, hint: str = "") -> InputError:
        line, column = self.line_of(token.start), token.start - self.line_start(token.start) + 1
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
            readings = {"For two values": f"{{{pair[1]}, {pair[2]}}}", "For a range": f"{pair[1]}..{pair[2]}"}
            fixes = (fix(label, self.text, *pair.span(), [Edit(*pair.span(), new)]) for label, new in readings.items())
            raise fixable(self.error(opening, "Square brackets around two numbers are ambiguous.", hint), fixes)

    def _scan(self, at: int) -> Token:
        while True:
            match = _TOKEN.match(self.text, at)
            assert match and match.lastgroup  # the last alternative takes any character
            kind = match.lastgroup
            text, (start, at) = match[kind], match.span(kind)
            if kind == "word":
                if (suffix := _SUFFIX.match(self.text, at)) and text.lower() not in KEYWORDS:
                    text, at = text + re.sub("[′’]", "'", suffix[0].replace(" ", "")), suffix.end()
                return Token(KIND.get(text.lower(), kind), text, start, at)
            if text in (",", ".") and not self._open and self._is_last(at):
                continue
            if text == ";" and any(opener.kind != "(" for opener in self._open):
                return Token(",", text, start, at)
            if kind == "symbol":
                return self._bracketed(Token(KIND[text], text, start, at))
            if text != "\n" or not (self._open or self.lone):
                return self._finished(Token(kind, text, start, at))

    def _is_last(self, at: int) -> bool:
        rest = _LINE_ENDS.match(self.text, at)
        return rest is not None and (not self.lone or rest.end() == len(self.text))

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
        hint = f'Add a "{CLOSER[opener.kind]}".'
        if _HALF_OPEN.match(self.text, opener.start):
            hint = "For an interval, give its first and last value, like 0..3."
        elif _PROLOG.match(self.text, opener.start):
            hint = "A # starts a comment, so write operators such as #= and #< without it."
        return self.error(opener, f'This "{opener.kind}" is never closed.', hint)

    def _finished(self, token: Token) -> Token:
        if token.kind == "end":
            return self._bracketed(token)
        if token.kind in ("string", "quoted"):
            # Any other backslash stays, so that LaTeX such as \alpha can be typed as it is.
            inside = _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1], escape[0]), token.text[1:-1])
            return token._replace(text=inside)
        if token.kind == "other":
            if token.text == "'" and self.text[token.start - 1 : token.start] == ")":
                raise self.error(token, "A prime has no meaning here.", 'Write "not" before what it negates.')
            if token.text in "\"'`“‘":
                raise self.error(token, "This quote is never closed.", "Close it on the same line.")
            hint = "Put an unusual name in backticks, like `my name`, and start a comment with #."
            what = "LaTeX command" if len(token.text) > 1 else "character"
            cause = f"The {what} {shown(token.text)} has no meaning here."
            raise self.error(token, cause, _CHARACTER_HINTS.get(token.text, hint))
        return token


def lone_expression(text: str) -> tuple[Tokens, list[Token]]:
    """The tokens of a text that holds one expression and nothing else."""
    source = Tokens(text, lone=True)
    source.seek(0)
    tokens = source.rest()
    if source.text[tokens[-1].stop :].strip():
        raise source.error(tokens[-1], "Only one expression can stand here.", 'Join its parts with "and".')
    return source, tokens


def keyword(token: Token) -> str:
    """The token in lower case if it is a bare word, or else nothing."""
    return token.text.lower() if token.kind == "word" else ""


def is_plain(word: str) -> bool:
    """Whether `word` can stand without quotes."""
    return bool(_PLAIN.fullmatch(word)) and word.lower() not in KEYWORDS


def spell_name(name: str) -> str:
    """A name as the text form needs it.

    >>> print(spell_name("größe"), spell_name("my name"), spell_name("or"))
    größe `my name` `or`
    """
    return name if is_plain(name) else "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`"


def spell_value(value: Value) -> str:
    """A number, or text in double quotes."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)
