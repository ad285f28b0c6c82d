"""The text form: one declaration, constraint or setting on each line."""

from collections.abc import Iterator

from engine.budget import tick
from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.declarations import items, keyword, read_declaration, read_value
from engine.formats.language.expressions import Expressions, unknown_variable
from engine.formats.language.tokens import CLOSER, HEADING_WORDS, NAMES, PARAMETER_WORDS, TABLE_WORDS, Token, Tokens
from engine.formats.limits import MAX_CONSTRAINTS, READING, check_limit
from engine.model.instance import Instance

_PARAMETERS = ("alpha", "α", "L", "eta", "η")


def read_text(text: str) -> Instance:
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self.source = Tokens(text)
        self.builder = Builder()
        self.expressions = Expressions(self.builder)

    def read(self) -> Instance:
        """Declarations are read first, so they may stand anywhere."""
        source, first = self.source, self.source.current
        others: list[Token] = []
        try:
            while source.next_statement():
                first = source.current
                if not read_declaration(source, self.builder):
                    source.seek(first.start)
                    others.append(first)
                    check_limit(len(others) - len(HEADING_WORDS) - len(_PARAMETERS), MAX_CONSTRAINTS, "constraints")
                    while source.take().kind != "end":
                        tick(READING)
            for first in others:
                source.seek(first.start)
                self._statement()
        except InputError as error:
            raise source.placed(error, first) from None
        if not others and not self.builder.variables:
            raise InputError("There is nothing to read but comments.")
        return self.builder.finish()

    def _statement(self) -> None:
        source = self.source
        first = source.take()
        word, after = keyword(first), source.current.kind
        assigns = after == "==" and first.text not in self.builder.index
        if word in HEADING_WORDS and (assigns or after in (":", "string")) and self._heading(word):
            return
        if word in PARAMETER_WORDS and after in ("word", ":"):
            source.skip(":")
            self._parameters()
            return
        source.seek(first.start)
        if word and assigns and first.text in _PARAMETERS:
            self._parameters()
        elif after == ":" and first.kind in (*NAMES, "string", "number"):
            source.take()
            source.take()
            self._constraint(first.text)
        else:
            self._constraint(None)

    def _heading(self, word: str) -> bool:
        source = self.source
        may_be_constraint = source.skip(":", "==")
        text = source.take()
        if not may_be_constraint and source.current.kind != "end":
            raise source.unexpected(source.current, "the end of the line", f"Put the whole {word} inside the quotes.")
        if text.kind == "word" and text.text not in self.builder.index and source.current.kind != "(":
            raise source.error(text, f"The {word} must be in quotes.", f'Write it like this: {word} "Some words".')
        if text.kind != "string" or source.current.kind != "end":
            return False
        if word == "description":
            self.builder.set_description(text.text)
        else:
            self.builder.set_name(text.text)
        return True

    def _parameters(self) -> None:
        source, example = self.source, "Write it like this: parameters alpha = 1/4, L = 2."
        while source.current.kind != "end":
            key = source.expect(("word",), "alpha, L or eta", example)
            source.expect(("==", ":"), '"="', example)
            first = last = source.expect(("number", "-", "string"), "a number", example)
            while source.current.kind in ("number", "/"):
                tick(READING)
                last = source.take()
            try:
                value = first.text if first is last else source.text[first.start : last.stop]
                self.builder.set_parameter(key.text, value)
            except InputError as error:
                raise source.placed(error, key) from None
            source.skip(",")

    def _constraint(self, name: str | None) -> None:
        source = self.source
        first = source.current
        if keyword(first) in TABLE_WORDS:
            source.take()
            if source.current.kind in CLOSER:
                self._table(name, TABLE_WORDS[keyword(first)])
                return
            source.seek(first.start)
        self.builder.add(name, *self.expressions.compile(source, source.rest()))

    def _table(self, name: str | None, forbids: bool) -> None:
        source, names = self.source, []
        for _ in items(source, "the variables"):
            token = source.expect(NAMES, "a variable")
            if token.text not in self.builder.index:
                raise unknown_variable(source, token, self.builder)
            names.append(token.text)
        scope = self.builder.table_scope(names)
        source.skip("in", ":", "==")
        self.builder.add_table(name, scope, self._rows(scope), forbids)
        source.expect(("end",), "the end of the line", "Write a table like this: forbid (a, b) in {(0, 0), (1, 1)}.")

    def _rows(self, scope: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        source = self.source
        for first in items(source, "the rows, like {(0, 0), (1, 1)},"):
            if first.kind in CLOSER or len(scope) != 1:
                values = [read_value(source) for _ in items(source, "a row")]
            else:
                values = [read_value(source)]
            try:
                row = self.builder.row(scope, values)
            except InputError as error:
                raise source.placed(error, first) from None
            yield row
