"""Every stop of every lesson is a real step, and what its words claim is true there."""

import pytest

from engine.counting.tree import Kind
from engine.model.regime import conditions
from engine.trace.script import Trace
from views.lessons.catalogue import lessons
from views.lessons.facts import fill
from views.text import plain


def at(lesson, stop):
    current = lessons()[lesson - 1].stops[stop - 1]
    lab = current.lab()
    lab.job.wait(60)
    return lab, plain(fill(current.text, lab, lab.cursor))


def node_at(lesson, stop):
    lab, _ = at(lesson, stop)
    return lab.run.tree(lab.cursor.variable).node(lab.cursor.path)


@pytest.mark.parametrize("lesson", range(1, len(lessons()) + 1))
def test_every_stop_is_a_step_of_its_run(lesson):
    for stop in range(1, len(lessons()[lesson - 1].stops) + 1):
        lab, text = at(lesson, stop)
        assert Trace(lab.run).holds(lab.cursor), stop
        assert "()" not in text


@pytest.mark.parametrize(
    ("lesson", "stop", "words"),
    [
        (1, 1, "Of the 32 ways to fill in the variables, Z = 25"),
        (1, 4, "μ = (0.44, 0.56)"),
        (1, 7, "marginal of c is μ = (0.429, 0.571)"),
        (2, 3, "takes a = 1, which keeps a share 0.56"),
        (2, 5, "1 solution remains"),
        (2, 5, "Ẑ = 25,"),
        (3, 4, "scaled by 0.5. That is this node's weight, ρ = 0.5"),
        (3, 7, "D̂ = (−0.167, 1.17) is negative"),
        (4, 3, "now 1/4, above a threshold that we choose, α = 1/5"),
        (4, 4, "NextVar is now d"),
        (5, 3, "only 2 stars"),
        (5, 4, "witness: a, d and c1"),
        (5, 5, "only one: a and c1"),
        (6, 1, "That makes 1.221 for c1"),  # 1/8 × 1.25³ × 5
        (6, 3, "Ϝ = 67.43 and 30.81, and their average is exactly the present 49.12"),
    ],
)
def test_quoted_numbers(lesson, stop, words):
    assert words in at(lesson, stop)[1]


def test_claims_made_in_words():
    holds = [conditions(lab.instance, lab.run.parameters) for lab, _ in (at(1, 3), at(1, 5), at(1, 6))]
    assert holds[0]["existence"].holds and not holds[1]["existence"].holds and holds[2]["regime"].holds
    assert sum(not step.choice.estimate.exact for step in at(2, 7)[0].run.steps) == 2
    assert [node_at(4, stop).star_frozen for stop in (3, 5)] == [(0,), (0, 1)]
    assert node_at(4, 5).region.connected == {0, 2, 4}
    assert node_at(5, 5).star_frozen == (0, 1)
    assert any(node.kind is Kind.TRUNCATED for node in node_at(5, 7).walk())
    assert node_at(5, 7).truncated_weight < node_at(5, 6).truncated_weight
    assert at(6, 5)[0].run.steps[0].after.is_frozen(0)
    assert at(6, 6)[0].run.start_digamma < 1
