"""A run that will not finish: the warning, cancelling, going on, and getting away from it."""

from playwright.sync_api import expect

from engine.generators import generate
from engine.model.instance import Settings
from tests.test_cases import CASES
from views.lab import Lab


def test_a_long_run_shows_its_first_steps_warns_and_can_be_cancelled(tab):
    tab.open().upload("chain.cnf", (CASES / "wide-40.cnf").read_bytes())
    expect(tab.page.get_by_test_id("verdict")).to_contain_text("covers this run")
    field = tab.page.get_by_label("L", exact=True)
    field.fill("14")
    field.press("Enter")
    expect(tab.page.get_by_test_id("stProgress")).to_contain_text("may well go over its budget", timeout=50_000)
    expect(tab.player).to_have_attribute("data-running", "true")
    tab.page.get_by_role("button", name="Cancel").click()
    expect(tab.page.get_by_role("status").filter(has_text="are kept")).to_contain_text("Cancelled while")


def test_a_run_stuck_in_its_first_tree_warns_and_can_be_resumed_and_left(tab):
    instance = generate("random_cnf", variables=60, clauses=60, width=4, degree=4, seed=1)
    tab.page.goto(tab.address(lab=Lab(instance, Settings(size_limit=12))))
    expect(tab.player).to_have_attribute("data-running", "true")
    expect(tab.page.get_by_test_id("stProgress")).to_contain_text("may well go over its budget")
    tab.page.get_by_role("button", name="Cancel").click()
    expect(tab.page.get_by_text("0 of 60 main-loop steps are done, and are kept")).to_be_visible()
    tab.page.get_by_role("button", name="Go on").click()
    expect(tab.player).to_have_attribute("data-running", "true")
    assert tab.pick("Two clauses").press("End").text("exact") == "25"
