"""The choice of experiment. Only the one in view is worked out."""

import streamlit as st

from views.experiments import branching, comparison, guides, paths, program, sampler, solutions, sweeps
from views.lab import Lab

_EXPERIMENTS = {
    "Sweep L or α": sweeps.show,
    "Compare two runs": comparison.show,
    "The guide": guides.show,
    "Random paths": paths.show,
    "Galton–Watson": branching.show,
    "The sampler": sampler.show,
    "Whole solutions": solutions.show,
    "Linear program": program.show,
}


def show_experiments(lab: Lab) -> None:
    chosen = st.segmented_control(
        "Experiment",
        list(_EXPERIMENTS),
        default=next(iter(_EXPERIMENTS)),
        required=True,
        key="experiment",
        label_visibility="collapsed",
        persist_state="session",
    )
    with st.container(key="experiment-body", gap="xsmall"):
        _EXPERIMENTS[chosen](lab)
