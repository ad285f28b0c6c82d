"""Suspicions about operators that stand together with no brackets, where readers disagree on which comes first."""

import re
from collections.abc import Iterator
from itertools import pairwise

from engine.formats.language.checks.suspicion import Suspicion, around, typed
from engine.formats.language.doubts import Edit, bracketing
from engine.formats.language.tokens import Token
from engine.formats.language.tree import Node

_DOUBLE_ARROWS = ("=>", "==>", "⇒", "⟹", "\\Rightarrow", "\\implies")
_UNSPACED = re.compile(r"[^\s(),]++")
_MOST_PARTS = 200


def grouping_suspicions(text: str, tree: Node) -> Iterator[Suspicion]:
    for node in tree.walk():
        if node.is_call or len(node.parts) > _MOST_PARTS:
            continue
        if node.operator == "->":
            yield from _chain_of_arrows(text, node)
        elif node.joints and node.operation != "compare":
            yield from _against_the_spacing(text, node)
            yield from _xor_beside_or(node)


def _is_open(node: Node) -> bool:
    return bool(node.joints) and not node.bracketed and node.operation != "compare"


def _against_the_spacing(text: str, node: Node) -> Iterator[Suspicion]:
    """a|b & c|d, and x+1 * y"""

    def spaces(joint: Token) -> int:
        return text.startswith(" ", joint.start - 1) + text.startswith(" ", joint.stop)

    spaced = [part for part in node.parts if _is_open(part) and all(spaces(joint) == 2 for joint in part.joints)]
    # The joints of 2x and x² are not written.
    links = zip(node.joints, pairwise(node.parts), strict=True) if spaced else ()
    tight = [
        joint
        for joint, (left, right) in links
        if (left.stop, right.start) == (joint.start, joint.stop) and (left in spaced or right in spaced)
    ]
    if tight:
        runs = (run.span() for run in _UNSPACED.finditer(text, node.start, node.stop))
        edits = [edit for run in runs if any(run[0] < one.start < run[1] for one in tight) for edit in bracketing(*run)]
        cause = f'"{spaced[0].joints[0].text}" binds tighter than "{tight[0].text}", whatever the spaces suggest.'
        keep = [edit for part in spaced for edit in around(part)]
        yield Suspicion("spacing", cause, keep, {"To group as it is spaced": edits})


def _xor_beside_or(node: Node) -> Iterator[Suspicion]:
    """p or q xor r"""
    exclusive = [part for part in node.parts if part.operation == "xor" and _is_open(part)]
    if node.operator == "or" and exclusive:
        ends = [(node.parts[0].start, node.parts[-1].stop)]
        ends += [(other.start, one.stop) for part in exclusive for one, other in pairwise(part.parts)]
        cause = '"xor" is read as binding tighter than "or", but books and languages differ.'
        keep = [edit for part in exclusive for edit in around(part)]
        yield Suspicion("xor", cause, keep, {'For "or" first': [edit for span in ends for edit in bracketing(*span)]})


def _chain_of_arrows(text: str, node: Node) -> Iterator[Suspicion]:
    """p ⇒ q ⇒ r, which in a proof says that each implies the next."""
    parts = node.operands
    if len(parts) > 2 and node.token.text in _DOUBLE_ARROWS:
        keep = [edit for part in parts[1:-1] for edit in bracketing(part.start, parts[-1].stop)]
        links = [Edit(part.stop, part.stop, f") and ({typed(text, part)}") for part in parts[1:-1]]
        each = {"If each implies the next": [*bracketing(parts[0].start, parts[-1].stop), *links]}
        yield Suspicion("implications", "A chain of arrows is read as grouping to the right.", keep, each)
