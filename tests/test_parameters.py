from fractions import Fraction

import pytest

from engine.formats import load_instance, read_instance
from engine.model.instance import Settings
from engine.model.parameters import choose_parameters
from engine.model.regime import failed_conditions, verdict
from tests.test_cases import CASES


def chain(width):
    clauses = (" ".join(str(first + at) for at in range(width)) for first in range(1, 3 * width - 3, width - 1))
    return read_instance(f"p cnf {3 * width - 2} 3\n" + "".join(f"{clause} 0\n" for clause in clauses))


def test_a_chain_enters_the_regime_at_width_28():
    inside, outside = chain(28), chain(27)
    assert "covers this run" in verdict(inside, choose_parameters(inside))
    # 4·27·2⁻²⁷·3⁵ = 1.9553e-4, against 1/(256e³) = 1.9448e-4
    assert "1.955×10⁻⁴ against 1.945×10⁻⁴, off by a factor of 1.01" in verdict(outside, choose_parameters(outside))


def test_inside_the_regime_each_default_is_overridden_alone():
    instance = load_instance(CASES / "wide-4.cnf")
    paper = choose_parameters(instance)
    assert paper.size_limit == 100 * 3 * 13  # 2¹² < 2·109·3/0.1 ≤ 2¹³
    shallow = choose_parameters(instance, Settings(size_limit=9))
    assert (shallow.freeze_threshold, shallow.slack) == (paper.freeze_threshold, paper.slack)
    assert [condition.key for condition in failed_conditions(instance, shallow)] == ["accuracy"]
    assert choose_parameters(instance, Settings(freeze_threshold=Fraction(1, 4))).slack == Fraction(1, 4)


def test_outside_the_regime_the_defaults_make_a_demonstration():
    parameters = choose_parameters(chain(3))
    assert (parameters.freeze_threshold, parameters.size_limit, parameters.slack) == (Fraction(1, 8), 2, Fraction(1, 4))


def test_eta_follows_the_formula_while_that_is_below_one_over_q():
    slack = choose_parameters(chain(3), Settings(freeze_threshold=Fraction(1, 100))).slack
    assert float(slack) == pytest.approx((1 - 2.718281828459045 * 0.02) ** -3 - 1)


def test_the_instances_own_parameters_come_before_the_defaults_and_after_the_users():
    instance = load_instance(CASES / "tiny.json")
    parameters = choose_parameters(instance, Settings(size_limit=5))
    assert (parameters.freeze_threshold, parameters.size_limit, parameters.slack) == (Fraction(1, 8), 5, Fraction(1, 5))
