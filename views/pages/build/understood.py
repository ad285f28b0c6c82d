"""Under the editor: what is wrong or doubtful, with its fixes, and how each statement was read."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from engine.errors import InputError
from engine.formats.language.doubts import Doubt, Edit, Fix, FixableError, advice
from engine.formats.language.understanding import Statement, Understanding
from engine.numbers import plural
from views.pages.build.draft import Draft
from views.parts.prose import notice
from views.words.text import clip

_EXCERPT_BEFORE, _EXCERPT_AFTER = 50, 25
_KINDS_SHOWN, _LINES_NAMED, _STATEMENTS_SHOWN = 3, 6, 300


def show_fault(draft: Draft, fault: InputError) -> None:
    fixes = fault.fixes if isinstance(fault, FixableError) else ()
    notice("error", str(fault).removesuffix(advice(fixes)))  # the fixes stand below
    _show_excerpt(draft.now.text or "", fault)
    for at, fix in enumerate(fixes):
        _offer(draft, fix, f"fault-{at}")


def show_understanding(draft: Draft, understanding: Understanding) -> None:
    instance, statements, doubts = understanding
    by_kind: dict[str, list[tuple[int, Doubt]]] = {}
    for line, doubt in doubts:
        by_kind.setdefault(doubt.kind, []).append((line, doubt))
    kinds = list(by_kind.values())
    for alike in kinds[:_KINDS_SHOWN]:
        _show_doubts(draft, alike)
    if waiting := sorted(line for alike in kinds[_KINDS_SHOWN:] for line, _ in alike):
        notice("warning", f"There is more to check on {_lines(waiting)}. It shows once these are settled.")
    if not doubts:
        counts = f"{plural(len(instance.variables), 'variable')}, {plural(len(instance.constraints), 'constraint')}"
        odd = [statement.line for statement in statements if statement.remark]
        notice(
            "good", f"✓ {counts}. " + (f"Have a look at {_lines(odd)}." if odd else "The picture follows as you type.")
        )
    if statements:
        _show_statements(statements, {line for line, _ in doubts})
    removals = [(one.line, one.fix) for one in statements if one.fix and not doubts]
    for at, (line, fix) in enumerate(removals[:_KINDS_SHOWN]):
        _offer(draft, fix._replace(label=f"Line {line}. {fix.label}"), f"removal-{at}")


def _show_doubts(draft: Draft, alike: Sequence[tuple[int, Doubt]]) -> None:
    """The first of the doubts that have one cause. A fix that suits them all can be made to all at once."""
    (line, first), *others = alike
    likewise = f" Likewise on {_lines([line for line, _ in others])}." if others else ""
    notice("warning", f"Line {line}: {first.cause}{likewise}")
    for at, fix in enumerate(first.fixes):
        same = [other.edits for _, doubt in alike for other in doubt.fixes if other.label == fix.label]
        _offer(draft, fix, f"{first.kind}-{at}", same)


def _offer(draft: Draft, fix: Fix, key: str, everywhere: Sequence[Sequence[Edit]] = ()) -> None:
    def button(label: str, edits: Sequence[Edit], name: str) -> None:
        st.button(label, key=f"{name}-{key}", on_click=draft.mend, args=(draft.now.text, edits))

    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", key=f"build-fix-{key}"):
        result = f' <bdi class="ll-source" dir="ltr">{escape(clip(fix.result, 160))}</bdi>' if fix.result else ""
        st.html(f'<p class="ll-fix">{escape(fix.label)}{":" if result else "."}{result}</p>', width="stretch")
        button("Write this" if fix.result else "Delete it", fix.edits, "fix")
        if len(everywhere) > 1:
            button(f"In all {len(everywhere)}", [edit for edits in everywhere for edit in edits], "fix-all")


def _show_statements(statements: Sequence[Statement], doubted: set[int]) -> None:
    shown = [one for at, one in enumerate(statements) if at < _STATEMENTS_SHOWN or one.remark][: 2 * _STATEMENTS_SHOWN]
    rows = "".join(
        f"<li{' data-odd' * bool(remark or line in doubted)}><span>{line}</span>"
        f'<bdi class="ll-source" dir="ltr">{escape(reading)}</bdi><i>{measure}</i>'
        f"{f'<b>{escape(remark)}</b>' if remark else ''}</li>"
        for line, reading, measure, remark, _ in shown
    )
    left_out = len(statements) - len(shown)
    st.html(
        '<section class="ll-understood" data-testid="understood"><p id="ll-understood-title"><b>What was understood</b>'
        " <i>A row is one way to give values to a constraint's variables.</i></p>"
        f'<ol tabindex="0" aria-labelledby="ll-understood-title">{rows}</ol>'
        + f"<p><i>{plural(left_out, 'more statement')} not shown.</i></p>" * bool(left_out)
        + "</section>"
    )


def _lines(lines: Sequence[int]) -> str:
    distinct = list(dict.fromkeys(lines))
    listed = ", ".join(map(str, distinct[:_LINES_NAMED])) + ", …" * (len(distinct) > _LINES_NAMED)
    return f"line{'s' * (len(distinct) > 1)} {listed}"


def _show_excerpt(text: str, fault: InputError) -> None:
    lines = text.split("\n")
    if fault.line is None or fault.line > len(lines):
        return
    line, at = lines[fault.line - 1], (fault.column or 1) - 1
    before = "…" * (at > _EXCERPT_BEFORE) + line[max(at - _EXCERPT_BEFORE, 0) : at]
    after = line[at : at + _EXCERPT_AFTER] + "…" * (len(line) > at + _EXCERPT_AFTER)
    caret = f'<span aria-hidden="true">{escape(before)}</span><b>^</b>'
    st.html(f'<div class="ll-excerpt" data-testid="excerpt">{escape(before + after)}\n{caret}</div>')
