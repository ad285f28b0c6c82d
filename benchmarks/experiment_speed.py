"""From a click to each experiment's charts, on the first sample with default settings and a new server."""

from playwright.sync_api import expect

from benchmarks.common import print_table, timed
from tests.browser.driver import BUSY, Tab
from tests.browser.harness import chromium, serving

# Remembers the body's text at the click, so that the last experiment's charts do not stop the clock.
REMEMBER = "window.before = document.querySelector('.st-key-experiment-body')?.textContent"
SHOWN = """(busy) => {
  const body = document.querySelector(".st-key-experiment-body");
  const drawn = body?.querySelector(".js-plotly-plot .main-svg, .ll-figure-frame");
  return drawn && body.textContent !== window.before && !document.querySelector(busy);
}"""


def seconds_to_show(page, control):
    def show():
        control.click()
        page.wait_for_function(SHOWN, arg=BUSY)

    page.evaluate(REMEMBER)
    seconds, _ = timed(show)
    return f"{seconds:.1f} s"


def main():
    with chromium() as browser, serving() as server:
        tab = Tab(browser, server.url).open()
        link = tab.page.locator(".st-key-navigation").get_by_role("link", name="Experiments")
        times = [seconds_to_show(tab.page, link)]
        choices = tab.page.locator(".st-key-experiment").get_by_role("radio")
        for choice in choices.all()[1:]:
            tab.settle()
            times.append(seconds_to_show(tab.page, choice))
            expect(tab.page.get_by_role("alert")).to_have_count(0)
        tab.check_clean()
        print_table(
            "Experiments", ["Experiment", "Time (target 3 s)"], zip(choices.all_inner_texts(), times, strict=True)
        )
