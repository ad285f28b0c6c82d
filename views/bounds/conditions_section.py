"""The paper's conditions as a checklist, and the instance on a map of the local lemma's regimes."""

import math

import plotly.graph_objects as go
import streamlit as st

from engine.analysis.regime_map import frontiers, height_of
from engine.model.instance import Instance
from engine.model.regime import conditions
from engine.numbers import ratio, short
from views.charts import show_chart
from views.lab import Lab
from views.palette import PALETTE
from views.prose import say, table
from views.text import sentence

_POINTS, _LOWEST, _LABEL_GAP = 40, 1.0, 0.15


def show_conditions(lab: Lab) -> None:
    instance = lab.instance
    listed = list(conditions(instance, lab.run.parameters).values())
    left, right = st.columns([5, 4])
    with left, st.container(gap="xsmall", key="checklist"):
        say(
            "Here n = {n}, q = {q}, k = {k}, Δ = {degree} and p = {p}; e is 2.718… The first line is the theorem's"
            " hypothesis, and its proof rests on the others. This run meets {met} of the {count}.",
            n=short(len(instance.variables)),
            q=instance.domain_size,
            k=instance.width,
            degree=instance.degree,
            p=ratio(instance.violation),
            count=len(listed),
            met=sum(condition.holds for condition in listed),
        )
        table(
            ["Holds", "Condition", "Here", "What it gives"],
            (
                ["✓\u00a0yes" if c.holds else "✗\u00a0no", sentence(c.formula), c.describe(), sentence(c.purpose)]
                for c in listed
            ),
        )
    with right, st.container(gap="xsmall"):
        _show_map(instance)
        say(
            "The dotted lines leave out constants and factors of q and k, so compare them only with each other."
            " Those above Δ⁵ are earlier results that the paper cites. Later work has lowered the exponent further."
        )


def _show_map(instance: Instance) -> None:
    widest = max(16, 2 * instance.degree)
    degrees = [2 * (widest / 2) ** (at / _POINTS) for at in range(_POINTS + 1)]
    lines, figure = frontiers(instance), go.Figure()
    colours = dict.fromkeys(lines, PALETTE["neutral"]) | {lines[0]: PALETTE["solved"], lines[1]: PALETTE["current"]}
    label_height = -math.inf
    for line in sorted(lines, key=lambda line: line.height(widest)):
        figure.add_scatter(
            x=degrees,
            y=[line.height(degree) for degree in degrees],
            mode="lines",
            name=f"{line.result}: {line.formula}",
            line={
                "color": colours[line],
                "dash": "solid" if line.exact else "dot",
                "width": 2.5 if line.exact else 1.5,
            },
            showlegend=False,
            hoverinfo="name",
            hoverlabel_namelength=-1,
        )
        # Several lines end close together, so their labels fan out on leaders.
        end = math.log10(line.height(widest))
        label_height = max(end - _LABEL_GAP, label_height + _LABEL_GAP)
        text = f"Δ<sup>{line.exponent:g}</sup>: {line.result}".replace("<sup>1</sup>", "")
        figure.add_annotation(
            x=math.log10(widest),
            y=end,
            ax=16,
            ay=label_height,
            ayref="y",
            text=f"<b>{text}</b>" if line.exact else text,
            xanchor="left",
            arrowcolor=colours[line],
            arrowwidth=1,
            font_size=12,
        )
    height, top = height_of(instance), lines[-1].height(widest)
    shown = top if math.isinf(height) else max(height, _LOWEST)
    off_map = "" if shown == height else " (off the map, above)" if math.isinf(height) else " (off the map, below)"
    figure.add_scatter(
        x=[instance.degree],
        y=[shown],
        mode="markers",
        name=f"this instance{off_map}",
        marker={"symbol": "diamond", "size": 13, "color": PALETTE["truncated"]},
        hoverinfo="name",
    )
    figure.update_layout(showlegend=True)
    ticks = [2**power for power in range(1, widest.bit_length(), 1 + widest.bit_length() // 9)]
    reach = math.log10(widest / 2)
    figure.update_xaxes(
        type="log", title="degree Δ", tickvals=ticks, range=[0.3 - 0.06 * reach, math.log10(widest) + 1.2 * reach]
    )
    figure.update_yaxes(
        type="log",
        title="log₂(1/p): for clauses, their width",
        dtick=1,
        range=[-0.1, math.log10(max(top, shown)) + 0.1],
    )
    show_chart(
        figure,
        key="regime-map",
        notice=sentence("Higher up, constraints are harder to break. Each result covers what lies above its line."),
        rows=[
            {"regime": line.formula, "log2(1/p) needed": line.height(instance.degree), "log2(1/p) here": height}
            for line in lines
        ],
        height=390,
    )
