"""Putting the player on a page."""

from typing import Any

import streamlit as st

from views.parts.components import mount
from views.parts.prose import notice
from views.player.server import PlayerServer
from views.shell.files import SAVE_UNDRAWN
from views.shell.routes import WHY
from views.shell.status import watch
from views.state.lab import Lab

_KEY = "player"
# While a script waits, the page's other fragments stand still.
_PATIENCE, _FIRST_WAIT = 0.4, 1.5


def show_player(lab: Lab) -> None:
    server = _server(lab)
    # The place is always there, so nothing remounts.
    with st.container(key="first-window"):
        if job := server.prepare(_FIRST_WAIT):
            watch(job, "first-window", server.give_up)
            return
        if not server.ready:
            notice("warning", f"The player has nothing to show. {server.failure}")
            st.button("Try again", on_click=server.try_again)
            return
    _play(lab)


def _server(lab: Lab) -> PlayerServer:
    server: PlayerServer = lab.kept.get("player") or lab.kept.setdefault("player", PlayerServer(lab))
    return server


@st.fragment
def _play(lab: Lab) -> None:
    server = _server(lab)
    request: dict[str, Any] = (st.session_state.get(_KEY) or {}).get("request") or {}
    asked = server.handle(request)
    if asked and request.get("explain"):
        st.switch_page(WHY.path)
    if lab.take_fit() or not server.ready or st.session_state.pop(SAVE_UNDRAWN, None):
        st.rerun()
    # Unasked, it shows the window that there is. The player asks for a newer one itself.
    mount("player", server.payload(_PATIENCE, request.get("has")) if asked else server.payload(0), key=_KEY)
