"""From the tokens of an expression to a constraint's scope and rule."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.builder import Builder
from engine.formats.language.checks.second_opinion import SecondOpinion
from engine.formats.language.checks.slips import SPACING_MATTERS, UNEVENLY_SPACED
from engine.formats.language.doubts import Doubt
from engine.formats.language.syntax import Parsed, parse
from engine.formats.language.tabulation import Tabulator, is_not_all_equal
from engine.formats.language.tokens import NAMES, Token, Tokens, lone_expression, spell_name
from engine.formats.language.tree import written
from engine.formats.language.vocabulary import Vocabulary
from engine.formats.limits import MAX_WIDTH, check_limit
from engine.formats.messages import did_you_mean, shown
from engine.model.rules import Rule

__all__ = ["Compiled", "Expressions", "lone_expression", "names_in"]


class Compiled(NamedTuple):
    scope: tuple[int, ...]
    rule: Rule
    form: str
    text: str


def names_in(tokens: Sequence[Token]) -> Iterator[Token]:
    """The tokens that name a variable or a value, which leaves out the names of functions."""
    return (token for token, after in pairwise(tokens) if token.kind in NAMES and after.kind != "(")


class Expressions:
    """Compiles the expressions of one instance. Those that differ only in their variables are compiled once."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.vocabulary = Vocabulary(builder)
        self.dashed_list = False
        self._tabulator = Tabulator(builder)
        self._known: dict[Hashable, tuple[Rule, str]] = {}
        self._clear: set[Hashable] = set()  # the shapes that raise no doubt

    def add(self, name: object, text: str) -> None:
        """Add a constraint that a program wrote, so nothing in it is doubted, and an error has no place."""
        try:
            self._builder.add(name, *self.read(*lone_expression(text), None))
        except InputError as error:
            raise InputError(error.cause, hint=error.hint) from None

    def compile(self, source: Tokens, tokens: list[Token]) -> Compiled:
        """The next constraint of a file in which it stands alone, with a warning for each doubt."""
        doubts: list[Doubt] = []
        compiled = self.read(source, tokens, doubts if self._builder.can_warn else None)
        for doubt in doubts:
            self._builder.warn(f"Constraint {len(self._builder.constraints) + 1}: {doubt.message}")
        return compiled

    def read(self, source: Tokens, tokens: list[Token], doubts: list[Doubt] | None) -> Compiled:
        """The scope holds the variables in the order of their first use. Any doubts are added to `doubts`."""
        parsed = None
        try:
            resolved, borrowed = self.vocabulary.resolve(source, tokens)
            positions: dict[str, int] = {}
            shape = tuple(
                [
                    positions.setdefault(text, len(positions)) if kind == "variable" else f"{kind} {text}"
                    for kind, text, _, _ in resolved[:-1]
                ]
            )
            check_limit(len(positions), MAX_WIDTH, "variables in one constraint")
            scope = tuple([self._builder.index[name] for name in positions])
            key = shape, tuple([self._builder.domains[variable] for variable in scope])
            if borrowed or key not in self._known:
                parsed = parse(source, resolved, self.vocabulary)
                self._check_strings(source, resolved, parsed.names)
                if not (borrowed := borrowed or parsed.borrowed):
                    self._known[key] = self._rule(source, parsed)
            if parsed and borrowed:
                compiled = self._in_plain_notation(source, parsed)
            else:
                rule, form = self._known[key]
                compiled = Compiled(scope, rule, form, _one_line(source.text, tokens) if form == "expression" else "")
        except InputError as error:
            raise SecondOpinion(source, tokens, parsed, self.vocabulary, self.dashed_list).improved(error) from None
        line = source.text[tokens[0].start : tokens[-1].start]
        spacing = SPACING_MATTERS.search(line) or UNEVENLY_SPACED.match(line)
        if doubts is not None and (spacing or self.vocabulary.moduli or key not in self._clear):
            parsed = parsed or parse(source, resolved, self.vocabulary)
            found = list(SecondOpinion(source, tokens, parsed, self.vocabulary, self.dashed_list).doubts())
            doubts += found
            if not found and not borrowed:
                self._clear.add(key)
        return compiled

    def spelt_out(self, source: Tokens, tokens: list[Token]) -> str:
        """The expression with its brackets in full."""
        return written(parse(source, self.vocabulary.resolve(source, tokens)[0], self.vocabulary).tree, full=True)

    def _rule(self, source: Tokens, parsed: Parsed) -> tuple[Rule, str]:
        rule = self._tabulator.rule(source, parsed.tree, tuple(map(self.vocabulary.domain, parsed.names)))
        return rule, "not_all_equal" if is_not_all_equal(parsed.tree) else "expression"

    def _in_plain_notation(self, source: Tokens, parsed: Parsed) -> Compiled:
        """What is compiled is what will be saved, which needs no named domain or constant to read back."""
        try:
            return self.read(*lone_expression(written(parsed.tree)), None)
        except InputError as error:
            self._rule(source, parsed)  # to raise the same error at its place in the user's text
            raise InputError(error.cause, hint=error.hint) from None

    def _check_strings(self, source: Tokens, tokens: list[Token], names: list[str]) -> None:
        """Text that no variable of the constraint can equal is surely a slip."""
        strings = {token.text: token for token in tokens if token.kind == "string"}
        domains = dict.fromkeys(map(self.vocabulary.domain, names)) if strings else {}
        self._builder.rules.spend(20 * len(strings) * len(domains))
        for text, token in strings.items():
            if not any(text in domain.position for domain in domains):
                if text in self._builder.index:
                    hint = f"For the variable, write {spell_name(text)}."
                else:
                    hint = did_you_mean(text, chain.from_iterable(domain.values for domain in domains))
                raise source.error(token, f"{shown(text)} is not a value of any variable in this constraint.", hint)


def _one_line(text: str, tokens: list[Token]) -> str:
    """The expression as it was typed, but without line breaks and comments."""
    typed = text[tokens[0].start : tokens[-2].stop]
    if typed.isprintable():
        return typed
    spaced = (
        (" " if after.start > token.stop else "") + text[after.start : after.stop]
        for token, after in pairwise(tokens[:-1])
    )
    return text[tokens[0].start : tokens[0].stop] + "".join(spaced)
