"""Values, and the sets and ranges of them that make a domain."""

import re
from collections.abc import Iterator, Mapping, Sequence

from engine.budget import tick
from engine.errors import InputError
from engine.formats.language.doubts import Doubt, Edit, Fix, doubt, fix, fixable, quoted
from engine.formats.language.names import common_step, letter_range, name_range, name_step, numbered
from engine.formats.language.spellings import BOOLEAN_WORDS
from engine.formats.language.tokens import CLOSER, Token, Tokens, keyword
from engine.formats.limits import MAX_DOMAIN, READING, check_limit
from engine.formats.messages import shown
from engine.model.instance import Value

EXAMPLE = "Declare variables like this: a, b in {0, 1}, or x in 1..3."
Pieces = list[Sequence[Value]]
"""A domain whose ranges are not yet spelt out."""
_ONE_IN_SQUARE_BRACKETS = re.compile(r"\[\s*+([2-9]|[1-9][0-9]{1,3})\s*+\]")
_UP_TO_A_LETTER = re.compile(r"\[ *+(-?[0-9]++ *+, *+[a-zA-Z]) *+\]")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_GAP_WORDS = ("etc", "dots", "ldots", "cdots", "to", "through")
_ENDLESS = ("int", "integer", "integers", "z", "n", "r", "ℤ", "ℕ", "ℕ₀", "ℝ", "nat", "real", "reals", "float")
_MOST_LISTED = 200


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


def endless(source: Tokens, token: Token) -> InputError | None:
    """The error for a domain such as "int"."""
    cause = f"{shown(token.text)} has no end, and a domain must be finite."
    return source.error(token, cause, EXAMPLE) if keyword(token) in _ENDLESS else None


def continued(source: Tokens, dots: Token, earlier: Sequence[int], last: int) -> range:
    """What follows the `earlier` numbers in {1, 2, ..., 9}. It takes three numbers to set a step other than 1."""
    step = earlier[-1] - earlier[-2] if len(earlier) > 1 else 1
    rest = range(earlier[-1] + step, last + (1 if step > 0 else -1), step or 1)
    if step == 1 and last < earlier[-1]:
        raise source.error(dots, "A range runs from a whole number up to another.", "Write it like 1..3.")
    if step == 1:
        return rest
    if last in rest and len(earlier) > 2 and common_step(earlier):
        check_limit(len(rest), MAX_DOMAIN, "values in one set")
        return rest
    hint = "List the values, or give the first three of them."
    error = source.error(dots, 'Only steps of 1 can be left out with "..." after so few values.', hint)
    if last not in rest or not 1 < len(rest) <= _MOST_LISTED or (len(earlier) > 2 and not common_step(earlier)):
        raise source.error(dots, "These dots follow no steady step to the last value.", "List the values.")
    listed = ", ".join(map(str, rest[:-1])) + "," * (source.text[dots.stop :].lstrip()[:1] != ",")
    raise fixable(error, [Fix(f"For steps of {step}", listed, (Edit(dots.start, dots.stop, listed),))])


def step_doubt(text: str, earlier: Sequence[int], high: int, dots: Token, span: tuple[int, int]) -> Doubt | None:
    """In {0, 5, 10 ... 30}, `text[span]` is a range from the last of `earlier`, and the list suggests a step."""
    low = earlier[-1]
    step = low - earlier[-2] if len(earlier) > 1 else 1
    if step <= 1 or high - low < 2:
        return None
    lands = (high - low) % step == 0
    steady = len(earlier) > 2 and common_step(earlier[-3:]) is not None
    if dots.text == ".." and not text[dots.start - 1].isspace() and not steady and not (lands and high - low > step):
        return None

    def listing(label: str, numbers: range) -> list[Fix]:
        listed = ", ".join(map(str, numbers[:_MOST_LISTED]))
        return [Fix(label, listed, (Edit(*span, listed),))] if len(numbers) <= _MOST_LISTED else []

    ones = f"{low}, {low + 1}..{high}"
    return doubt(
        "step",
        dots.start,
        f"The dots in {quoted(text[slice(*span)])} are read as steps of 1, whatever stands before them.",
        Fix("To keep that", ones, (Edit(*span, ones),)),
        *(listing(f"For steps of {step}", range(low, high + 1, step)) if lands else ()),
    )


