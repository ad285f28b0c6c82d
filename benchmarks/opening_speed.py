"""From choosing a file in Chromium to a step inside its recursion, with a fitted limit and at L = 2."""

from dataclasses import replace

import lllab
from benchmarks.common import ROOT, print_table
from engine.formats import write_json
from engine.model.instance import Settings
from tests.browser.driver import Tab
from tests.browser.harness import chromium, serving

# The clock starts when the file is chosen. `lap` is set after the frame that shows a recursive call of that instance.
STOPWATCH = """() => {
  const graph = () => document.querySelector(".ll-player .ll-graph-stage")?.graphView.graph?.key;
  const before = graph();
  window.loaded = () => graph() && graph() !== before;
  const inside = () => loaded() && document.querySelector(".ll-calls [data-id]");
  const stop = (chosen) => setTimeout(() => (window.lap = performance.now() - chosen));
  const watch = (chosen) => requestAnimationFrame(() => (inside() ? stop(chosen) : watch(chosen)));
  addEventListener("change", (event) => watch(event.timeStamp), { capture: true, once: true });
}"""


def seconds_to_recursion(tab, name, data):
    page = tab.open(view=None).page
    page.evaluate(STOPWATCH)
    tab.unfolded(page.get_by_role("button", name="Open file")).click()
    page.locator("input[type=file]").last.set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
    page.wait_for_function("loaded()")
    for _ in range(200):
        if lap := page.evaluate("window.lap"):
            return lap / 1000
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(60)
    raise TimeoutError(f"{name} never showed a recursive call.")


def at_least_size_limit(path):
    return write_json(replace(lllab.load(path), settings=Settings(size_limit=2))).encode()


def main(paths=None):
    rows = []
    with chromium() as browser, serving() as server:
        for path in paths or sorted((ROOT / "tests" / "textbook").iterdir()):
            laps = []
            for name, data in ((path.name, path.read_bytes()), (f"{path.stem}.json", at_least_size_limit(path))):
                tab = Tab(browser, server.url)
                laps.append(f"{seconds_to_recursion(tab, name, data):.2f} s")
                tab.context.close()
            rows.append([f"`{path.name}`", *laps])
    print_table("From a file to its recursion (target 2 s)", ["File", "Fitted", "L = 2"], rows)
