"""The value of an expression on every row at once, in arrays with one axis per variable."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError
from engine.formats.language.tokens import Token, Tokens
from engine.formats.language.tree import Node
from engine.formats.limits import MAX_ARITHMETIC
from engine.formats.messages import shown
from engine.formats.tables import Domain, Rules

Array = NDArray[Any]
# Text values are numbered from here, beyond the reach of arithmetic, so == needs no second kind of array.
FIRST_WORD = 2**62
_CALL_COST = 100  # starting an array operation costs about as much as this many cells

_Operation = Callable[[Array, Array], Array]
_LOGIC: dict[str, _Operation] = {"or": np.logical_or, "and": np.logical_and, "xor": np.logical_xor}
_EQUALITY: dict[str, _Operation] = {"==": np.equal, "!=": np.not_equal}
_ORDER: dict[str, _Operation] = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_ARITHMETIC: dict[str, _Operation] = {
    "+": np.add,
    "sum": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "div": np.floor_divide,
    "mod": np.mod,
    "**": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "gcd": np.gcd,
    "lcm": np.lcm,
}


def codes(domain: Domain, words: Mapping[str, int]) -> Array:
    """The domain's values as numbers."""
    return np.array(
        [FIRST_WORD + words[value] if isinstance(value, str) else value for value in domain.values], np.int64
    )


def _magnitude(values: Array) -> int:
    return max(int(values.max()), -int(values.min()))


class Evaluator:
    """Evaluates trees whose variables take the values in `columns`, arrays that broadcast against each other."""

    def __init__(self, source: Tokens, rules: Rules, words: Mapping[str, int], columns: Mapping[int, Array]) -> None:
        self._source, self._rules, self._words, self._columns = source, rules, words, columns

    def truth(self, node: Node) -> Array:
        values = self.value(node)
        if values.dtype != bool and (values.min() < 0 or values.max() > 1):
            if node.operation == "variable":
                cause = f"{shown(node.token.text)} has values other than 0 and 1, so it is not true or false."
            else:
                cause = "This is a value, but a condition is needed here."
            raise self._source.error(node.token, cause, "Compare it with something, like x != 0 or not (x == y).")
        return values.astype(bool, copy=False)

    def number(self, node: Node) -> Array:
        values = self.value(node).astype(np.int64, copy=False)
        if values.max() >= FIRST_WORD:
            cause = f"{shown(node.token.text)} can be text, which has no order and no arithmetic."
            raise self._source.error(node.token, cause, 'Compare text with ==, != or "in".')
        return values

    def _apply(self, operation: _Operation, left: Array, right: Array) -> Array:
        result = np.asarray(operation(left, right))
        self._rules.spend(result.size + _CALL_COST)
        return result

    def value(self, node: Node) -> Array:
        operation, token, parts = node.operation, node.token, node.parts
        match operation:
            case "variable":
                values = self._columns[node.variables[0]]
            case "number":
                values = np.array(self._source.whole_number(token), np.int64)
            case "string":
                values = np.array(FIRST_WORD + self._words[token.text], np.int64)
            case "true" | "false":
                values = np.array(operation == "true")
            case "not":
                values = np.asarray(~self.truth(parts[0]))
            case "negative":
                values = np.asarray(-self.number(parts[0]))
            case "abs":
                values = np.asarray(abs(self.number(parts[0])))
            case "or" | "and" | "xor":
                values = reduce(lambda left, right: self._apply(_LOGIC[operation], left, right), map(self.truth, parts))
            case "tuple":
                hint = "Write it like (x, y) in {(1, 2), (2, 3)}."
                raise self._source.error(token, "A row in brackets can only be compared with a row as long.", hint)
            case "compare" if len(parts) == 2 and parts[0].operation == "tuple" and node.has_joints("==", "!="):
                values = np.asarray(self._same_row(*parts) == node.has_joints("=="))
            case "in" if parts[0].operation == "tuple":
                rows = (self._same_row(parts[0], row) for row in parts[1:])
                values = reduce(lambda left, right: self._apply(np.logical_or, left, right), rows, np.array(False))
            case "compare":
                values = self._compare(node)
            case "in":
                values = self._member(parts[0], parts[1:])
            case "all_equal" | "all_different":
                values = self._all(operation == "all_equal", parts)
            case _:
                values = self.number(parts[0])
                for at, part in enumerate(parts[1:]):
                    joint = node.joints[at] if node.joints else token._replace(kind=operation)
                    values = self._calculate(joint, values, self.number(part))
        self._rules.spend(values.size + _CALL_COST)
        return values

    def _calculate(self, joint: Token, left: Array, right: Array) -> Array:
        if joint.kind in ("div", "mod") and not right.all():
            raise self._source.error(joint, "This can divide by zero.", "Keep 0 out of the divisor's values.")
        if joint.kind == "**" and right.min() < 0:
            raise self._source.error(joint, "This exponent can be negative.", "Only whole numbers can be used.")
        # Products and powers could wrap around, so they are checked beforehand. A sum cannot.
        if joint.kind in ("*", "lcm") and _magnitude(left) * _magnitude(right) > MAX_ARITHMETIC:
            raise self._too_large(joint)
        if joint.kind == "**" and _magnitude(left) ** min(_magnitude(right), 64) > MAX_ARITHMETIC:
            raise self._too_large(joint)
        result = self._apply(_ARITHMETIC[joint.kind], left, right)
        if _magnitude(result) > MAX_ARITHMETIC:
            raise self._too_large(joint)
        return result

    def _too_large(self, joint: Token) -> InputError:
        return self._source.error(
            joint, "The numbers here can grow too large: the limit is ±10¹⁸.", "Use smaller ones."
        )

    def _compare(self, node: Node) -> Array:
        ordered = any(joint.kind in _ORDER for joint in node.joints)
        sides = map(self.number if ordered else self.value, node.parts)
        holds, left = np.array(True), next(sides)
        for joint, right in zip(node.joints, sides, strict=True):
            step = self._apply(_ORDER.get(joint.kind) or _EQUALITY[joint.kind], left, right)
            holds, left = self._apply(np.logical_and, holds, step), right
        return holds

    def _same_row(self, one: Node, other: Node) -> Array:
        if other.operation != "tuple" or len(other.parts) != len(one.parts):
            raise self._source.error(other.token, f"Expected a row of {len(one.parts)} values in brackets.")
        pairs = zip(map(self.value, one.parts), map(self.value, other.parts), strict=True)
        same = (self._apply(np.equal, *pair) for pair in pairs)
        return reduce(lambda left, right: self._apply(np.logical_and, left, right), same)

    def _member(self, subject: Node, members: tuple[Node, ...]) -> Array:
        values, found = self.value(subject), np.array(False)
        for member in members:
            if member.operation == "..":
                low, high = map(self.number, member.parts)
                above, below = self._apply(np.less_equal, low, values), self._apply(np.less_equal, values, high)
                here = self._apply(np.logical_and, above, below)
            else:
                here = self._apply(np.equal, values, self.value(member))
            found = self._apply(np.logical_or, found, here)
        return found

    def _all(self, equal: bool, parts: tuple[Node, ...]) -> Array:
        holds = np.array(True)
        if equal:
            first = self.value(parts[0])
            for part in parts[1:]:
                holds = self._apply(np.logical_and, holds, self._apply(np.equal, first, self.value(part)))
            return holds
        # Each part is evaluated again for each pair, which keeps only two large arrays alive.
        for one, other in combinations(parts, 2):
            holds = self._apply(np.logical_and, holds, self._apply(np.not_equal, self.value(one), self.value(other)))
        return holds
