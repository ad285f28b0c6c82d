"""Shapes of expression that people often write with another meaning in mind. Each comes with the edits for both.

These are only suspicions: one is dropped if its other reading is not valid, or forbids the same rows.
"""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from engine.formats.language.checks.mismatches import mismatches
from engine.formats.language.checks.suspicion import Suspicion, around, replacing, typed
from engine.formats.language.doubts import Edit, bracketing
from engine.formats.language.tokens import Token
from engine.formats.language.tree import Node
from engine.formats.language.vocabulary import Vocabulary

_CONNECTIVES = ("or", "and", "xor", "->", "<->")
_ARROWS = ("->", "<->")
_CONSTANTS = ("number", "true", "false", "string")
_MOST_LISTED = 200


def _is_open_connective(node: Node) -> bool:
    return node.operator in _CONNECTIVES and not node.bracketed and not node.is_call


def _is_open_test(node: Node) -> bool:
    return node.operation in ("compare", "in") and not node.bracketed


def _leaves(formula: Node) -> Iterator[Node]:
    """What the connectives join, up to the next brackets. A "not" counts as one only before a comparison."""
    for node in formula.operands:
        negation = node.operator == "not" and not node.bracketed and not node.is_call and node.parts[0].parts
        yield from _leaves(node) if _is_open_connective(node) or (negation and not node.parts[0].bracketed) else (node,)


def _between_arrows(formula: Node) -> Iterator[Node]:
    for node in sorted(formula.operands, key=lambda part: part.start):
        yield from _between_arrows(node) if _is_open_connective(node) and node.operator in _ARROWS else (node,)


def _joining(formula: Node) -> Node | None:
    """The connective that would join two implications, if `formula` were the end of one and the start of the next."""
    if not _is_open_connective(formula):
        return None
    return next((part for part in formula.parts if _is_open_connective(part) and part.operator == "and"), formula)


