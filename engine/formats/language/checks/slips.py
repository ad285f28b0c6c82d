"""Suspicions that rest on how an expression is spelt, not on its tree."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.formats.language.checks.suspicion import Suspicion, replacing, typed
from engine.formats.language.declaring.values import initial_segment_doubt, step_doubt
from engine.formats.language.doubts import Edit, bracketing
from engine.formats.language.syntax import COMPARISONS
from engine.formats.language.tokens import NAMES, Token, Tokens
from engine.formats.language.tree import Node
from engine.formats.language.vocabulary import Vocabulary

SPACING_MATTERS = re.compile(r"^[0-9]*+ ?[-−–+]|<[-−–]|//|  %|% *+[^\W\d]|--|#|\[|\+-|-\+|\([0-9]++\)")
# Spaces are no part of a shape, so a line with an operator that has them and one that has none is looked at again.
UNEVENLY_SPACED = re.compile(r"\A(?=.*?\w[-+|∨⊕&∧][\w¬!~]).*? (?:[*×·&∧⊕%]|&&|and|xor|mod|div) ")
_TAG = re.compile(r" *+(?:[-−–]++>?|→) *+(\(([0-9]{1,2})\))\Z")
_NUMBERED = re.compile(r"[0-9]{1,2}[-−–] |\([0-9]{1,2}\) ?[-−–] ")
_MARKERS = {"//": ("a division", "div"), "%": ("a remainder", "mod"), "--": ("two minus signs", "+")}
_PROLOG = {
    **{"#=": "=", "#\\=": "!=", "#!=": "!=", "#=<": "<=", "#<=": "<=", "#>=": ">=", "#<": "<", "#>": ">"},
    **{
        "#\\/": "or",
        "#/\\": "and",
        "#\\": "xor",
        "#==>": "->",
        "#=>": "->",
        "#<==": "←",
        "#<==>": "<->",
        "#<=>": "<->",
    },
}
_PROLOG_OPERATOR = re.compile("|".join(map(re.escape, sorted(_PROLOG, key=len, reverse=True))))
_LONE_OPERAND = re.compile(r"#[^\S\n]*+[¬!~]?([^\W\d]\w*+)(?:[^\S\n]*+#[^\S\n]*+[¬!~]?\w++)*+[^\S\n]*+")


def spelling_suspicions(
    source: Tokens, tokens: Sequence[Token], vocabulary: Vocabulary, *, dashed_list: bool
) -> Iterator[Suspicion]:
    """`tokens` end with the statement's end. In a `dashed_list`, constraints start with "-", or with "1 -" etc."""
    text, first, last = source.text, tokens[0], tokens[-2]
    yield from _list_marks(text, tokens, vocabulary, dashed_list)
    if (tag := _TAG.search(text, max(first.start, last.stop - 20), last.stop)) and tag.start() > first.stop:
        cause, keep = f'"{tag[0].strip()}" is read as part of the constraint.', [Edit(*tag.span(1), tag[2])]
        yield Suspicion("tag", cause, keep, {"If it numbers the line": [Edit(*tag.span())]})
    numbers = [token for token in tokens if token.kind == "number" and len(token.text) <= 18]
    if all(set(one.text) <= {"0", "1"} for one in numbers) and (padded := [one for one in numbers if _is_padded(one)]):
        binary = {"For base 2": [replacing(one, str(int(one.text, 2))) for one in numbers]}
        keep = [replacing(one, one.text.lstrip("0")) for one in padded]
        yield Suspicion("base", f"{padded[0].text} is read as a decimal number.", keep, binary)
    joined = any(token.kind in ("and", "or", "xor", "->", "<->", "(") for token in tokens)
    tests = [] if joined else [token.start for token in tokens if token.kind in COMPARISONS]
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.kind == "<" and after.kind == "-" and token.stop == after.start:
            stop = after.stop + text.startswith("-", after.stop)
            cause = f'"{text[token.start : stop]}" is read as "less than", and then a minus sign.'
            arrow = {"For an implication from right to left": [Edit(token.start, stop, "←")]}
            keep = [Edit(token.stop, token.stop, " ")]
            yield Suspicion("arrow", cause, keep, arrow, certain=text[after.stop : after.stop + 1] == " ")
        if {token.text, after.text} == {"+", "-"} and token.stop == after.start:
            cause = f'"{typed(text, token, after)}" is read as a minus. For ±, write it like |x - y| = 1.'
            yield Suspicion("sign", cause, [Edit(token.start, after.stop, "-")], {}, certain=True)
        if token.text == "=>" and after.kind == "number":
            others = {'For "at least"': [replacing(token, ">=")]}
            yield Suspicion("arrow", '"=>" is read as an implication.', [replacing(token, "->")], others)
        marker = text[token.start : token.start + 2].rstrip() if token.kind in ("div", "mod", "-") else ""
        # x % 2 is too common to doubt, unless it is set apart like a comment, pointless, or between two comparisons.
        common = marker == "%" and after.text != "1" and not (after.kind in NAMES and _is_between(token, tests))
        apart = token.start - before.stop > common or (not common and after.start > token.start + len(marker))
        if marker in _MARKERS and apart and not source.lone and not (marker == "//" and _divides_both_sides(tokens)):
            (meaning, word), span = _MARKERS[marker], (token.start, token.start + len(marker))
            comment = {"If it starts a comment": [Edit(*span, "#")]}
            yield Suspicion("comment", f'"{marker}" is read as {meaning}.', [Edit(*span, word)], comment)
    if text.startswith("#", at := tokens[-1].start - len(text[last.stop : tokens[-1].start].lstrip())):
        yield from _hash_as_operator(text, at, source.line_end(at), tokens, vocabulary)


