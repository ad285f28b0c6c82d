"""Deterministic counting under the Lovász local lemma, after He, Wang and Yin (SODA 2023)."""

from engine.errors import InputError, OverBudget
from lllab.api import count, exact, explain, load, loads

__all__ = ["InputError", "OverBudget", "count", "exact", "explain", "load", "loads"]