class Misreadings:
    """The suspicions about the tree of one expression in `text`."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._text, self._vocabulary, self._is_condition = text, vocabulary, vocabulary.is_condition

    def of(self, tree: Node) -> Iterator[Suspicion]:
        if tree.operation == "number":
            truth = "false, which leaves no solution" if tree.whole_number() == 0 else "true"
            cause = f"A number on its own is read as a constraint that is always {truth}."
            yield Suspicion("constant", cause, [replacing(tree, truth.split(",")[0])], {}, certain=True)
        elif not tree.variables:  # 1 != 2, where the vertices of a graph are called 1 and 2
            named = [
                node for node in tree.walk() if not node.parts and node.token.text in self._vocabulary.builder.index
            ]
            if names := [replacing(node, f"`{node.token.text}`") for node in named if node.operation == "number"]:
                yield Suspicion("number", "A bare number is read as a number.", None, {"For the variables": names})
        for node in tree.walk():
            operator = node.operator
            if operator in _CONNECTIVES and not node.is_call:
                yield from self._equation_in_a_formula(node)
                yield from self._constant_as_condition(node)
                yield from self._implications_in_a_row(node)
            elif operator == "compare":
                yield from self._comparison_of_a_comparison(node)
                for one, joint, other in zip(node.parts, node.joints, node.parts[1:], strict=False):
                    if joint.kind in ("==", "!="):
                        yield from self._plus_as_or(one, other)
                        yield from mismatches(self._text, one, other, self._vocabulary)
                        yield from self._dash_as_range(other, joint)
                        yield from self._truth_for_a_number(one, joint, other)
            elif operator == "in":
                yield from self._members(node)
            elif operator == "not" and node.token.kind == "not" and node.token.start == node.start + node.bracketed:
                yield from self._wide_negation(node)
            elif operator in ("all_different", "all_equal", "sum") or node.is_call:
                yield from self._arguments(node.parts[0] if operator == "not" else node)
        yield from self._minus_as_not(tree)

    def _typed(self, first: Node | Token, last: Node | Token | None = None) -> str:
        return typed(self._text, first, last)

    def _equation_in_a_formula(self, formula: Node) -> Iterator[Suspicion]:
        """p and q and r = 0"""
        leaves = sorted(_leaves(formula), key=lambda leaf: leaf.start)
        tests = [at for at, leaf in enumerate(leaves) if _is_open_test(leaf)]
        # Between several comparisons, an arrow surely separates them. The word "if" always does.
        if (len(tests) > 1 and formula.operator in _ARROWS) or formula.token.text.lower() == "if":
            return
        for at in tests:
            equation = leaves[at]
            if equation.operation != "compare":
                continue
            left, right = equation.parts[0], equation.parts[-1]
            before = list(
                takewhile(lambda leaf: not _is_open_test(leaf), reversed(leaves[max(at - _MOST_LISTED, 0) : at]))
            )
            after = list(takewhile(lambda leaf: not _is_open_test(leaf), leaves[at + 1 : at + _MOST_LISTED]))
            # A constant is a whole side, as in "p xor q = 1 and r", but a variable may be part of a formula.
            start = before[-1].start if before and left.variables else left.start
            stop = after[-1].stop if after and right.variables else right.stop
            # The only comparison may take in the whole rest, and so may the first in b = (x < y) or y = 1.
            if (len(tests) == 1 and right.variables) or (not at and left.operation == "variable" and right.bracketed):
                stop = leaves[-1].stop
            if len(tests) == 1 and left.variables:  # with any "not" at the start
                start = min(part.start for part in formula.operands)
            sides = (left, (start, left.stop)), (right, (right.start, stop))
            grown = [(side, span) for side, span in sides if span != (side.start, side.stop)]
            if grown and all(self._is_truth(side) for side, _ in grown):
                joint = equation.joints[0].text
                cause = f'"{joint}" binds tighter than the connectives, so it compares only what is next to it.'
                edits = [edit for _, span in grown for edit in bracketing(*span)]
                yield Suspicion("equation", cause, around(equation), {"To compare whole formulas": edits})

    def _constant_as_condition(self, node: Node) -> Iterator[Suspicion]:
        """x = 0 or 1, and 0 or 1 = x"""
        parts = node.operands
        values = [part for part in parts if part.operation in _CONSTANTS or not self._is_truth(part)]
        if node.operator not in ("or", "and", "xor") or not 0 < len(values) <= _MOST_LISTED:
            return
        numbers = [part for part in values if part.whole_number() in (0, 1) and node.operator != "xor"]
        tests = [part for part in parts if part.operation == "compare" and (numbers or not part.bracketed)]
        keep = [replacing(part, "true" if part.whole_number() else "false") for part in numbers]
        spelt_out: list[Edit] = []
        for value in values if tests else ():
            test = next((test for test in reversed(tests) if test.start < value.start), tests[0])
            (left, right), joint, choice = test.parts[-2:], test.joints[-1], self._typed(value)
            if value.variables and value.start < test.start and not right.variables:  # "x and y != 1" is about both
                return
            if joint.kind == "!=" and node.operator == "or" and not spelt_out:  # "x is not 1 or 2" means neither
                spelt_out += [replacing(connective, "and") for connective in node.joints]
            before, after = self._typed(test.parts[0], joint), self._typed(joint, right)
            spelt_out.append(replacing(value, f"{before} {choice}" if left.variables else f"{choice} {after}"))
            keep += around(test)
        cause = f'Next to "{node.token.text}", {self._typed(values[0])} is read as a condition of its own.'
        cause += "" if tests else " For a choice of values, write it like x in {0, 1}."
        others = {"To compare with each value": spelt_out} if tests else {}
        yield Suspicion("constant", cause, list(dict.fromkeys(keep)), others, certain=bool(numbers))

    def _implications_in_a_row(self, node: Node) -> Iterator[Suspicion]:
        """p -> q and r -> s"""
        parts = list(_between_arrows(node)) if node.operator in _ARROWS else []
        joins = [_joining(part) for part in parts[1:-1]]
        if not joins or not all(joins):
            return
        apart = bracketing(parts[0].start, parts[-1].stop)
        for join in filter(None, joins):
            middle = len(join.parts) // 2
            apart += reversed(bracketing(join.parts[middle].start, join.parts[middle - 1].stop))
        cause = f'"{parts[1].token.text}" binds tighter than "{node.token.text}", so the arrows form one long chain.'
        keep = [edit for part in parts[1:-1] for edit in around(part)]
        yield Suspicion("implications", cause, keep, {"For separate implications": apart})

    def _comparison_of_a_comparison(self, node: Node) -> Iterator[Suspicion]:
        """b = x < y"""
        parts, joints = node.parts, node.joints
        if len(joints) not in (2, 3):
            return
        all_equal = node.has_joints("==")
        flags = [self._is_condition(part) and bool(part.variables) for part in parts]
        first, last = (joint.kind in ("==", "!=") for joint in (joints[0], joints[-1]))
        if len(joints) == 3:
            repeats = not all_equal or sum(not part.variables for part in parts) > 1
            linked = joints[1].kind in ("==", "!=") or (first and last and not parts[1].variables)
            edits = [*around(*parts[:2]), *around(*parts[2:])] if linked and repeats else []
        elif self._are_added_tests(node):
            (plus,), (value, subject) = parts[1].joints, parts[1].parts
            tests = [*around(parts[0], value), *around(subject, parts[2])]
            cause = "This is read as one chain of comparisons, with a sum in the middle."
            keep = [Edit(parts[1].stop, parts[1].stop, f" and {self._typed(parts[1])}")]
            yield Suspicion("plus", cause, keep, {'If "+" means "or"': [*tests, replacing(plus, "or")]})
            return
        elif first and flags[0] and not (all_equal and flags[1]):
            edits = around(*parts[1:])
        elif last and (flags[2] and not (all_equal and flags[1])):
            edits = around(*parts[:2])
        else:
            truth = parts[2].operation in ("true", "false") or parts[2].whole_number() in (0, 1)
            plain_chain = all_equal and parts[1].variables and (flags[1] or parts[2].operation == "number")
            edits = around(*parts[:2]) if last and truth and not plain_chain else []
        if edits:
            keep = [Edit(part.stop, part.stop, f" and {self._typed(part)}") for part in parts[1:-1]]
            keep = keep if node.bracketed else [*around(node)[:1], *keep, *around(node)[1:]]
            cause = "Comparisons in a row are read as a chain, in which each must hold."
            yield Suspicion("chain", cause, keep, {"To compare with whether one holds": edits})

    @staticmethod
    def _are_added_tests(chain: Node) -> bool:
        """x = 1 + y = 2"""
        first, middle, last = chain.parts
        ends = (first, *middle.parts, last) if middle.has_joints("+") and not middle.bracketed else ()
        return chain.has_joints("==") and [bool(end.variables) for end in ends] == [True, False, True, False]

    def _plus_as_or(self, left: Node, right: Node) -> Iterator[Suspicion]:
        """(p -> q) + r = 1, a*b + c = 1 and p + q = r; also p + q = 1, beside a line such as q*r = 0"""
        sums: list[Node] = []
        products: list[Node] = []

        def is_logic(node: Node) -> bool:
            if node.has_joints("+") or node.has_joints("*"):
                (sums if node.has_joints("+") else products).append(node)
                return all(map(is_logic, node.parts))
            return self._is_condition(node) or node.whole_number() in (0, 1)

        if not is_logic(left) or not is_logic(right) or not sums or (left in sums and right in sums and not products):
            return
        formulas = any(part.operator in ("not", *_CONNECTIVES) for node in sums for part in node.parts)
        equals_a_truth = any(side.operation in ("true", "false", "variable") for side in (left, right))
        if formulas or products or equals_a_truth or self._vocabulary.algebraic:
            either = [replacing(joint, "or") for node in sums for joint in node.joints]
            either += [replacing(joint, "and") for node in products for joint in node.joints]
            either += [edit for side in (left, right) if side.joints for edit in around(side)]
            keep = [replacing(joint, ",") for node in sums for joint in node.joints]
            keep += [Edit(node.start, node.start, "sum" if node.bracketed else "sum(") for node in sums]
            keep += [Edit(node.stop, node.stop, ")") for node in sums if not node.bracketed]
            yield Suspicion("plus", '"+" is read as adding, so true + true is 2.', keep, {'If it means "or"': either})

    def _truth_for_a_number(self, left: Node, joint: Token, right: Node) -> Iterator[Suspicion]:
        """x = not 1, and x = true, where x has other values than 0 and 1"""
        if left.operation != "variable" or self._vocabulary.domain(left.token.text).kinds != {int}:
            return
        negated = right.parts[0].whole_number() if right.operator == "not" else None
        if self._is_condition(left) or (right.operation != "true" and negated not in (0, 1)):
            return
        value, opposite = 1 if negated is None else 1 - negated, "!=" if joint.kind == "==" else "="
        other = {f"To compare with {1 - value}": [Edit(joint.start, right.stop, f"{opposite} {1 - value}")]}
        cause = f"{self._typed(right)} is read as the number {value}."
        yield Suspicion("truth", cause, [replacing(right, str(value))], other)

    def _dash_as_range(self, node: Node, joint: Token | None = None) -> Iterator[Suspicion]:
        """x in {1-3}, and x = 1-3"""
        low, high = (part.whole_number() for part in node.parts) if len(node.joints) == 1 else (None, None)
        if node.has_joints("-") and not node.bracketed and low is not None and high is not None and low < high:
            edits = [replacing(node, f"{low}..{high}")]
            edits += [replacing(joint, " in " if joint.kind == "==" else " not in ")] if joint else []
            cause = f"{self._typed(node)} is read as a subtraction."
            yield Suspicion("range", cause, [replacing(node, str(low - high))], {"For a range": edits})

    def _members(self, node: Node) -> Iterator[Suspicion]:
        subject, *members = node.parts
        for member in members:
            yield from self._dash_as_range(member)
            value = member.parts[0] if member.operation == ".." else member
            yield from mismatches(self._text, subject, value, self._vocabulary)
        if subject.operation == "compare" and not subject.bracketed:
            cause = '"in" is read as testing whether the comparison holds, 1 or 0. Join the two tests with "and".'
            yield Suspicion("chain", cause, around(subject), {}, certain=True)
        before = self._text[node.token.stop : members[0].start].strip()[-1:] if members else "{"
        ends = [member.whole_number() for member in members[:3]]
        if before not in ("(", "{", "[") and members[0].operation == "variable":
            name = self._typed(members[0])
            cause = f'{name} is a variable, so "in {name}" is read as "equal to {name}". For a set, list its values.'
            yield Suspicion("member", cause, [replacing(members[0], f"{{{name}}}")], {}, certain=True)
        elif before == "(" and len(ends) == 2 and ends[0] is not None and ends[1] is not None and ends[1] > ends[0] + 1:
            span = self._text.index("(", node.token.stop), self._text.index(")", members[1].stop) + 1
            keep, inside = Edit(*span, f"{{{ends[0]}, {ends[1]}}}"), Edit(*span, f"{ends[0] + 1}..{ends[1] - 1}")
            cause = f"{self._text[slice(*span)]} is read as two values."
            yield Suspicion("interval", cause, [keep], {"For the open interval": [inside]})
        elif before == "[" and len(members) == 2 and any(member.variables for member in members):
            low, high = map(self._typed, members)
            span = self._text.index("[", node.token.stop), self._text.index("]", members[1].stop) + 1
            keep, inside = Edit(*span, f"{{{low}, {high}}}"), Edit(*span, f"{{{low}..{high}}}")
            cause = f"{self._text[slice(*span)]} is read as two values."
            yield Suspicion("interval", cause, [keep], {"For the interval": [inside]})

    def _arguments(self, call: Node) -> Iterator[Suspicion]:
        parts = call.parts
        if call.operation in ("all_different", "all_equal"):
            for pair in pairwise(parts):
                yield from mismatches(self._text, *pair, self._vocabulary)
            if len(parts) == 1 and parts[0].operation == "variable":
                cause = f"{self._typed(parts[0])} is one variable, so there is nothing to compare. List them all."
                yield Suspicion("alone", cause, None, {}, certain=True)
        difference = parts[0] if len(parts) == 1 and parts[0].has_joints("-") and not parts[0].bracketed else None
        if difference and call.operation != "abs" and [part.operation for part in difference.parts] == ["variable"] * 2:
            cause = f"{self._typed(difference)} is read as one subtraction."
            dots = [replacing(difference.joints[0], "..")]
            yield Suspicion("range", cause, around(difference), {"For a range of variables": dots})

    def _wide_negation(self, node: Node) -> Iterator[Suspicion]:
        """not a + not b <= 1"""
        first = inner = node.parts[0]
        while first.operation in ("compare", "arithmetic") and not first.bracketed:
            first = first.parts[0]
        if first is not inner and self._is_condition(first) and first.variables:
            cause = '"not" is read as negating the whole comparison or sum after it.'
            narrow = [Edit(node.token.start, first.start, "!")]
            yield Suspicion("not", cause, around(inner), {f"To negate only {self._typed(first)}": narrow})

    def _minus_as_not(self, tree: Node) -> Iterator[Suspicion]:
        """-p = q, and -a or b"""
        minuses = []
        for node in (None, *tree.walk()):
            parts = node.operands if node else (tree,)
            logical = not node or node.operator in ("not", *_CONNECTIVES)
            joins = node and (node.has_joints("==", "!=") or node.has_joints("+") or node.is_call)
            if logical or (joins and all(map(self._is_truth_value, parts))):
                parts = parts[1:] if node and node.has_joints("+") else parts  # -p + q is ordinary arithmetic
                minuses += [part for part in parts if part.operation == "negative" and self._is_truth_value(part)]
        if minuses := [minus for minus in minuses if minus.variables]:
            negations = [Edit(minus.token.start, minus.parts[0].start, "¬") for minus in minuses]
            keep = [replacing(minus, f"(0 - {self._typed(minus.parts[0])})") for minus in minuses]
            yield Suspicion("minus", "The dash is read as a minus sign.", keep, {'If the dash means "not"': negations})

    def _is_truth(self, node: Node) -> bool:
        """Whether it is a condition, or arithmetic that could pass for one, such as the product of two."""
        return self._is_condition(node) or (
            bool(node.variables and node.parts) and all(map(self._is_truth, node.parts))
        )

    def _is_truth_value(self, node: Node) -> bool:
        inner = node.parts[0] if node.operation == "negative" and node.variables else node
        return self._is_condition(inner) or inner.whole_number() in (0, 1)
