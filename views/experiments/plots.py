"""Chart pieces that the experiments share: a log scale with a place for 0, and means with error bars."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import plotly.graph_objects as go

from engine.analysis.accuracy import FLOAT_PRECISION, error_text
from engine.experiments.outcomes import Error
from engine.experiments.statistics import Mean
from engine.numbers import short, to_decimal
from views.palette import PALETTE

Measure = Error | Decimal | Fraction | float | int | None
HEIGHT = 340
_TICKS = 6


def measure_text(value: Measure, missing: str = "over budget") -> str:
    if isinstance(value, Error):
        if _is_rounding(value) and value.precision > FLOAT_PRECISION:
            return f"below float precision ({short(value.precision, 1)})"
        return error_text(value.size, exact=value.exact)
    return missing if value is None else short(value, 3)


def cell(value: Measure) -> object:
    """A measure for a CSV file: its digits, whatever its size, or nothing."""
    number = value.size if isinstance(value, Error) else value
    return number if number is None or isinstance(number, int | float) else to_decimal(number).normalize()


def _is_rounding(value: Measure) -> bool:
    return isinstance(value, Error) and value.size < value.precision


def _exponent(value: Measure) -> float | None:
    number = value.size if isinstance(value, Error) else value
    return float(to_decimal(number).log10()) if number and not _is_rounding(value) else None


class LogScale:
    """A logarithmic axis, also beyond float range. Zero, and errors below float precision, get rows underneath."""

    def __init__(self, values: Iterable[Measure]) -> None:
        listed = [value for value in values if value is not None]
        exponents = [exponent for exponent in map(_exponent, listed) if exponent is not None] or [0.0]
        low, high = math.floor(min(exponents)), math.ceil(max(exponents))
        step = max(1, math.ceil((high - low) / _TICKS))
        self._ticks = {float(power): short(Decimal(f"1e{power}")) for power in range(low, high + step, step)}
        if high - low <= 1:
            self._ticks |= {low + math.log10(times): short(Decimal(f"{times}e{low}")) for times in (2, 5)}
        gap = max(max(self._ticks) - low, 1) / _TICKS
        self._rounding = low - gap
        self._zero = self._rounding - gap * any(map(_is_rounding, listed))
        for value in listed:
            if _is_rounding(value):
                self._ticks[self._rounding] = "only rounding"
            elif _exponent(value) is None:
                self._ticks[self._zero] = "0"
        self._range = [min(self._ticks) - gap / 2, max(self._ticks) + gap / 2]

    def place(self, value: Measure) -> float | None:
        if value is None:
            return None
        exponent = _exponent(value)
        return self._rounding if _is_rounding(value) else self._zero if exponent is None else exponent

    def axis(self, title: str) -> dict[str, Any]:
        return {
            "title": f"{title} (log scale)",
            "tickvals": list(self._ticks),
            "ticktext": list(self._ticks.values()),
            "range": self._range,
            "zeroline": False,
        }


def series(
    name: str,
    x: Sequence[object],
    y: Sequence[object],
    hover: Sequence[str],
    look: tuple[str, str, str],
    **options: Any,
) -> go.Scatter:
    """A line with markers. `look` is a concept of the palette, a marker and a dash, so colour is never alone."""
    concept, symbol, dash = look
    style = {
        "mode": "lines+markers",
        "marker": {"color": PALETTE[concept], "symbol": symbol, "size": 9},
        "line": {"color": PALETTE[concept], "dash": dash, "width": 2},
    }
    return go.Scatter(name=name, x=list(x), y=list(y), hovertext=list(hover), hoverinfo="text", **style | options)


def mean_text(mean: Mean) -> str:
    return f"{short(mean.mean, 3)} ± {short(mean.margin, 2)}"


def convergence(
    means: Sequence[Mean], name: str, unit: str, levels: Sequence[tuple[str, float, tuple[str, str, str]]]
) -> go.Figure:
    """A running mean with its error bars, against named horizontal `levels`."""
    scale = LogScale(mean.draws for mean in means)
    places = [scale.place(mean.draws) for mean in means]
    hover = [f"{mean_text(mean)} after {mean.draws:,}" for mean in means]
    bars = {"array": [mean.margin for mean in means], "color": PALETTE["current"], "thickness": 1, "width": 2}
    figure = go.Figure(
        series(name, places, [m.mean for m in means], hover, ("current", "circle", "solid"), error_y=bars)
    )
    axis = scale.axis(unit)
    for label, level, look in levels:
        text = f"{label} {short(level)}"
        figure.add_trace(series(text, axis["range"], [level] * 2, [text] * 2, look, mode="lines"))
    return figure.update_layout(xaxis=axis, yaxis={"exponentformat": "power"}, showlegend=True)


def mean_rows(means: Sequence[Mean], **constants: object) -> list[dict[str, object]]:
    return [{"draws": mean.draws, "mean": mean.mean, "two_standard_errors": mean.margin, **constants} for mean in means]
