"""The ledger, the tree panel and the result card in Chromium."""

import pytest
from playwright.sync_api import expect

from engine.formats import load_instance, read_instance
from engine.model.instance import Settings
from engine.trace.search import truncated_leaves
from tests.runs import finished_run
from tests.test_cases import CASES
from tests.test_endings import QUEENS
from views.state.lab import Lab
from views.state.samples import first_sample, samples

MARKED = "document.querySelector('.ll-graph .ll-stage').graphView.scene.marked.length"
# Of the tree, only the current call: the rest in view depends on where the picture has been.
PANELS = """() => {
  const attributes = (node) => [...node.attributes].map(({ name, value }) => `${name}=${value}`).sort();
  const written = (node) => node.data ?? [node.nodeName, attributes(node), [...node.childNodes].map(written)];
  const calls = [...document.querySelectorAll(".ll-calls [data-id]")].slice(0, 1);
  const boxes = calls.map(({ dataset }) => document.querySelector(`.ll-box[data-id="${dataset.id}"]`));
  const parts = document.querySelectorAll(".ll-narration, .ll-cards, .ll-calls, .ll-graph-footer .ll-legend");
  return JSON.stringify([...parts, ...boxes].map(written));
}"""


def test_the_ledger_changes_at_each_truncated_leaf_and_back_restores_it(tab):
    card, total, seen = tab.open().page.locator("[data-panel=guide]"), 0, []
    for leaf in truncated_leaves(finished_run(first_sample()).tree(0)):
        before = (tab.press("t", "ArrowLeft").at(), card.inner_text())
        assert float(tab.text("lambda")) == pytest.approx(total, rel=0.01)
        total += leaf.weight
        assert float(tab.press("ArrowRight").text("lambda")) == pytest.approx(total, rel=0.01)
        expect(card.locator(".ll-latest .ll-poured")).to_have_count(1)
        seen.append((before, card.inner_text()))
    assert len({after for _, after in seen}) == len(seen) == 5
    for before, after in reversed(seen):
        assert card.inner_text() == after
        assert (tab.press("ArrowLeft").at(), card.inner_text()) == before
        tab.press("Shift+t")

    # A bucket draws its witness, and leads to its leaves.
    tab.press("Home", "t")
    first, drawn = tab.at("cursor"), tab.page.evaluate(MARKED)
    tab.press("t", "t", "t").page.locator('[data-bucket="v0 v1 v2 v3"]').click()
    assert tab.page.evaluate(MARKED) == drawn == 4
    assert tab.press("Escape").page.evaluate(MARKED) == 3
    tab.page.locator('[data-bucket="v0 v1 v2 v3"]').click()
    tab.page.get_by_test_id("bucket-leaves").get_by_role("button", name="stars only").click()
    assert tab.at("cursor") == first


def test_a_step_looks_the_same_from_either_side(tab):
    """Panels are changed in place, so nothing of the step before may be left in them."""
    lab = Lab(samples()["distance-three"])
    tab.open(lab=lab).press("t")
    forward = [tab.press("ArrowRight").page.evaluate(PANELS) for _ in range(40)]
    backward = [tab.press("ArrowLeft").page.evaluate(PANELS) for _ in range(39)]
    assert backward == forward[-2::-1]
    assert len(set(forward)) == 40
    assert tab.open(lab=lab, at=tab.at("cursor")).page.evaluate(PANELS) == forward[0]


def test_the_root_stays_within_reach_of_a_deep_call(tab):
    tab.open(lab=Lab(load_instance(CASES / "wide-4.cnf"), Settings(size_limit=3))).press("t")
    tab.page.get_by_test_id("trail").get_by_role("button", name="x1 = ⋆").click()
    expect(tab.player).to_have_attribute("data-cursor", "0.test.0.")
    expect(tab.page.get_by_test_id("trail")).to_be_hidden()


def test_an_estimate_of_zero_offers_a_value_that_keeps_solutions(tab):
    tab.open(lab=Lab(read_instance(QUEENS), Settings(gauge_limit=2))).press("End")
    assert (tab.text("estimate"), tab.text("exact")) == ("0", "2")
    tab.page.get_by_role("button", name="Try q1 = 2 there").click()
    expect(tab.page.get_by_test_id("narration")).to_contain_text("q1 = 2 (forced)")


def test_two_fingers_zoom_the_tree_and_a_tap_goes_to_a_call(new_tab):
    tab = new_tab(device="tablet").open().press("i", "ArrowRight")
    call, touch = tab.page.locator('[data-pick="0.test.0.1"]'), tab.context.new_cdp_session(tab.page)
    call.tap()
    expect(tab.player).to_have_attribute("data-cursor", "0.solve.0.1")
    tab.settle()
    box = call.bounding_box()
    for kind, apart in (("touchStart", 20), ("touchMove", 30), ("touchMove", 40)):
        fingers = [{"x": box["x"] + 60 + side * apart, "y": box["y"] + 20, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert tab.settle().at("cursor") == "0.solve.0.1"
    assert call.bounding_box()["width"] == pytest.approx(2 * box["width"], rel=0.05)
