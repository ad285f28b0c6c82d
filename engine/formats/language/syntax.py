"""The grammar of expressions. Nothing outside it is accepted, and nothing is ever run as code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.budget import tick
from engine.errors import InputError
from engine.formats.language.tokens import CLOSER, Token, Tokens
from engine.formats.limits import MAX_DEPTH, READING
from engine.formats.messages import did_you_mean, shown

_IFF, _IMPLIES, _OR, _XOR, _AND, _NOT, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER = range(1, 12)
_MEMBERSHIP = ("in", "∉", "not")
_LEVEL = {
    **{"<->": _IFF, "->": _IMPLIES, "or": _OR, "xor": _XOR, "and": _AND, "**": _POWER},
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">=", *_MEMBERSHIP), _COMPARE),
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", "mod", "div"), _PRODUCT),
}
_FUNCTIONS = ("not_all_equal", "all_different", "all_equal", "sum", "min", "max", "abs")
_FUNCTION_SPELLINGS = {
    **{name.replace("_", ""): name for name in _FUNCTIONS},
    **{"nae": "not_all_equal", "alldiff": "all_different", "distinct": "all_different"},
}
_HINTS = {
    "^": 'Write "and", "xor", or ** for a power.',
    "/": 'Write "div" for whole-number division, or multiply both sides.',
    ",": 'Put each constraint on its own line, or join them with "and".',
}


class Node(NamedTuple):
    """An operation on `parts`. A run such as a + b − c is one node, with `joints` between its parts."""

    operation: str
    token: Token
    parts: tuple[Node, ...] = ()
    joints: tuple[Token, ...] = ()
    variables: tuple[int, ...] = ()  # of those below it, the first two: enough to tell none, one and many
    height: int = 0


def parse(source: Tokens, tokens: Sequence[Token], positions: Mapping[str, int]) -> Node:
    """The tree of `tokens`, whose names are already sorted into variables (at `positions`), strings and functions."""
    parser = _Parser(source, tokens, positions)
    tree = parser.expression(_IFF)
    parser.expect("end", "an operator or the end of the line")
    return tree


class _Parser:
    def __init__(self, source: Tokens, tokens: Sequence[Token], positions: Mapping[str, int]) -> None:
        self.source, self.positions = source, positions
        self._coming = iter(tokens)
        self.current = next(self._coming)
        self._depth = 0

    def take(self) -> Token:
        taken, self.current = self.current, next(self._coming, self.current)
        return taken

    def expect(self, kind: str, what: str) -> None:
        if self.current.kind != kind:
            hint = _HINTS.get(self.current.kind, 'Is an operator such as "or", "and" or * missing?')
            raise self.source.unexpected(self.current, what, hint)
        self.take()

    def _too_deep(self, token: Token) -> InputError:
        return self.source.error(token, f"This is nested too deeply: the limit is {MAX_DEPTH} levels.")

    def node(self, operation: str, token: Token, parts: Sequence[Node], joints: Sequence[Token] = ()) -> Node:
        height = 1 + max((part.height for part in parts), default=0)
        if height > MAX_DEPTH:
            raise self._too_deep(token)
        variables = tuple(dict.fromkeys(variable for part in parts for variable in part.variables))[:2]
        return Node(operation, token, tuple(parts), tuple(joints), variables, height)

    def expression(self, loosest: int) -> Node:
        """The longest expression whose operators bind at least as tightly as `loosest`."""
        tick(READING)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._too_deep(self.current)
        left = self._operand()
        while (level := _LEVEL.get(self.current.kind, 0)) >= loosest:
            left = self._membership(left) if self.current.kind in _MEMBERSHIP else self._run(left, level)
        self._depth -= 1
        return left

    def _run(self, first: Node, level: int) -> Node:
        parts, joints = [first], []
        while _LEVEL.get(self.current.kind) == level and self.current.kind not in _MEMBERSHIP:
            joints.append(self.take())
            parts.append(self.expression(_POWER if level == _POWER else level + 1))
        joint = joints[0]
        # Readers disagree on what these chains mean, so neither meaning is guessed.
        if level == _IFF and len(joints) > 1:
            raise self.source.error(joints[1], "A chain of <-> is ambiguous.", "Add brackets, or use all_equal(…).")
        if sum(other.kind == "!=" for other in joints) > 1:
            raise self.source.error(joints[1], "A chain of != is ambiguous.", 'Use all_different(…), or "and".')
        if level == _IMPLIES:
            return self.node("or", joint, [*(self.node("not", joint, [part]) for part in parts[:-1]), parts[-1]])
        if level == _IFF:
            return self.node("not", joint, [self.node("xor", joint, parts)])
        operation = "compare" if level == _COMPARE else "arithmetic" if level > _COMPARE else joint.kind
        return self.node(operation, joint, parts, joints)

    def _membership(self, left: Node) -> Node:
        token = self.take()
        if token.kind == "not":
            if self.current.kind != "in":
                raise self.source.unexpected(token, "an operator", 'Is "or" or "and" missing before "not"?')
            self.take()
        self.source.refuse_interval(self.current)
        members = self._list(ranges=True) if self.current.kind in CLOSER else [self._member()]
        node = self.node("in", token, [left, *members])
        return node if token.kind == "in" else self.node("not", token, [node])

    def _member(self) -> Node:
        low = self.expression(_SUM)
        if self.current.kind != "..":
            return low
        return self.node("..", self.take(), [low, self.expression(_SUM)])

    def _list(self, *, ranges: bool = False) -> list[Node]:
        closer = CLOSER[self.take().kind]
        items = []
        while self.current.kind != closer:
            items.append(self._member() if ranges else self.expression(_IFF))
            if self.current.kind != closer:
                self.expect(",", f'"," or "{closer}"')
        self.take()
        return items

    def _operand(self) -> Node:
        token = self.take()
        match token.kind:
            case "variable":
                return Node("variable", token, variables=(self.positions[token.text],))
            case "number" | "string" | "true" | "false":
                return Node(token.kind, token)
            case "not":
                return self.node("not", token, [self.expression(_NOT)])
            case "!":
                return self.node("not", token, [self.expression(_SIGN)])
            case "-" | "+":
                return self.node("negative" if token.kind == "-" else "sum", token, [self.expression(_SIGN)])
            case "(":
                inner = self.expression(_IFF)
                self.expect(")", 'an operator or ")"')
                return inner
            case "function" | "xor" | "or" | "and" if self.current.kind == "(":
                return self._call(token)
        hint = "Finish it, or put brackets around a constraint of several lines." if token.kind == "end" else ""
        raise self.source.unexpected(token, "a variable or a value", hint)

    def _call(self, token: Token) -> Node:
        name = _FUNCTION_SPELLINGS.get(token.text.lower().replace("_", "")) if token.kind == "function" else token.kind
        if name is None:
            hint = did_you_mean(token.text, _FUNCTIONS) or f"The functions are {', '.join(_FUNCTIONS)}."
            raise self.source.error(token, f"There is no function {shown(token.text)}.", hint)
        arguments = self._list()
        if not arguments or (name == "abs" and len(arguments) > 1):
            raise self.source.error(token, f"{name} needs {'exactly' if name == 'abs' else 'at least'} one argument.")
        if name == "not_all_equal":
            return self.node("not", token, [self.node("all_equal", token, arguments)])
        return self.node(name, token, arguments)