def _is_padded(number: Token) -> bool:
    return number.text[0] == "0" and len(number.text.lstrip("0")) > 1


def _divides_both_sides(tokens: Sequence[Token]) -> bool:
    """a // 4 == b // 4"""
    first, *rest = (token.kind for token in tokens if token.kind in (*COMPARISONS, "div"))
    return first == "div" and len(rest) == 2 and rest[0] in COMPARISONS


def _is_between(token: Token, places: Sequence[int]) -> bool:
    return bool(places) and places[0] < token.start < places[-1]


def _list_marks(text: str, tokens: Sequence[Token], vocabulary: Vocabulary, dashed_list: bool) -> Iterator[Suspicion]:
    first, last = tokens[0], tokens[-2]
    if first.kind == "-" and len(tokens) > 2:
        second = tokens[1]
        simple = second.kind in (*NAMES, "number") and tokens[2].kind in (*COMPARISONS, "+", "-", "*")
        if second.kind == "-" and text[second.stop : second.stop + 1] == " ":
            cause = '"--" is read as two minus signs. To make the line a comment, start it with "#".'
            yield Suspicion("comment", cause, [Edit(first.start, tokens[2].start)], {}, certain=True)
        elif dashed_list or second.start > first.stop or _is_only_negative(tokens, vocabulary):
            keep = [Edit(first.start, second.start, "(-"), bracketing(0, (second if simple else last).stop)[1]]
            bullet = {"If the dash is a bullet": [Edit(first.start, second.start)]}
            yield Suspicion("bullet", "The dash at the start is read as a minus sign.", keep, bullet)
    elif _NUMBERED.match(text, first.start) or (dashed_list and first.kind == "number" and tokens[1].kind == "-"):
        rest = next(after for dash, after in pairwise(tokens) if dash.kind == "-")
        cause = f'"{text[first.start : rest.start].strip()}" at the start is read as a subtraction.'
        label = {"If it numbers the line": [Edit(first.start, rest.start)]}
        yield Suspicion("bullet", cause, bracketing(first.start, last.stop), label)


def _is_only_negative(tokens: Sequence[Token], vocabulary: Vocabulary) -> bool:
    """In -x < y and -|x - y| = 1, if no value is negative, the minus would all but settle the comparison."""
    kinds = [token.kind for token in tokens]
    at = next((at for at, kind in enumerate(kinds) if kind in COMPARISONS), 0)
    enclosed = tokens[1].text in ("|", "abs")
    if not at or "-" in kinds[at:] or (not enclosed and {"+", "-"} & {*kinds[1:at]}):
        return False
    names = {token.text for token in tokens if token.kind in NAMES and token.text in vocabulary.builder.index}
    domains = {vocabulary.domain(name) for name in names}
    signed = any(isinstance(value, int) and value < 0 for domain in domains for value in domain.values)
    return not signed and not all(map(vocabulary.is_truth, names))


