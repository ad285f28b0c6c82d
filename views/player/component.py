"""Putting the player on a page."""

from typing import Any

import streamlit as st

from views.components import mount
from views.frame.pages import WHY
from views.lab import Lab
from views.player.server import PlayerServer


@st.fragment
def show_player(lab: Lab, *, key: str = "player", lesson: dict[str, object] | None = None) -> None:
    """A `lesson` names a panel to `spotlight` and says whether to `predict`. Its lab is not the user's own."""
    server = st.session_state.get(f"{key}-server")
    if server is None or server.lab is not lab:
        server = st.session_state[f"{key}-server"] = PlayerServer(lab)
    request: dict[str, Any] = (st.session_state.get(key) or {}).get("request") or {}
    run_key = lab.run_key
    if server.handle(request):
        if request.get("explain"):
            st.switch_page(WHY.path)
        if lab.run_key != run_key:
            st.rerun()
    mount("player", {**server.payload(), "lesson": lesson}, key=key)
