"""The grammar of expressions. Nothing outside it is accepted, and nothing is ever run as code."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.budget import tick
from engine.formats.language.declaring.values import continued
from engine.formats.language.grammar import Grammar
from engine.formats.language.spellings import FUNCTIONS, function_called
from engine.formats.language.tokens import CLOSER, Token, Tokens
from engine.formats.language.tree import Node
from engine.formats.language.vocabulary import Vocabulary
from engine.formats.limits import MAX_DEPTH, READING
from engine.formats.messages import did_you_mean, shown

_IFF, _IMPLIES, _OR, _XOR, _AND, _NOT, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER = range(1, 12)
_MEMBERSHIP = ("in", "∉", "not")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_DIVIDING = {"divides": "==", "∤": "!="}
_LEVEL = {
    **{"<->": _IFF, "≡": _IFF, "≢": _IFF, "->": _IMPLIES, "<-": _IMPLIES, "or": _OR, "xor": _XOR, "**": _POWER},
    **{"and": _AND, "nand": _AND, "nor": _OR},
    **dict.fromkeys((*COMPARISONS, *_MEMBERSHIP, *_DIVIDING), _COMPARE),
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", "mod", "div"), _PRODUCT),
}
_BARS = ("|", "||", "∣", "\\vert", "\\lvert", "\\rvert")
_COUNTS = {"exactly_one": "==", "at_most_one": "<=", "at_least_one": ">="}
_TALLEST_REPEATED = 8


class Parsed(NamedTuple):
    """`names` lists the variables by position. `borrowed` says that the notation goes beyond the plain one."""

    tree: Node
    names: list[str]
    borrowed: bool


def parse(source: Tokens, tokens: Sequence[Token], vocabulary: Vocabulary) -> Parsed:
    """The tree of `tokens`, which the vocabulary has resolved."""
    marked = _marked(tokens)
    parser = _Parser(source, marked, vocabulary)
    tree = parser.condition(parser.expression(_IFF))
    parser.expect("end", "an operator or the end of the line")
    for token in tokens if parser.as_conditions else ():
        compared = token.kind == "variable" and token.start not in parser.as_conditions
        if compared and (true := vocabulary.domain(token.text).true_word):
            cause = "Variables with words for values are compared here, and also used as conditions."
            raise source.error(token, cause, f"Compare each of them, like {token.text} = {true}.")
    return Parsed(tree, list(parser.positions), parser.borrowed or marked != list(tokens))


def _marked(tokens: Sequence[Token]) -> list[Token]:
    """The tokens, with those settled whose meaning depends on their neighbours: ^, ≡ and the mod of a congruence."""
    marked = list(tokens)
    congruences: list[int | None] = [None]  # for each open bracket, the ≡ that a mod would belong to
    for at, token in enumerate(tokens[:-1]):
        kind, after = token.kind, tokens[at + 1]
        if kind == "^" and at:
            if after.kind == "{" or _is_power(tokens[at - 1], token, after):
                marked[at] = token._replace(kind="**")
        elif (kind in ("mod", "pmod") or (kind, after.kind) == ("(", "mod")) and (sign := congruences[-1]) is not None:
            marked[sign] = tokens[sign]._replace(kind="==" if tokens[sign].kind == "≡" else "!=")
            marked[at], congruences[-1] = token._replace(kind="pmod") if kind == "mod" else token, None
        if kind in CLOSER:
            congruences.append(None)
        elif kind in CLOSER.values():
            congruences.pop()
        elif _LEVEL.get(kind, _SUM) <= _COMPARE or kind in ("then", "else"):
            congruences[-1] = at if kind in ("≡", "≢") else None
    return marked


def _is_power(base: Token, caret: Token, exponent: Token) -> bool:
    """x^2 and 2^x. With 0 or 1, or between variables, the caret may be a connective."""
    number, other = (base, exponent) if base.kind == "number" else (exponent, base)
    large = number.kind == "number" and number.text not in ("0", "1")
    return large and other.kind in ("variable", ")") and exponent.start == caret.stop


class _Parser(Grammar):
    _depth = 0
    _in_consequence = False

    def expression(self, loosest: int) -> Node:
        """The longest expression whose operators bind at least as tightly as `loosest`."""
        tick(READING)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.too_deep(self.current)
        left = self._operand()
        while (level := _LEVEL.get(self.current.kind, 0)) >= loosest:
            left = self._membership(left) if self.current.kind in _MEMBERSHIP else self._run(left, level)
        self._depth -= 1
        return left

    def _run(self, first: Node, level: int) -> Node:
        parts, joints = [first], []
        tighter = _POWER if level == _POWER else level + 1
        while _LEVEL.get(self.current.kind) == level and self.current.kind not in _MEMBERSHIP:
            joint = self.take()
            if self.current.kind == "..":
                dots = self.take()
                self.expect(joint.kind, f"{shown(joint.text)} after the dots")
                more = self.between(parts, dots, self.expression(tighter))
            else:
                more = [self.expression(tighter)]
            parts += more
            joints += [joint] * len(more)
        if not joints:
            return first
        joint = joints[0]
        # Readers disagree on what these chains mean, so neither meaning is guessed.
        if level == _IFF and len(joints) > 1:
            raise self.source.error(joints[1], "A chain of <-> is ambiguous.", "Add brackets, or use all_equal(…).")
        if sum(other.kind == "!=" for other in joints) > 1:
            raise self.source.error(joints[1], "A chain of != is ambiguous.", 'Use all_different(…), or "and".')
        odd = next((one for one in joints if one.kind in ("<-", "nand", "nor", *_DIVIDING)), None)
        if odd and len(joints) > 1:
            raise self.source.error(odd, f"A chain with {shown(odd.text)} is ambiguous.", "Add brackets.")
        match joint.kind:
            case "->":
                return self.node("or", joint, [*(self.node("not", joint, [part]) for part in parts[:-1]), parts[-1]])
            case "<->" | "≡":
                joint = joint._replace(kind="<->")
                return self.node("not", joint, [self.node("xor", joint, parts)])
            case "≢":
                return self.joined("xor", joint, *parts)
            case "<-":
                return self.joined("->", joint, *reversed(parts))
            case "nand" | "nor":
                return self.joined("not", joint, self.joined(joint.kind[1:], joint, *parts))
            case "divides" | "∤":
                remainder = self.joined("mod", joint, *(part._replace(bracketed=True) for part in reversed(parts)))
                sides = remainder._replace(bracketed=True), self.number(0, joint)
                return self.joined(_DIVIDING[joint.kind], joint, *sides)
        if level == _COMPARE and (self.current.kind == "pmod" or (self.current.kind, self.peek().kind) == ("(", "mod")):
            return self._congruence(parts, joints)
        operation = "compare" if level == _COMPARE else "arithmetic" if level > _COMPARE else joint.kind
        return self.node(operation, joint, parts, joints)

    def _congruence(self, sides: list[Node], joints: list[Token]) -> Node:
        token, joint = self.take(), joints[0]
        if len(joints) > 1 or joint.kind not in ("==", "!="):
            raise self.source.error(token, "A modulus can follow only one = or one !=.", "Write (…) mod n on one side.")
        self.skip("mod")
        modulus = self.expression(_SUM if token.kind == "(" else _SIGN)
        if token.kind == "(":
            self.expect(")", '")"')
        if self.current.kind in COMPARISONS:
            raise self.source.error(self.current, "A comparison after a congruence is ambiguous.", "Add brackets.")
        left, right = sides
        if not 0 <= (-1 if (wanted := right.whole_number()) is None else wanted) < (modulus.whole_number() or 0):
            left, right = self.joined("-", joint, left, right), self.number(0, joint)
        remainder = self.joined("mod", token, left._replace(bracketed=True), modulus)._replace(bracketed=True)
        return self.joined(joint.kind, joint, remainder, right)

    def _membership(self, left: Node) -> Node:
        token = self.take()
        if token.kind == "not":
            if self.current.kind != "in":
                raise self.source.unexpected(token, "an operator", 'Is "or" or "and" missing before "not"?')
            self.take()
        self.source.refuse_interval(self.current)
        members = self._members() if self.current.kind in CLOSER else [self._member()]
        node = self.node("in", token, [left, *members])
        return node if token.kind == "in" else self.node("not", token, [node])

    def _member(self) -> Node:
        low = self.expression(_SUM)
        if self.current.kind != "..":
            return low
        return self.node("..", self.take(), [low, self.expression(_SUM)])

    def _members(self) -> list[Node]:
        closer = CLOSER[self.take().kind]
        members: list[Node] = []
        while not self.skip(closer):
            members += self._further_numbers(members) if self.current.kind == ".." else [self._member()]
            self._comma(closer)
        return members

    def _further_numbers(self, members: list[Node]) -> list[Node]:
        dots, self.borrowed = self.take(), True
        self.skip(",")
        numbers = [node.whole_number() for node in (*members[-4:], self.expression(_SUM))]
        known = [number for number in numbers if number is not None]
        if len(known) < max(len(numbers), 2):
            raise self.source.error(dots, "These dots are not between whole numbers.", "List the values.")
        rest = continued(self.source, dots, known[:-1], known[-1])
        if rest.step == 1 and rest:
            return [self.node("..", dots._replace(text=".."), [self.number(end, dots) for end in (rest[0], rest[-1])])]
        return [self.number(value, dots) for value in rest]

    def _comma(self, closer: str) -> None:
        if self.current.kind != closer:
            self.borrowed |= self.expect(",", f'"," or "{closer}"').text == ";"

    def _arguments(self) -> list[Node]:
        """Lists inside the brackets are run together, and dots are filled in."""
        opener = self.take()
        self.borrowed |= opener.kind != "("
        closer = CLOSER[opener.kind]
        arguments: list[Node] = []
        while not self.skip(closer):
            if self.current.kind in ("[", "{"):
                if self.last.kind == "," and all(self.source.text[at] in "[]{}" for at in self._list_edges()):
                    hint = "List all the arguments in one pair of brackets."
                    raise self.source.error(self.current, "Several lists in one call are ambiguous.", hint)
                arguments += self._arguments()
            elif self.current.kind != "..":
                arguments.append(self.expression(_IFF))
            if self.current.kind == "..":
                dots = self.take()
                self.skip(",")
                arguments += self.between(arguments, dots, self.expression(_IFF))
            self._comma(closer)
        return arguments

    def _list_edges(self) -> tuple[int, int]:
        """Where the argument before the comma ends, and the one after it starts."""
        return self.tokens[self.at - 2].start, self.current.start

    def _operand(self) -> Node:
        before, token = self.last, self.take()
        match token.kind:
            case "number" if self._is_factor(token):
                if before.kind == "**":
                    raise self.source.error(token, "It is unclear where this exponent ends.", 'Add brackets or a "*".')
                return self.joined("*", token, self.leaf(token), self.expression(_POWER))
            case "variable" | "number" | "string" | "true" | "false":
                return self.leaf(token)
            case "not":
                return self.node("not", token, [self.expression(_NOT)])
            case "!":
                return self.node("not", token, [self.expression(_SIGN)])
            case "bar":
                return self.joined("not", token, self._operand_in_braces())
            case "-" | "+":
                return self.node("negative" if token.kind == "-" else "sum", token, [self.expression(_SIGN)])
            case "(":
                return self._group(token)
            case "[" | "{" if token.kind == "[" or before.kind in ("**", "pmod", "bar"):
                self.borrowed = True
                return self._group(token)
            case "if":
                return self._conditional(token, before)
            case "or" if token.text in _BARS and (self.current.kind != "(" or self._closes_bars()):
                return self._absolute(token)
            case "function" | "xor" | "or" | "and" if self.current.kind in CLOSER:
                return self._call(token)
        hint = "Finish it, or put brackets around a constraint of several lines." if token.kind == "end" else ""
        if token is self.tokens[0] and token.kind in _LEVEL and _LEVEL[token.kind] < _NOT:
            hint = "Put brackets around a constraint of several lines."
        raise self.source.unexpected(token, "a variable or a value", hint)

    def _is_factor(self, number: Token) -> bool:
        """2x and 2(x + y) are products."""
        touches = self.current.start == number.stop and self.peek().kind != "mod"
        return touches and self.current.kind in ("variable", "number", "function", "(")

    def _operand_in_braces(self) -> Node:
        if self.current.kind not in ("{", "variable"):
            raise self.source.unexpected(self.current, '"{"')
        return self._operand()

    def _group(self, opener: Token) -> Node:
        outer, self._in_consequence = self._in_consequence, False
        closer, parts = CLOSER[opener.kind], [self.expression(_IFF)]
        while self.skip(","):
            parts.append(self.expression(_IFF))
        self.expect(closer, f'an operator or "{closer}"')
        self._in_consequence = outer
        node = parts[0] if len(parts) == 1 else self.node("tuple", opener, parts)
        return node._replace(start=opener.start, stop=self.last.stop, bracketed=True)

    def _closes_bars(self) -> bool:
        """`|(a, b)` calls "or", but `|(x - y) * 2| > 1` has a closing bar, which no operand follows."""
        tokens = self.tokens
        after = (tokens[at + 1].kind for at in range(self.at, len(tokens) - 1) if tokens[at].text in _BARS)
        return next(after, "") in (*COMPARISONS, "end", ")", "in", "*")

    def _absolute(self, bar: Token) -> Node:
        self.borrowed = True
        if bar.text == "||":
            self.at, self.current = self.at - 1, bar._replace(text="|", start=bar.start + 1)
        inner = self.expression(_SUM)
        if self.current.kind != "or" or self.current.text not in _BARS:
            raise self.source.unexpected(self.current, 'a closing "|"', "Or write abs(…).")
        if self.current.text == "||":
            self.last = self.current._replace(stop=self.current.stop - 1)
            self.current = self.current._replace(text="|", start=self.current.start + 1)
        else:
            self.take()
        return self.node("abs", bar._replace(kind="function"), [inner])

    def _conditional(self, token: Token, before: Token) -> Node:
        if self._in_consequence and before.kind not in ("then", "else"):
            raise self.source.error(token, 'It is unclear where the "if" before this one ends.', "Add brackets.")
        premise = self.expression(_IFF)
        self.skip(",")
        self.expect("then", '"then"')
        outer, self._in_consequence = self._in_consequence, True
        node = self.joined("->", token, premise, self.expression(_IFF))
        if self.peek().kind == "else":
            self.skip(",")
        if self.skip("else"):
            if premise.height > _TALLEST_REPEATED:  # it is written out twice
                raise self.too_deep(token)
            otherwise = self.joined("->", token, self.joined("not", token, premise), self.expression(_IFF))
            node = self.joined("and", token, node._replace(bracketed=True), otherwise._replace(bracketed=True))
        self._in_consequence = outer
        return node._replace(bracketed=True)

    def _call(self, token: Token) -> Node:
        name = function_called(token.text) if token.kind == "function" else token.kind
        if name is None:
            hint = did_you_mean(token.text, FUNCTIONS) or f"The functions are {', '.join(FUNCTIONS)}."
            if token.text in self.vocabulary.builder.index:
                hint = 'Is an operator such as "and" or * missing after the variable?'
            raise self.source.error(token, f"There is no function {shown(token.text)}.", hint)
        token, arguments = token._replace(kind="function"), self._arguments()
        if len(arguments) == 1 and arguments[0].operation == "tuple":
            arguments, self.borrowed = list(arguments[0].parts), True
        if not arguments or (name == "abs" and len(arguments) > 1):
            raise self.source.error(token, f"{name} needs {'exactly' if name == 'abs' else 'at least'} one argument.")
        if name in ("gcd", "lcm") and len(arguments) == 1:
            raise self.source.error(token, f"{name} needs at least two arguments.")
        if name == "not_all_equal":
            return self.node("not", token, [self.node("all_equal", token, arguments)])
        if name in _COUNTS:
            return self._count(_COUNTS[name], token, [self.condition(argument) for argument in arguments])
        return self.node(name, token, arguments)

    def _count(self, comparison: str, token: Token, conditions: list[Node]) -> Node:
        for part in conditions:
            if not self.vocabulary.is_condition(part):
                raise self.source.error(part.token, "This is a value, but a condition is needed here.")
        total = self.node("sum", token, conditions)
        return self.joined(comparison, token, total, self.number(1, token))._replace(bracketed=True)
