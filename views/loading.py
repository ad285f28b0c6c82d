"""Work that runs inside a page's script, such as reading a file."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from engine.budget import Budget, Progress

_SECONDS = 60


@contextmanager
def interruptible() -> Iterator[None]:
    """A time limit, with a progress bar and a Cancel button if the work takes a while.

    Any click reruns the script, and Streamlit ends this one at the bar's next update. Do not use it in a callback.
    """
    bar, button = st.empty(), st.empty()
    offered = False

    def show(progress: Progress) -> None:
        nonlocal offered
        if progress.seconds > 0.5:
            bar.progress(progress.share or 0.0, f"{progress.doing.capitalize()}…")
            if not offered:
                offered = True
                button.button("Cancel", key="cancel-loading")

    try:
        with Budget(_SECONDS, show):
            yield
    finally:
        bar.empty()
        button.empty()
