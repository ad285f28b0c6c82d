"""The sample picker, and the fields for α, L, η and ε."""

from fractions import Fraction
from typing import Any

import streamlit as st

from engine.errors import LabError
from engine.formats import parse_fraction, to_document
from engine.model.instance import Settings
from engine.model.parameters import DEFAULT_EPSILON, MAX_SIZE_LIMIT
from engine.numbers import to_decimal
from views.glossary import TERMS
from views.lab import Lab
from views.samples import samples
from views.text import clip
from views.widgets import when_changed

PROBLEM = "problem"
_OWN = "own"


def show_sample_picker(lab: Lab) -> None:
    """The user's own instance stays in the list after they look at a sample."""
    known = samples()
    current = next((name for name in known if _is_sample(lab, name)), _OWN)
    if current == _OWN:
        st.session_state[_OWN] = lab.instance
    choices = {**({_OWN: st.session_state[_OWN]} if _OWN in st.session_state else {}), **known}
    key = f"sample-{lab.instance_key}"
    st.container(width=270).selectbox(
        "Instance",
        list(choices),
        index=list(choices).index(current),
        format_func=lambda name: ("Yours: " if name == _OWN else "") + clip(choices[name].name or "untitled"),
        key=key,
        on_change=when_changed(key, current, lambda name: lab.load(choices[name])),
        label_visibility="collapsed",
    )


def _is_sample(lab: Lab, name: str) -> bool:
    """A sample that came back through a link is a copy."""
    sample, instance = samples()[name], lab.instance
    return instance is sample or (instance.name == sample.name and to_document(instance) == to_document(sample))


def show_parameters(lab: Lab) -> None:
    parameters = lab.run.parameters
    _fraction_field(lab, "α", "freeze_threshold", parameters.freeze_threshold)
    key = _synced("L", lab, parameters.size_limit)
    st.container(width=190).number_input(
        "L",
        min_value=2,
        max_value=MAX_SIZE_LIMIT,
        value=parameters.size_limit,
        key=key,
        on_change=when_changed(key, parameters.size_limit, lambda entry: _apply(lab, "size_limit", entry)),
        help=_help("L"),
    )
    _fraction_field(lab, "η", "slack", parameters.slack)
    _fraction_field(lab, "ε", "epsilon", parameters.epsilon)
    untouched = lab.overrides == Settings() and parameters.epsilon == DEFAULT_EPSILON
    st.button("Defaults", disabled=untouched, on_click=lab.set_parameters, args=(Settings(), DEFAULT_EPSILON))


def _fraction_field(lab: Lab, symbol: str, field: str, value: Fraction) -> None:
    shown = str(value) if value.denominator < 10**7 else f"{to_decimal(value):.4g}"
    key = _synced(field, lab, shown)
    st.container(width=140).text_input(
        symbol,
        shown,
        key=key,
        on_change=when_changed(key, shown, lambda entry: _apply(lab, field, entry, symbol)),
        help=f"{_help(symbol)} Type a fraction or a decimal, or leave it empty for the default.",
    )


def _synced(field: str, lab: Lab, value: object) -> str:
    """The key of a field, new whenever a new run needs it to show another value. Text that was refused stays.

    Writing the value into the widget's state instead is lost if that script run is cut short.
    """
    run_key, key = st.session_state.get(f"parameter-{field}", ("", field))
    if run_key != lab.run_key and st.session_state.get(key) != value:
        key = f"parameter-{field}-{lab.run_key}"
    st.session_state[f"parameter-{field}"] = (lab.run_key, key)
    return str(key)


def _help(symbol: str) -> str:
    return f"**{TERMS[symbol].name.capitalize()}.** {TERMS[symbol].meaning}"


def _apply(lab: Lab, field: str, entry: str | int, symbol: str = "") -> None:
    try:
        value: Any = entry if isinstance(entry, int) else parse_fraction(entry, symbol) if entry.strip() else None
        if field == "epsilon":
            lab.set_parameters(lab.overrides, DEFAULT_EPSILON if value is None else value)
        else:
            lab.set_parameters(lab.overrides._replace(**{field: value}))
    except LabError as error:
        st.session_state[PROBLEM] = f"{error} The run keeps its last parameters."