def _hash_as_operator(
    text: str, at: int, stop: int, tokens: Sequence[Token], vocabulary: Vocabulary
) -> Iterator[Suspicion]:
    cause, keep = 'Everything after "#" is read as a comment.', [Edit(at, stop)]
    compares = any(token.kind in (*COMPARISONS, "in") for token in tokens)
    if _PROLOG_OPERATOR.match(text, at):
        edits = [Edit(*match.span(), _PROLOG[match[0]]) for match in _PROLOG_OPERATOR.finditer(text, at, stop)]
        yield Suspicion("hash", cause, keep, {"If it is part of an operator": edits})
    elif (
        not compares and (operand := _LONE_OPERAND.fullmatch(text, at, stop)) and operand[1] in vocabulary.builder.index
    ):
        places = [place for place in range(at, stop) if text[place] == "#"]
        others = {"If it means “differs from”": [Edit(at, at + 1, "!=")]} if len(places) == len(tokens) - 1 == 1 else {}
        yield Suspicion("hash", cause, keep, others or {'If it means "xor"': [Edit(p, p + 1, "xor") for p in places]})


def tree_spelling_suspicions(source: Tokens, tree: Node, vocabulary: Vocabulary) -> Iterator[Suspicion]:
    text = source.text
    continues = text.startswith("+", tree.start) and not source.lone
    continues |= tree.operation in ("or", "and", "xor") and not source.lone and _starts_with_call_on_one(tree)
    if continues:
        cause = "This line is read as a constraint of its own. To go on from the line before, put brackets around both."
        yield Suspicion("continuation", cause, None, {}, certain=True)
    for node in tree.walk():
        if node.operation == "in":
            yield from _set_suspicions(text, node)
        between_truths = len(node.joints) == 1 and all(map(vocabulary.is_condition, node.parts))
        like_a_rule = between_truths and not node.parts[0].parts and node.parts[1].operation in ("or", "and")
        if between_truths and node.joints[0].text == "<=" and (source.has_double_arrows or like_a_rule):
            cause = '"<=" is read as "at most", which for truth values is an implication from left to right.'
            arrow = {"For an implication from right to left": [replacing(node.joints[0], "←")]}
            yield Suspicion("arrow", cause, [replacing(node.joints[0], "≤")], arrow)
    # On a keyboard, > stands for the horseshoe. Between truth values it is an odd way to say "p and not q".
    greater = [node for node in tree.walk() if node.has_joints(">") and all(map(vocabulary.is_condition, node.parts))]
    if signs := [joint for node in greater for joint in node.joints if node.variables]:
        keep = [edit for node in greater for edit in _as_difference(text, node)]
        arrow = {"For an implication": [replacing(sign, "->") for sign in signs]}
        yield Suspicion("arrow", '">" is read as "greater than".', keep, arrow)


def _as_difference(text: str, comparison: Node) -> list[Edit]:
    """p > q as p - q = 1, which raises no doubt."""
    parts = comparison.parts
    sides = (f"({typed(text, part)})" if part.parts and not part.bracketed else typed(text, part) for part in parts)
    joined = " and ".join(f"{one} - {other} = 1" for one, other in pairwise(sides))
    return [Edit(parts[0].start, parts[-1].stop, f"({joined})" if len(parts) > 2 else joined)]


def _starts_with_call_on_one(node: Node) -> bool:
    while not node.is_call and node.parts and not node.bracketed:
        node = node.parts[0]
    return node.is_call and node.operation in ("or", "and", "xor") and len(node.parts) == 1 and not node.bracketed


def _set_suspicions(text: str, node: Node) -> Iterator[Suspicion]:
    found = [initial_segment_doubt(text, text.rfind("[", node.token.stop, node.parts[-1].start) % (len(text) + 1))]
    earlier: list[int] = []
    for member in node.parts[1:]:
        low, high = (end.whole_number() for end in (member.parts if member.operation == ".." else (member, member)))
        if member.operation == ".." and low is not None and high is not None and member.start < member.token.start:
            found.append(step_doubt(text, [*earlier[-2:], low], high, member.token, (member.start, member.stop)))
        earlier = [*earlier[-2:], low] if low is not None and member.operation != ".." else []
    for doubt in filter(None, found):
        keep, *others = doubt.fixes
        readings = {other.label: list(other.edits) for other in others}
        yield Suspicion(doubt.kind, doubt.cause, keep.edits, readings, certain=True)
