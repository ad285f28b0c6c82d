from fractions import Fraction

import pytest


def assert_matches(found, expected, place="report"):
    """Everything in `expected` is in `found`: floats to a relative 1e-9, the rest exactly."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_matches(found[key], value, f"{place}.{key}")
    elif isinstance(expected, list | tuple):
        assert len(found) == len(expected), place
        for at, value in enumerate(expected):
            assert_matches(found[at], value, f"{place}[{at}]")
    elif isinstance(expected, float | Fraction):
        assert float(found) == pytest.approx(float(expected), rel=1e-9, abs=1e-300), place
    else:
        assert found == expected, place
