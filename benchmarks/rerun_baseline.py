"""The usual way to step a graph in Streamlit, to compare with: a fragment rerun that redraws a pyvis iframe."""

import re

import streamlit as st
from pyvis.network import Network

from views.samples import first_sample

REPORT_PAINT = """<script>
network.once("afterDrawing", () => requestAnimationFrame(() => parent.postMessage("painted", "*")));
</script>"""


@st.fragment
def player():
    if st.button("Step", shortcut="Right"):
        st.session_state["step"] = st.session_state.get("step", 0) + 1
    step, instance = st.session_state.get("step", 0), first_sample()
    network = Network(height="360px", cdn_resources="in_line")
    network.toggle_physics(False)
    for at, variable in enumerate(instance.variables):
        network.add_node(variable.name, color="orange" if at == step % len(instance.variables) else "grey")
    for constraint in instance.constraints:
        network.add_node(constraint.name, shape="box")
        network.add_edges((constraint.name, instance.variables[v].name) for v in constraint.scope)
    # pyvis's template loads Bootstrap from the network. Leaving that out favours the baseline.
    page = re.sub(r'<(link|script)\s[^>]*"https://[^>]*>(</script>)?', "", network.generate_html())
    st.iframe(f"{page}{REPORT_PAINT}<!-- {step} -->", height=380)


player()