def initial_segment_doubt(text: str, at: int) -> Doubt | None:
    """[5] is one value to a programmer, and 1 to 5 to a combinatorialist."""
    match = _ONE_IN_SQUARE_BRACKETS.match(text, at)
    if not match:
        return None
    readings = {"To keep that": f"{{{match[1]}}}", f"For 1 to {match[1]}": f"1..{match[1]}"}
    fixes = (Fix(label, new, (Edit(*match.span(), new),)) for label, new in readings.items())
    return doubt("segment", at, f"{quoted(match[0])} is read as the one value {match[1]}.", *fixes)


class DomainReader:
    """Reads the domain at the cursor. It is `borrowed` if its notation could also be an expression's."""

    def __init__(self, source: Tokens, constants: Mapping[str, int]) -> None:
        self._source, self._constants = source, constants
        self.borrowed = False
        self.doubts: list[Doubt] = []
        self.constants_used: set[str] = set()

    def read(self, *, bare_words: bool = False) -> Pieces:
        """With `bare_words`, a list of words needs no brackets."""
        source = self._source
        opening = source.current
        if keyword(opening) in BOOLEAN_WORDS:
            source.take()
            return [(0, 1)]
        if opening.kind in ("{", "["):
            return self._set()
        if keyword(opening) == "range" and source.peek().kind == "(":
            return self._python_range()
        if opening.kind in ("number", "-") or bare_words or opening.text in self._constants:
            if source.text[opening.start - 1 : opening.start + 2] == ":- ":
                self._note(_colon_dash_doubt(opening))
            low = read_value(source)
            if self._range_follows(low):
                return [self._range(low)]
            values, self.borrowed = [low], True
            while source.skip(",") and (bare_words or source.current.kind in ("number", "-")):
                values.append(read_value(source))
                check_limit(len(values), MAX_DOMAIN, "values in one domain")
            pieces: Pieces = [values]
            if source.current.kind == "..":  # 0, 1, ..., 9
                pieces.append(self._after_dots(pieces))
            if len(values) + len(pieces) > 2 and source.current.kind == "end":
                return pieces
        raise source.unexpected(opening, "a domain", EXAMPLE)

    def between(self) -> Pieces:
        """From the 1 of "between 1 and 6"."""
        low = read_value(self._source)
        if self._source.current.kind != "and":
            raise self._source.unexpected(self._source.current, '"and"', EXAMPLE)
        return [self._range(low)]

    def _set(self) -> Pieces:
        source, opening = self._source, self._source.current
        source.refuse_interval(opening)
        self._note(initial_segment_doubt(source.text, opening.start))
        self._note(_lettered_interval_doubt(source.text, opening.start))
        pieces: Pieces = []
        for token in items(source, "the values"):
            if token.kind == ".." and pieces:
                pieces += filter(None, [self._after_dots(pieces)])
            elif self._range_follows(value := read_value(source)):
                dots = source.current
                pieces.append(found := self._range(value))
                if isinstance(found, range) and dots.kind == "..":
                    earlier = [*_last_numbers(pieces[:-1], alone=True), found[0]]
                    self._note(step_doubt(source.text, earlier, found[-1], dots, (token.start, source.taken_to)))
            else:
                if keyword(token) in _GAP_WORDS and (_last_numbers(pieces) or keyword(token) == "etc"):
                    cause = f"{shown(token.text)} is read as a value. Put it in quotes to keep that."
                    self._note(doubt("gap", token.start, f'{cause} For a range, write it like "1..9".'))
                if (
                    token.kind == "number"
                    and _THOUSANDS.match(source.text, token.start)
                    and _is_spaced(source, opening)
                ):
                    self._note(_thousands_doubt(source.text, token))
                pieces.append((value,))
                # {1 2 3}
                while isinstance(value, int) and source.current.kind == "number" and len(pieces) == 1:
                    pieces[0], self.borrowed = (*pieces[0], read_value(source)), True
                    check_limit(len(pieces[0]), MAX_DOMAIN, "values in one domain")
            check_limit(len(pieces), MAX_DOMAIN, "values in one domain")
        return pieces

    def _after_dots(self, pieces: Pieces) -> Sequence[Value]:
        source, earlier = self._source, _last_numbers(pieces)
        if not earlier:
            words = [str(piece[-1]) for piece in pieces[-2:]]
            if len(words) > 1 and name_step(*words) > 1:
                raise source.error(source.current, 'Only steps of 1 can be left out with "...".', "List the values.")
            return self._range(words[-1])[1:]
        dots = source.take()
        source.skip(",")
        last = self._bound()
        if isinstance(last, str) or (len(earlier) == 1 < len(pieces)):
            raise source.error(dots, "A range runs from a whole number up to another.", "Write it like 1..3.")
        rest = continued(source, dots, earlier, last)
        self.borrowed |= rest.step != 1 or (len(pieces) == 1 and len(earlier) > 1 and not rest)
        return rest

    def _range_follows(self, low: Value) -> bool:
        current = self._source.current
        return current.kind == ".." or keyword(current) == "to" or (current.kind == "-" and isinstance(low, int))

    def _range(self, low: Value) -> Sequence[Value]:
        source = self._source
        dots = source.take()
        if dots.kind == "-" and source.text[dots.start - 1] == " " and source.current.start == dots.stop:
            raise source.error(dots, "This dash may be a minus or a range.", 'Add a comma, or write "..".')
        source.skip(",")
        high = self._bound()
        self.borrowed |= dots.kind != ".." or isinstance(low, str)
        if isinstance(low, str) and isinstance(high, str) and (letters := letter_range(low, high)):
            if f"{low}{high}".upper() in ("IV", "IX", "VX"):
                cause = f"{low} to {high} is read as {len(letters)} letters. For Roman numerals, list each one."
                self._note(doubt("letters", dots.start, cause))
            return letters
        if isinstance(low, str) and isinstance(high, str) and numbered(low) and numbered(high):
            return name_range(low, high)
        if isinstance(low, str) and low in self._constants:
            self.constants_used.add(low)
            low = self._constants[low]
        if isinstance(low, str) or isinstance(high, str) or low > high - (dots.kind == "-"):
            hint = "Write it like 1..3, or give the name a number on an earlier line, like n = 3."
            raise source.error(dots, "A range runs from a whole number up to another.", hint)
        return range(low, high + 1)

    def _bound(self) -> Value:
        source = self._source
        value = read_value(source)
        if not isinstance(value, str) or value not in self._constants:
            return value
        self.borrowed = True
        self.constants_used.add(value)
        shift = read_value(source) if source.current.kind in ("+", "-") else 0
        return self._constants[value] + int(shift)

    def _python_range(self) -> Pieces:
        token, self.borrowed = self._source.take(), True
        bounds = [self._bound() for _ in items(self._source, "the bounds")]
        numbers = [bound for bound in bounds if isinstance(bound, int)]
        if not 1 <= len(numbers) == len(bounds) <= 3 or numbers[2:] == [0]:
            raise self._source.error(token, "range needs whole numbers.", "Write it like 1..3.")
        return [range(*numbers)]

    def _note(self, found: Doubt | None) -> None:
        self.doubts += [found] if found else []


