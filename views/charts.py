"""Plotly charts: one look, one sentence on what to notice, and the data as CSV."""

import csv
import html
import io
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from views.prose import paragraph
from views.text import Sentence

_CONFIG = {"showSendToCloud": False, "displaylogo": False, "displayModeBar": False}


def chart_text(text: str) -> str:
    """Users' text for a Plotly label or hover, which would read tags, TeX and %{…} fields."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def to_csv(rows: Sequence[Mapping[str, object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r")) else value

    file = io.StringIO()
    csv.writer(file).writerows(map(cell, row) for row in [*rows[:1], *(row.values() for row in rows)])
    return file.getvalue()


def show_chart(
    figure: go.Figure,
    *,
    key: str,
    notice: Sentence,
    rows: Sequence[Mapping[str, object]],
    height: int = 300,
    clickable: bool = False,
) -> list[dict[str, Any]]:
    """Draw the chart, with `notice` and a download of `rows` below it. Returns the points clicked, if `clickable`."""
    figure.update_layout(
        height=height,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "y": 1.02, "yanchor": "bottom", "x": 0},
        font={"size": 13},
    )
    points: list[Any] = []
    if clickable:
        event = st.plotly_chart(figure, key=key, config=_CONFIG, on_select="rerun", selection_mode="points")
        points = list(event["selection"]["points"])
    else:
        st.plotly_chart(figure, key=key, config=_CONFIG)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        paragraph(notice)
        st.download_button(
            "CSV", lambda: to_csv(rows).encode("utf-8-sig"), f"{key}.csv", "text/csv", f"{key}-csv", on_click="ignore"
        )
    return points
