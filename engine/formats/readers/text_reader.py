"""The text form: one declaration, constraint or setting on each line."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from engine.budget import tick
from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.checks.algebra import multiplies_truths, with_algebra
from engine.formats.language.checks.lines import comma_doubts, comment_doubts, label_doubts
from engine.formats.language.declaring.declarations import HEADINGS, Declaration, Declaring, read_declaring
from engine.formats.language.declaring.stray_words import unused_name_doubts
from engine.formats.language.declaring.variables import Variables, declaring_ones
from engine.formats.language.doubts import NEVER_TRUE, Doubt, doubt, quoted
from engine.formats.language.expressions import Expressions
from engine.formats.language.spellings import (
    CONSTRAINT_WORDS,
    HEADING_WORDS,
    PARAMETER_WORDS,
    TABLE_WORDS,
    WORD,
    function_called,
    heading_kind,
)
from engine.formats.language.statements import PARAMETERS, read_setting, read_table, split_at_commas
from engine.formats.language.tokens import CLOSER, ITEM_LABEL, NAMES, Token, Tokens, keyword
from engine.formats.limits import MAX_CONSTRAINTS, READING, check_limit
from engine.model.instance import Constraint, Instance

_MOST_DOUBTS = 200
_ENDS = r"[^\S\n]*+[,.]?[^\S\n]*+(?=[#;\n]|\Z)"
_CONSTANT = re.compile(rf"(?:(?i:let|const|int)[^\S\n]++)?({WORD})[^\S\n]*+:?=[^\S\n]*+(-?[0-9]{{1,15}}){_ENDS}")
_LONE_HEADING = re.compile(rf"(?:-[ ])?({WORD})[^\S\n]*+:{_ENDS}")
_CONSTRAINT_SET = re.compile(rf"(?:(?i:{'|'.join(CONSTRAINT_WORDS)})\s*+[:=]\s*+(?:C\s*+=)?|C\s*+=)\s*+(?=\\?\{{)")
_ABSOLUTE = re.compile(r"\| ?\w[^|\n]*+\| *+[=≠<>≤≥!]")
_DASH = re.compile(r"([0-9]*+) ?[-−–]")
_SETTING = re.compile(rf"(?i:{'|'.join((*HEADING_WORDS, *PARAMETER_WORDS, *PARAMETERS))})\b")
_CONNECTIVES = {"or", "and", "xor", "not", "!", "->", "<-", "<->"}
_IN_FORMULAS = {*_CONNECTIVES, *NAMES, *"(){}:,-≡", "nand", "nor", "bar", "true", "false", "number", "end"}
_OPERAND_STARTS = (*NAMES, "number", "(", "!", "not")


class Stated(NamedTuple):
    """A constraint or a setting at `text[start:stop]`. An expression has its `tokens`."""

    start: int
    stop: int
    constraint: int | None = None
    tokens: list[Token] | None = None


def read_text(text: str) -> Instance:
    return TextReader(text).read()


class TextReader:
    """With `keep`, it remembers in `stated` where each constraint and setting stood."""

    def __init__(self, text: str, *, keep: bool = False) -> None:
        self.source = Tokens(text)
        self.builder = Builder()
        self.expressions = Expressions(self.builder)
        self.doubts: list[Doubt] = list(self.source.doubts)
        self.declarations: list[Declaration] = []
        self.stated: list[Stated] = []
        self._keep = keep
        self._mentions: Counter[str] = Counter()
        self._kinds: set[str] = set()  # of the tokens in constraints
        self.variables = Variables(self.source, self.expressions.vocabulary, self._mentions)
        self._first = self.source.current

    def read(self) -> Instance:
        """Declarations are read first, so they may stand anywhere."""
        source, builder = self.source, self.builder
        try:
            others = self._declare()
            bulleted = any(source.text.startswith("- ", one.start) for one in self.declarations)
            self.expressions.dashed_list = bulleted or _is_dashed_list(source.text, others)
            self.expressions.vocabulary.algebraic = multiplies_truths(source.text, self.expressions.vocabulary)
            for start in others:
                source.seek(start)
                self._first = source.current
                self._statement()
        except InputError as error:
            raise with_algebra(source.placed(error, self._first), source.text, self._first.start, read_text) from None
        if not others and not builder.variables:
            raise InputError("There is nothing to read but comments.")
        used = {builder.variables[variable].name for one in builder.constraints for variable in one.scope}
        giving = [one for one in self.declarations if one not in self.variables.naming]
        self.doubts += [*self.variables.doubts, *unused_name_doubts(source.text, giving, used)]
        self.doubts += () if builder.constraints else islice(comment_doubts(source.text), _MOST_DOUBTS)
        self.doubts = sorted(self.doubts, key=lambda found: found.start)[:_MOST_DOUBTS]
        for found in self.doubts:
            builder.warn(f"Line {source.line_of(found.start)}: {found.message}")
        return builder.finish()

    def _declare(self) -> list[int]:
        """Declare the variables, and return the places of the other statements."""
        others: list[int] = []
        numbers: dict[str, int] = {}
        naming: dict[int, str] = {}
        statements = list(self._sort(others, numbers, naming))
        declaring = dict.fromkeys(declaring_ones(statements))
        for statement in statements:
            if statement not in declaring:
                self._pass_over(statement.start, others)
            elif statement.error:
                raise statement.error
            else:
                self.declarations += statement.declarations
                self.doubts += statement.doubts
                if statement.rest is not None:
                    self._pass_over(statement.rest, others)
        self.variables.declare(self.declarations, propositional=self._is_propositional())
        # "n = 4" names a number only if n is no variable, and something else uses it.
        needed = {name for statement in declaring for name in statement.constants_used}
        times = Counter(naming.values())
        for start, name in naming.items():
            unclaimed = name not in self.builder.index and name not in self.builder.words and times[name] == 1
            if unclaimed and (name in needed or self._mentions[name] > 1):
                self.expressions.vocabulary.constants[name] = numbers[name]
                self._state(start, self.source.line_end(start))
        constants = self.expressions.vocabulary.constants
        return sorted(start for start in others if naming.get(start) not in constants)

    def _is_propositional(self) -> bool:
        """Whether the constraints use their variables as conditions only."""
        if not self._kinds & _CONNECTIVES or not self._kinds <= _IN_FORMULAS:
            return False
        return not any(
            function_called(word) or word.lower() in ("is", "divides", *TABLE_WORDS) for word in self._mentions
        )

    def _sort(self, others: list[int], numbers: dict[str, int], naming: dict[int, str]) -> Iterator[Declaring]:
        """The statements that may declare. The places of the rest go to `others`."""
        source, heading = self.source, ""
        while source.next_statement():
            self._first = source.current
            start = self._first.start
            if (alone := _LONE_HEADING.match(source.text, start)) and (kind := heading_kind(alone[1])):
                heading = alone[1].lower() if alone[1].lower() in HEADINGS else kind * (kind in HEADINGS)
                source.seek(alone.end())
                continue
            if (constant := _CONSTANT.match(source.text, start)) and constant[1] not in PARAMETERS:
                naming[start], numbers[constant[1]] = constant[1], int(constant[2])
            statement = None if constant else read_declaring(source, numbers, heading)
            if statement is None or (statement.error and _CONSTRAINT_SET.match(source.text, start)):
                heading = ""
                self._pass_over(start, others)
                continue
            yield statement
            if source.current.kind != "end":
                source.seek(start)
                source.rest()

    def _pass_over(self, start: int, others: list[int]) -> None:
        source = self.source
        others.append(start)
        check_limit(len(others) - len(HEADING_WORDS) - len(PARAMETERS), MAX_CONSTRAINTS, "constraints")
        source.seek(start)
        head = [source.take() for _ in range(3)]
        if any(keyword(token) in TABLE_WORDS for token in head):  # its rows are not bound by the limit on tokens
            while (token := source.take()).kind != "end":
                tick(READING)
                if token.kind in NAMES:
                    self._mentions[token.text] += 1
        tokens = head + source.rest(head[0])
        self._mentions.update([token.text for token in tokens if token.kind in NAMES])
        self._kinds.update([token.kind for token in tokens])

    def _state(self, start: int, stop: int, constraint: int | None = None, tokens: list[Token] | None = None) -> None:
        if self._keep:
            self.stated.append(Stated(start, stop, constraint, tokens))

    def _statement(self) -> None:
        source, first = self.source, self.source.current
        if first.kind == "word" and read_setting(source, self.builder):
            self._state(first.start, source.taken_to)
            return
        source.seek(first.start)
        second = source.peek()
        if first.kind == "(" and (label := ITEM_LABEL.match(source.text, first.start)):
            source.seek(label.end())
            is_label = label[1] not in self.builder.index and _starts_operand(source)
            source.seek(label.end() if is_label else first.start)
        elif keyword(first) == "constraint" and second.kind in _OPERAND_STARTS and first.text not in self.builder.index:
            source.take()
        try:
            self._labelled()
        except InputError:
            # Before a truth value the dash might mean "not". Before anything else it can only be a bullet.
            vocabulary = self.expressions.vocabulary
            negatable = second.kind == "(" or (second.text in self.builder.index and vocabulary.is_truth(second.text))
            if first.kind != "-" or second.start == first.stop or negatable:
                raise
            source.seek(second.start)
            self._labelled()

    def _labelled(self) -> None:
        source, first = self.source, self.source.current
        if (listed := _CONSTRAINT_SET.match(source.text, first.start)) and listed.end() < len(source.text):
            source.seek(listed.end())
            tokens = source.rest()
            if tokens[-2].kind == "}" and len(tokens) > 3:
                inside = tokens[1 : -3 if tokens[-3].kind == "," else -2]
                self._expressions(None, first.start, [*inside, tokens[-2]._replace(kind="end")])
                return
            source.seek(first.start)
        name = None
        if first.kind in (*NAMES, "string", "number") and source.peek().kind == ":":
            name, colon = source.take().text, source.take()
            if name in self.builder.index and source.current.start == colon.stop and source.current.text == "=":
                raise source.error(colon, 'There is no ":=".', 'Write "=", with brackets around a formula after it.')
        opening = source.current
        if keyword(opening) in TABLE_WORDS and source.peek().kind in CLOSER:
            read_table(source, self.expressions.vocabulary, name, TABLE_WORDS[keyword(source.take())])
            self._state(first.start, source.taken_to, len(self.builder.constraints) - 1)
            return
        tokens = source.rest()
        self._expressions(name, first.start, tokens)
        if name is not None:
            self.doubts += label_doubts(source.text, first, tokens, self.expressions.vocabulary)

    def _expressions(self, name: str | None, start: int, tokens: list[Token]) -> None:
        pieces = split_at_commas(tokens)
        if len(pieces) > 1:
            self.doubts += comma_doubts(self.source.text, pieces)
        for at, piece in enumerate(pieces):
            doubts = self.doubts if len(self.doubts) < _MOST_DOUBTS else None
            named = name if not at and (len(pieces) == 1 or (name or "").lower() not in CONSTRAINT_WORDS) else None
            doubted = len(self.doubts)
            self.builder.add(named, *self.expressions.read(self.source, piece, doubts))
            # The last net under a misreading that no other check knows.
            if doubts is not None and len(doubts) == doubted and _is_never_true(self.builder.constraints[-1]):
                typed = quoted(self.source.text[piece[0].start : piece[-2].stop])
                doubts.append(doubt(NEVER_TRUE, piece[0].start, f"{typed} is never true, so there is no solution."))
            self._state(piece[0].start if at else start, piece[-2].stop, len(self.builder.constraints) - 1, piece)


def _is_never_true(constraint: Constraint) -> bool:
    return bool(constraint.scope) and constraint.whole.violating == constraint.whole.rows


def _starts_operand(source: Tokens) -> bool:
    """Whether what follows "(1)" could not go on from it."""
    token, after = source.current, source.peek()
    if after.kind == "mod" or (token.kind, after.kind) == ("not", "in"):
        return token.kind in (*NAMES, "number")
    opens_bars = token.text == "|" and _ABSOLUTE.match(source.text, token.start) is not None
    return opens_bars or (token.kind in (*_OPERAND_STARTS, "true", "false", "bar") and keyword(token) != "v")


def _is_dashed_list(text: str, starts: list[int]) -> bool:
    """Whether all the constraints, two or more, start with a dash, or the first two with 1 - and 2 -."""
    marks = [_DASH.match(text, start) for start in starts[:_MOST_DOUBTS] if not _SETTING.match(text, start)]
    numbers = [mark and mark[1] for mark in marks]
    return len(numbers) > 1 and (set(numbers) == {""} or numbers[:2] == ["1", "2"])
