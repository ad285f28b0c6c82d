"""The page itself: the answer first, then only the section in view."""

from collections.abc import Sequence

import streamlit as st

from engine.analysis.leaves import first_truncated, truncated_counts
from engine.analysis.witness import find_witness
from engine.counting.tree import CostTree, Node
from engine.trace.cursor import Cursor
from views.frame.status import computed
from views.lab import Lab
from views.prose import notice, say
from views.text import variable_mark
from views.why.choice import leaf_at, pick_leaf, steps_in_view
from views.why.leaves_section import show_leaves
from views.why.path_section import show_path
from views.why.remedy_section import show_outcome, show_remedies
from views.why.untruncated import show_untruncated
from views.why.witness_section import show_cause_and_witness, show_construction
from views.why.wording import answer

_SECTION = "why-section"
_SECTIONS = ("Cause and witness", "The path", "Build the witness", "What would change it", "All truncated leaves")


def show_why(lab: Lab) -> None:
    # Fixed places, so that a progress bar that comes or goes does not remount the figures.
    headline, top, body = st.container(key="answer"), st.container(gap="xsmall"), st.container(gap="xsmall")

    def show(leaf: Node) -> None:
        with headline:
            notice("info", answer(leaf))
        with body:
            _show_sections(lab, leaf, variables)

    with top:
        show_outcome(lab)
        steps = steps_in_view(lab)
    variables, linked = list(truncated_counts(lab.run, steps)), leaf_at(lab.run, lab.cursor)
    if linked:
        variables = variables or [linked.tree.variable]
        # Drawn before the list is weighed, since it does not depend on that.
        show(linked)
    with top:
        leaf = pick_leaf(lab, variables, linked) if variables else _unfinished_leaf(lab, steps)
    if leaf and not linked:
        show(leaf)
    elif not leaf and not variables:
        with body:
            show_untruncated(lab, steps)


def _unfinished_leaf(lab: Lab, steps: int) -> Node | None:
    """A marginal that is too slow to finish still has a first truncated leaf."""
    run = lab.run
    if steps == len(run.instance.variables) or (before := run.before(steps)[0]).frozen_on(steps):
        return None
    found = computed(lab, ("unfinished", steps), lambda: [first_truncated(CostTree(before, steps, run.parameters))])
    if found and found[0]:
        say("This is the first truncated leaf in the unfinished tree of {v}.", v=variable_mark(run.instance, steps))
    return found[0] if found else None


def _show_sections(lab: Lab, leaf: Node, variables: Sequence[int]) -> None:
    """`variables` are the finished marginals with a truncated leaf. The last two sections need one."""
    tabs = st.tabs(_SECTIONS if variables else _SECTIONS[:3], key=_SECTION, on_change="rerun")
    section = next((at for at, tab in enumerate(tabs) if tab.open), 0)

    def explain(cursor: Cursor) -> None:
        lab.go(cursor)
        st.session_state[_SECTION] = _SECTIONS[0]

    with tabs[section]:
        if section == 1:
            show_path(leaf)
        elif section == 3:
            show_remedies(lab, leaf.tree.variable)
        elif section == 4:
            show_leaves(lab, variables, explain)
        elif witness := computed(lab, ("witness", leaf.tree.variable, leaf.path), lambda: find_witness(leaf)):
            (show_construction if section else show_cause_and_witness)(leaf, witness)