def _lettered_interval_doubt(text: str, at: int) -> Doubt | None:
    if not (match := _UP_TO_A_LETTER.match(text, at)):
        return None
    keep = fix("To keep that", text, *match.span(), [Edit(*match.span(), f"{{{match[1]}}}")])
    return doubt("interval", at, f'{quoted(match[0])} is read as two values. For a range, write it like "1..9".', keep)


def _colon_dash_doubt(dash: Token) -> Doubt:
    readings = {"To keep that": " -", "If it belongs to the colon": " "}
    fixes = (Fix(label, f":{new}…", (Edit(dash.start, dash.stop + 1, new),)) for label, new in readings.items())
    return doubt("bullet", dash.start, 'The dash in ":-" is read as a minus sign.', *fixes)


def _thousands_doubt(text: str, token: Token) -> Doubt:
    span, comma = (token.start, token.stop + 4), (token.stop, token.stop + 1)
    keep = fix("To keep that", text, *span, [Edit(*comma, ", ")])
    cause = f"{quoted(text[slice(*span)])} is read as two values."
    return doubt("thousands", token.start, cause, keep, fix("For one number", text, *span, [Edit(*comma)]))


def _is_spaced(source: Tokens, opening: Token) -> bool:
    """Whether the start of the set has a space after a comma, or a group such as 000 that no one writes as a value."""
    inside = re.split(r"[]}]", source.text[opening.start : opening.start + 200])[0]
    return ", " in inside or bool(re.match(r".[1-9][0-9]?,0[0-9]{2}", inside))


def _last_numbers(pieces: Pieces, *, alone: bool = False) -> list[int]:
    """Up to four whole numbers that the pieces end in; with `alone`, only those that no range gave."""
    numbers: list[int] = []
    for piece in reversed(pieces[-4:]):
        for value in reversed(piece[-4:]):
            if isinstance(value, str) or (alone and isinstance(piece, range)):
                return numbers[-4:]
            numbers.insert(0, value)
    return numbers[-4:]
