"""One user's browser tab, with the actions that the tests share."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.browser.harness import VIEWPORT
from views.links import to_query

expect.set_options(timeout=30_000)
BUSY = '[data-test-script-state="running"], [data-testid="stProgress"], [data-testid^="stSkeleton"], .ll-busy'


class Tab:
    """It records every request that leaves the server, and every script error."""

    def __init__(self, browser, url, theme="light"):
        self.url = url
        self.context = browser.new_context(viewport=VIEWPORT, color_scheme=theme)
        self.page = self.context.new_page()
        self.player = self.page.get_by_test_id("player")
        self.outside, self.errors = [], []
        self.context.route(lambda address: not address.startswith((url, "blob:", "data:")), self._block)
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))

    def _block(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def address(self, route="", lab=None):
        return f"{self.url}/{route}" + (f"?{urlencode(to_query(lab))}" if lab else "")

    def open(self, route="", lab=None):
        """A page by its route, on the first sample or on the state of `lab`."""
        self.page.goto(self.address(route, lab))
        expect(self.page.locator(".ll-brand")).to_be_visible()
        if not route:
            expect(self.player).to_have_attribute("data-running", "false")
        return self.settle()

    def settle(self):
        """Wait until no script runs, no request waits and no progress bar shows."""
        for _ in range(2):
            self.page.wait_for_timeout(150)
            expect(self.page.locator(BUSY)).to_have_count(0)
        return self

    def switch(self, title):
        self.page.locator(".st-key-navigation").get_by_role("link", name=title).click()
        expect(self.page).to_have_title(re.compile(re.escape(title)))
        return self.settle()

    def pick(self, sample_name):
        self.page.get_by_role("combobox", name="Instance").click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(sample_name)
        self.page.get_by_role("option", name=sample_name).first.click()
        self.page.get_by_role("combobox", name="Instance").blur()
        return self.settle()

    def upload(self, name, data):
        self.page.get_by_role("button", name="Open file").click()
        self.page.locator("input[type=file]").last.set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": data}
        )
        self.page.wait_for_timeout(500)
        return self.settle()

    def set(self, symbol, text):
        field = self.page.locator(".st-key-controls").get_by_label(symbol, exact=True)
        field.fill(text)
        field.press("Enter")
        field.blur()
        return self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        expect(self.page.locator(".ll-busy")).to_have_count(0)
        return self

    def at(self, attribute="step"):
        return self.player.get_attribute(f"data-{attribute}")

    def text(self, test_id):
        return self.page.get_by_test_id(test_id).inner_text()

    def check_clean(self):
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        assert self.errors == []
        assert self.outside == []
