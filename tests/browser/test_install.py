"""The built wheel, unpacked outside the checkout."""

import json
import os
import subprocess
import sys

from tests.browser.harness import ROOT, serving


def test_the_wheel_counts_exports_and_serves(new_tab, tmp_path, monkeypatch):
    def python(*words):
        return subprocess.run([sys.executable, *map(str, words)], cwd=tmp_path, check=True, capture_output=True).stdout

    site = tmp_path / "site"
    python("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", site, next(tmp_path.glob("*.whl")))
    assert {path.name for path in site.iterdir() if not path.name.endswith("dist-info")} == {"bin", "engine", "lllab"}

    monkeypatch.setenv("PYTHONPATH", os.fspath(site))
    assert python("-c", "import lllab.launcher as l; print(l.app_folder())").decode().startswith(os.fspath(site))
    assert json.loads(python("-m", "lllab", "count", "sample:first", "--audit", "--json"))["exact"] == "25"
    python("-m", "lllab", "export", "sample:first", "-o", "run.html")
    assert "Two clauses" in (tmp_path / "run.html").read_text(encoding="utf-8")
    with serving([sys.executable, "-m", "lllab", "app"], tmp_path) as server:
        tab = new_tab(url=server.url).open()
        assert tab.press("ArrowRight").at() == "1"
        tab.switch("Lessons")
        assert "Network URL" not in server.log()
        tab.check_clean()
