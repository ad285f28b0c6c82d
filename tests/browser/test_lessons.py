from playwright.sync_api import expect

from views.glossary import TERMS
from views.lessons.catalogue import lessons


def test_every_lesson_can_be_finished(tab):
    page = tab.open("Lessons").page
    for lesson in lessons():
        for number, stop in enumerate(lesson.stops, 1):
            expect(page.get_by_test_id("lesson-stop")).to_have_text(f"{number} of {len(lesson.stops)}")
            expect(tab.player).to_have_attribute("data-cursor", stop.at)
            expect(tab.player).to_have_attribute("data-spotlight", stop.spotlight)
            expect(page.get_by_role("button", name="(q)")).to_have_attribute("aria-pressed", str(stop.predict).lower())
            assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")
            page.locator(".st-key-lesson-next button").click()
    expect(page.locator(".ll-table tbody tr")).to_have_count(len(TERMS))


def test_a_lesson_steps_survives_a_reload_and_leaves_the_users_place_alone(tab):
    step = tab.open().press("t").at()
    tab.switch("Lessons").page.get_by_role("button", name="Truncation and its witness").click()
    expect(tab.player).to_have_attribute("data-cursor", lessons()[4].stops[0].at)
    assert tab.press("ArrowRight").at("line") == "next"
    tab.settle().page.reload()
    expect(tab.player).to_have_attribute("data-cursor", lessons()[4].stops[0].at)
    tab.switch("Step through")
    expect(tab.player).to_have_attribute("data-step", step)
