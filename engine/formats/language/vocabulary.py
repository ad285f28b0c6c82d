"""Sorts the words of an expression into variables, values, functions and operators."""

import re
from collections.abc import Sequence
from functools import cached_property

from engine.formats.builder import Builder
from engine.formats.language.checks.unknown import unknown_variable
from engine.formats.language.names import array_names, unsubscripted
from engine.formats.language.spellings import BORROWED, CONTEXTUAL_WORDS, function_called
from engine.formats.language.tokens import CLOSER, NAMES, Token, Tokens, keyword
from engine.formats.language.tree import LOGIC, Node
from engine.formats.limits import MAX_TOKENS, check_limit
from engine.formats.messages import shown
from engine.formats.tables import Domain
from engine.model.instance import Value

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_UNRAISED = str.maketrans(_RAISED, "0123456789")
_PARITIES = {"even": "0", "odd": "1"}
_OPERAND_ENDS = ("variable", "string", "number", "true", "false", ")", "}", "]", "..")


class Vocabulary:
    """The names of one instance. `constants` and `sets` are those that the text gave to a number or to a domain.

    `moduli` has the n of each variable that was declared in ℤ_n. A text that multiplies truth values is `algebraic`.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.constants: dict[str, int] = {}
        self.sets: dict[str, Sequence[Value]] = {}
        self.moduli: dict[str, int] = {}
        self.algebraic = False

    def domain(self, name: str) -> Domain:
        return self.builder.domains[self.builder.index[name]]

    def is_truth(self, name: str) -> bool:
        """Whether the variable can be used as a condition."""
        domain = self.domain(name)
        return domain.values in ((0, 1), (1, 0)) or domain.true_word is not None

    def is_condition(self, node: Node) -> bool:
        if node.operation == "variable":
            return self.domain(node.token.text).values in ((0, 1), (1, 0))
        return node.operation in (*LOGIC, "compare", "in", "all_equal", "all_different", "true", "false")

    def resolve(self, source: Tokens, tokens: Sequence[Token]) -> tuple[list[Token], bool]:
        """The tokens with no mere name left, and whether they go beyond the plain notation."""
        index, words = self.builder.index, self.builder.words
        resolved: list[Token] = []
        borrowed, at = False, 0
        while at < len(tokens):
            kind, text, start, stop = token = tokens[at]
            at += 1
            if kind not in NAMES:
                borrowed |= text in BORROWED and kind != "string"
                resolved.append(token)
                continue
            called = tokens[at].kind == "(" and tokens[at + 1].kind != "mod"
            if not called and text in index:
                if kind == "word" and text in words:
                    both = f"{shown(text)} is both a variable and a value. Without quotes it means the variable."
                    self.builder.warn(both)
                resolved.append(Token("variable", text, start, stop))
            elif not called and kind == "word" and text in words:
                resolved.append(Token("string", text, start, stop))
            elif called and function_called(text):
                resolved.append(Token("function", text, start, stop))
            else:
                found, taken = self._borrowed(source, tokens[at - 1 : at + 4], resolved)
                resolved += [Token(kind, text, start, tokens[at + taken - 2].stop) for kind, text in found]
                check_limit(len(resolved), MAX_TOKENS + 1, "words and symbols in one expression")
                borrowed, at = True, at + taken - 1
        return resolved, borrowed

    def variable(self, name: str) -> str | None:
        """The declared name, however its subscript is written."""
        if name in self.builder.index:
            return name
        key = unsubscripted(name)
        found = self._by_subscript.get(key) or self._by_subscript.get(key.replace(",", ""), [])
        return found[0] if len(found) == 1 and any(map(str.isdigit, key)) else None

    @cached_property
    def _by_subscript(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for name in self.builder.index:
            names.setdefault(unsubscripted(name), []).append(name)
        return names

    def _borrowed(
        self, source: Tokens, ahead: Sequence[Token], before: Sequence[Token]
    ) -> tuple[list[tuple[str, str]], int]:
        """The kinds and texts that stand for the first few tokens `ahead`, and how many those are."""
        token, after = ahead[:2]
        text, kinds = token.text, [other.kind for other in ahead]
        last = before[-1].kind if before else ""
        if keyword(token) == "divides" and last in _OPERAND_ENDS:
            return [("divides", text)], 1
        if keyword(token) == "is" and keyword(after) in _PARITIES and last in _OPERAND_ENDS:
            return [("==", "=="), ("number", _PARITIES[keyword(after)]), ("pmod", "mod"), ("number", "2")], 2
        if text in CONTEXTUAL_WORDS and (operator := _operator(ahead, last)):
            return [(operator[0], text)], operator[1]
        for taken in range(1, min(4, len(ahead))):  # all different(…), all-different(…), alldiff[…]
            name = "".join(other.text for other in ahead[:taken]).replace("-", "")
            if kinds[taken] in CLOSER and function_called(name):
                return [("function", name)], taken
        if kinds[1:4] == ["(", "number", ")"] and (indexed := self.variable(f"{text}[{ahead[2].text}]")):
            return [("variable", indexed)], 4
        if text in self.sets and last in ("in", "∉"):
            return [("{", "{"), *_commas([_literal(value) for value in self.sets[text]]), ("}", "}")], 1
        base = text.rstrip(_RAISED)
        power = [("**", "**"), ("number", text[len(base) :].translate(_UNRAISED))] if base != text else []
        if power and not base and last in _OPERAND_ENDS:
            return power, 1
        if after.kind == "(" and ahead[2].kind != "mod":
            return [("function", text)], 1
        if base in self.constants:
            return [*_literal(self.constants[base]), *power], 1
        if variable := self.variable(base):
            return [("variable", variable), *power], 1
        if [other.kind for other in before[-2:]] == ["function", "("] and (members := self._members(text, after)):
            return [("[", "["), *_commas([[("variable", name)] for name in members]), ("]", "]")], 1
        raise unknown_variable(source, token, self.builder, self.sets)

    def _members(self, text: str, after: Token) -> list[str]:
        """The variables that x[1..3], or x alone, stands for among a function's arguments."""
        if ".." in text:
            names = [self.variable(name) for name in array_names(text)]
            return [name for name in names if name] if all(names) else []
        member = re.compile(rf"{re.escape(unsubscripted(text))}[0-9][0-9,]*")
        return [name for name in self.builder.index if after.kind == ")" and member.fullmatch(unsubscripted(name))]


def _operator(ahead: Sequence[Token], last: str) -> tuple[str, int] | None:
    """The operator that a word such as "if" or "v" starts, and how many tokens spell it."""
    kind, words = CONTEXTUAL_WORDS[ahead[0].text], [token.text.lower() for token in ahead[:4]]
    if last not in _OPERAND_ENDS and not (last == "or" and kind in ("then", "else")):  # "or" may close |x|
        return (kind, 1) if kind == "if" or (last == "," and kind in ("then", "else")) else None
    if words == ["if", "and", "only", "if"]:
        return "<->", 4
    if kind == "only":
        return ("->", 2) if words[1] == "if" else None
    return "<-" if kind == "if" else kind, 1


def _literal(value: Value) -> list[tuple[str, str]]:
    if isinstance(value, str):
        return [("string", value)]
    return [("number", str(value))] if value >= 0 else [("(", "("), ("-", "-"), ("number", str(-value)), (")", ")")]


def _commas(items: list[list[tuple[str, str]]]) -> list[tuple[str, str]]:
    return [piece for item in items for piece in ((",", ","), *item)][1:]
