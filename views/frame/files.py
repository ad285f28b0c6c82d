"""Opening a file, and taking the instance, the run or a link away."""

import json
import re
from collections.abc import Callable

import streamlit as st

from engine.budget import Budget
from engine.counting.run import Run
from engine.errors import LabError
from engine.formats import DEFAULT_COLOURS, fits_cnf, read_instance, write_cnf, write_json, write_text
from engine.report import run_report
from views.components import mount
from views.export import export_html
from views.frame.controls import PROBLEM
from views.jobs import TIME_LIMIT
from views.lab import Lab
from views.loading import interruptible
from views.prose import notice, say


def show_open(lab: Lab) -> None:
    with st.container(width="content").popover("Open file", key=f"open-{lab.instance_key}"):
        label = "Colours, for a graph or a hypergraph"
        colours = st.number_input(label, 1, 1000, None, placeholder=str(DEFAULT_COLOURS), key="colours")
        upload = st.file_uploader("Instance JSON, text, DIMACS CNF, DIMACS graph or hMETIS", key="upload")
        if upload is None or st.session_state.get("opened") == (upload.file_id, colours):
            return
        st.session_state["opened"] = (upload.file_id, colours)
        if not open_instance(lab, upload.getvalue(), upload.name, colours):
            return
    st.rerun()


def open_instance(lab: Lab, data: bytes | str, name: str, colours: int | None) -> bool:
    """Load what the user gave. If it is refused, the top of the page says why and the lab stays as it was."""
    try:
        with interruptible():
            lab.load(read_instance(data, name, colours=colours))
    except LabError as error:
        st.session_state[PROBLEM] = f"{name or 'That text'} was not loaded. {error}"
        return False
    return True


def show_share(lab: Lab, *, fits_link: bool) -> None:
    instance, run = lab.instance, lab.run
    stem = re.sub(r"[^\w-]+", "-", instance.name).strip("-")[:60] or "instance"

    def download(label: str, ending: str, write: Callable[[], str]) -> None:
        data: str | Callable[[], str] = write
        if not fits_link:
            # Writing a large instance takes a while and can be refused, and a download button could show neither.
            if not st.button(label):
                return
            try:
                with interruptible():
                    label, data = f"Download {label}", write()
            except LabError as error:
                notice("error", str(error))
                return
        st.download_button(label, data, f"{stem}{ending}", "application/octet-stream", on_click="ignore")

    with st.popover("Share and save"):
        if fits_link:
            say("This link holds the instance, the parameters, forced values, the page and the step.")
            mount("link", {}, key="link")
        else:
            say("This instance is too large for a link. Share its file instead.")
        say("The instance, as a file:")
        with st.container(horizontal=True, gap="xsmall"):
            download("JSON", ".json", lambda: write_json(instance))
            download("Text", ".lll", lambda: write_text(instance))
            if _fits_cnf(lab):
                download("DIMACS CNF", ".cnf", lambda: write_cnf(instance))
        say("The run, as far as it has got:")
        with st.container(horizontal=True, gap="xsmall"):
            download("Offline player (HTML)", ".html", lambda: _export(run, lab.exact))
            download("Numbers (JSON)", "-run.json", lambda: json.dumps(run_report(run), indent=1))


def _export(run: Run, exact: int | None) -> str:
    with Budget(TIME_LIMIT):
        return export_html(run, exact)


def _fits_cnf(lab: Lab) -> bool:
    """Remembered, because it reads every constraint."""
    if st.session_state.get("fits-cnf", ("",))[0] != lab.instance_key:
        st.session_state["fits-cnf"] = (lab.instance_key, fits_cnf(lab.instance))
    return bool(st.session_state["fits-cnf"][1])
