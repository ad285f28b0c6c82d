"""Exact counting, in whole numbers of any size: what the paper calls exhaustive enumeration.

`counter` branches and caches, `network` propagates and splits into components, `elimination` sums a narrow component
out with tables, and `ordering` finds the orders that both follow.
"""

from engine.exact.counter import ExactCounter, count_exactly

__all__ = ["ExactCounter", "count_exactly"]
