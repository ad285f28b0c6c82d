"""Starting from something else: a generator, or text in any format."""

import streamlit as st

from engine.errors import LabError
from engine.formats import DEFAULT_COLOURS
from engine.generators import GENERATORS
from views.build.draft import Draft
from views.frame.controls import PROBLEM
from views.frame.files import open_instance
from views.loading import interruptible
from views.prose import notice, paragraph


def show_generators(draft: Draft) -> None:
    titles = {generator.title: family for family, generator in GENERATORS.items()}
    family = titles[st.selectbox("Family", list(titles), key="build-family", persist_state="session")]
    generator, chosen = GENERATORS[family], {}
    paragraph(f"{generator.description} The same seed always gives the same instance.")
    with st.container(horizontal=True, gap="xsmall"):
        for name, label, low, high, default in generator.arguments:
            key = f"generate-{family}-{name}"
            chosen[name] = st.number_input(label, low, high, default, key=key, width=235, persist_state="session")
    if st.button("Generate", type="primary", key="generate"):
        try:
            with interruptible():
                instance = generator.generate(**chosen)
            # Leaving the block ends a script that a later click overtook, before it can change the lab unseen.
            draft.start_from(instance)
        except LabError as error:
            notice("error", str(error))
        else:
            st.rerun()
    paragraph("It replaces your instance. Undo restores the old one.")


def show_paste(draft: Draft) -> None:
    text = st.text_area(
        "Instance JSON, the text form, DIMACS CNF, a DIMACS graph or an hMETIS hypergraph",
        height=280,
        key="build-paste",
        placeholder="p cnf 5 2\n1 2 3 0\n3 -4 5 0",
        persist_state="session",
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        label, usual = "Number of colours, if it is a graph", str(DEFAULT_COLOURS)
        colours = st.number_input(label, 1, 1000, None, placeholder=usual, key="build-colours", width=260)
        asked = st.button("Load", type="primary")
    if asked:
        if open_instance(draft.lab, text, "", colours):
            st.rerun()
        notice("error", st.session_state.pop(PROBLEM))
    paragraph("The format is detected. It replaces your instance, and Undo restores the old one.")
