"""The one set-up call that every page makes."""

import streamlit as st

from engine.errors import LabError
from engine.model.regime import failed_conditions, verdict
from views import links
from views.components import load_runtime, mount
from views.frame import controls, files
from views.frame.pages import PAGES, Page
from views.frame.status import show_run_status
from views.lab import Lab
from views.loading import interruptible
from views.prose import notice
from views.samples import first_sample
from views.text import clip, sentence, to_html


def open_page(page: Page, *, with_controls: bool = True, query: dict[str, str] | None = None) -> Lab:
    """Draw the top of a page, and return this user's lab. `query` is the page's own part of the address."""
    st.set_page_config(page_title=f"{page.title} · Local Lemma Lab", layout="wide", initial_sidebar_state="collapsed")
    with st.container(key="plumbing"):
        load_runtime()
        address = st.container()
        lab = _this_users_lab()
    # Everything above the page's body lives in one container: an element that came or went would remount the player.
    with st.container(key="top", gap="xxsmall"):
        with st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.html('<span class="ll-brand">⋆ Local Lemma Lab</span>', width="content")
            for other in PAGES:
                with st.container(key="here" if other == page else None, width="content"):
                    st.page_link(other.path, label=other.title)
        query = links.to_query(lab) | (query or {})
        if with_controls:
            with st.container(key="controls", horizontal=True, vertical_alignment="center", gap="xsmall"):
                controls.show_sample_picker(lab)
                files.show_open(lab)
                controls.show_parameters(lab)
                files.show_share(lab, fits_link="i" in query)
            _show_summary(lab)
            show_run_status(lab)
        if problem := st.session_state.pop(controls.PROBLEM, ""):
            notice("error", problem)
    with address:
        mount("address", {"query": query, "page": page.path}, key="address")
    return lab


def _this_users_lab() -> Lab:
    if "lab" not in st.session_state:
        try:
            with interruptible():
                lab = links.from_query(st.query_params.to_dict()) if "v" in st.query_params else Lab(first_sample())
        except LabError as error:
            st.session_state[controls.PROBLEM] = f"The link could not be opened, so this is the first sample. {error}"
            lab = Lab(first_sample())
        st.session_state["lab"] = lab
    found: Lab = st.session_state["lab"]
    return found


def _show_summary(lab: Lab) -> None:
    instance, parameters = lab.instance, lab.run.parameters
    covered = not failed_conditions(instance, parameters)
    about = to_html([clip(instance.description, 300)])
    line = "✓ " * covered + to_html(sentence(verdict(instance, parameters)))
    st.html(f'<p class="ll-summary"><b>{about}</b><span data-testid="verdict" class="ll-verdict">{line}</span></p>')
    if instance.warnings:
        notice("warning", " ".join(instance.warnings))
