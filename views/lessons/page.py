"""The Lessons page. A lesson drives the real player on a lab of its own, so the user's instance is left alone."""

import re

import streamlit as st

from engine.trace.cursor import Cursor
from views.glossary import TERMS
from views.jobs import TIME_LIMIT
from views.lab import Lab
from views.lessons.catalogue import lessons
from views.lessons.facts import fill
from views.player.component import show_player
from views.prose import paragraph, say, table
from views.text import Sentence, settings_of, to_html

_PLACE = "lesson-place"


def lesson_query() -> dict[str, str]:
    """The address keeps the lesson and the stop, so that a reload or a link returns to them."""
    lesson, stop = _place()
    return {"lesson": f"{lesson + 1}.{stop + 1}"}


def show_lessons() -> None:
    lesson, stop = _place()
    with st.container(key="lesson", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall"):
            titles = [f"{number}\\. {other.title}" for number, other in enumerate(lessons(), 1)]
            for other, title in enumerate([*titles, "Glossary"]):
                st.button(title, type="primary" if other == lesson else "secondary", on_click=_go, args=(other, 0))
        if lesson == len(lessons()):
            _show_glossary()
            return
        stops = lessons()[lesson].stops
        lab, text = _set_up(lesson, stop)
        with st.container(key="lesson-text", horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(gap=None):
                paragraph(text)
                setting = to_html([f"“{lab.instance.name}”: ", *settings_of(lab.run.parameters)])
                st.html(f'<p class="ll-verdict">{setting}</p>')
            st.button("Back", disabled=not stop, on_click=_go, args=(lesson, stop - 1))
            st.html(f'<span data-testid="lesson-stop">{stop + 1}&nbsp;of&nbsp;{len(stops)}</span>', width="content")
            label, following = ("Next", (lesson, stop + 1)) if stop + 1 < len(stops) else ("Finish", (lesson + 1, 0))
            st.button(label, key="lesson-next", type="primary", on_click=_go, args=following)
    options = {"spotlight": stops[stop].spotlight, "predict": stops[stop].predict}
    show_player(lab, key="lesson-player", lesson=options)


def _place() -> tuple[int, int]:
    if _PLACE not in st.session_state:
        asked = re.fullmatch(r"([1-9])\.([1-9])", st.query_params.get("lesson", ""))
        lesson = min(int(asked[1]) - 1, len(lessons())) if asked else 0
        last = len(lessons()[lesson].stops) if lesson < len(lessons()) else 1
        _go(lesson, min(int(asked[2]), last) - 1 if asked else 0)
    place: tuple[int, int] = st.session_state[_PLACE]
    return place


def _go(lesson: int, stop: int) -> None:
    st.session_state[_PLACE] = (lesson, stop)
    st.session_state.pop("lesson-lab", None)


def _set_up(lesson: int, stop: int) -> tuple[Lab, Sentence]:
    if "lesson-lab" not in st.session_state:
        current = lessons()[lesson].stops[stop]
        lab = current.lab()
        lab.job.wait(TIME_LIMIT)
        st.session_state["lesson-lab"] = (lab, fill(current.text, lab, Cursor.parse(current.at)))
    found: tuple[Lab, Sentence] = st.session_state["lesson-lab"]
    return found


def _show_glossary() -> None:
    say(
        "Every symbol, in words, and where to find it in He, Wang and Yin's “Deterministic counting Lovász local lemma"
        " beyond linear programming” (SODA 2023). Definitions go by name, since their numbers differ between versions."
    )
    table(["Symbol", "Name", "Meaning", "In the paper"], ([symbol, *term] for symbol, term in TERMS.items()))
