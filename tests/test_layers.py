"""Imports run one way."""

import ast
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parent.parent
FORBIDDEN = {"engine": {"streamlit", "plotly", "pyvis", "views", "lllab", "pages"}, "views": {"lllab", "pages", "app"}}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    is_module = ROOT.joinpath(*node.module.split("."), f"{alias.name}.py").exists()
                    yield module, f"{node.module}.{alias.name}" if is_module else node.module


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_no_layer_imports_upwards_or_in_a_circle(folder):
    edges = list(imports(folder))
    assert [edge for edge in edges if edge[1].split(".")[0] in FORBIDDEN[folder]] == []
    assert list(nx.simple_cycles(nx.DiGraph(edges))) == []
