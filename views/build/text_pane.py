"""The text editor, what is wrong with its text, and a cheat sheet."""

from html import escape

import streamlit as st

from engine.errors import InputError
from engine.numbers import plural
from views.build.draft import Draft
from views.components import mount
from views.prose import notice

CHEATS = (
    ("bool a b c", "values 0 and 1"),
    ("a or not b or c", "a clause"),
    ("x, y, z in 1..3", "a range"),
    ("x != y", "a comparison"),
    ("u, v in {red, blue}", "a list"),
    ("small: x + y <= 3", "with a name"),
    ("not_all_equal(x, y, z)", ""),
    ("a -> u == red", "if, then"),
    ("all_different(x, y, z)", ""),
    ("forbid (a, x) in {(0, 1)}", "a table"),
    ("parameters alpha = 1/5, L = 2", ""),
    ("bool `any name`  # a comment", ""),
)
_KEY = "build-editor"
_EXCERPT_BEFORE, _EXCERPT_AFTER = 50, 25


def show_text(draft: Draft) -> None:
    text, instance, fault = draft.now.text or "", draft.now.instance, draft.now.fault
    data = {"text": text, "revision": draft.revision, "line": fault.line if fault else None}
    mount("editor", data, key=_KEY, on_request=lambda: _take_typing(draft))
    with st.container(key="build-reading", gap="xxsmall"):
        if fault:
            notice("error", str(fault))
            _show_excerpt(text, fault)
        else:
            counts = f"{plural(len(instance.variables), 'variable')}, {plural(len(instance.constraints), 'constraint')}"
            notice("good", f"✓ {counts}. The picture follows as you type.")
    cheats = (f'<div><span class="ll-source">{escape(code)}</span><i>{meaning}</i></div>' for code, meaning in CHEATS)
    st.html(f'<section class="ll-cheats" aria-label="Cheat sheet">{"".join(cheats)}</section>')


def _take_typing(draft: Draft) -> None:
    typed = (st.session_state.get(_KEY) or {}).get("request")
    # Typing that was overtaken by an undo or a new instance belongs to a text that has gone.
    if typed and typed["revision"] == draft.revision:
        draft.type(typed["text"], typed["burst"])


def _show_excerpt(text: str, fault: InputError) -> None:
    lines = text.split("\n")
    if fault.line is None or fault.line > len(lines):
        return
    line, at = lines[fault.line - 1], (fault.column or 1) - 1
    before = "…" * (at > _EXCERPT_BEFORE) + line[max(at - _EXCERPT_BEFORE, 0) : at]
    after = line[at : at + _EXCERPT_AFTER] + "…" * (len(line) > at + _EXCERPT_AFTER)
    caret = f'<span aria-hidden="true">{escape(before)}</span><b>^</b>'
    st.html(f'<div class="ll-excerpt" data-testid="excerpt">{escape(before + after)}\n{caret}</div>')
