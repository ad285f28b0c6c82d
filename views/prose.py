"""Text and tables on a page, with users' names kept as text and symbols explained."""

from collections.abc import Iterable, Sequence

import streamlit as st

from views.text import Mark, Sentence, sentence, to_html

Cell = str | Mark | Sentence


def say(template: str, **fields: object) -> None:
    """A paragraph. The template is ours and the fields may be the user's."""
    paragraph(sentence(template, **fields))


def paragraph(content: Cell) -> None:
    st.html(f'<p class="ll-prose">{_html(content)}</p>')


def notice(kind: str, content: Cell) -> None:
    """A boxed `info`, `good`, `warning` or `error`. A plain string is shown exactly as it is."""
    role = "alert" if kind == "error" else "status"
    st.html(f'<p class="ll-notice ll-{kind}" role="{role}">{_html(content)}</p>')


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """A small table. The headings are templates of ours; a plain string in a cell is shown exactly as it is."""
    head = "".join(f"<th>{to_html(sentence(heading))}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{_html(cell)}</td>' for cell in row)}</tr>" for row in rows)
    st.html(f'<table class="ll-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>')


def _html(content: Cell) -> str:
    return to_html(content if isinstance(content, list) else [content])
