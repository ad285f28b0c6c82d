"""Section 5 of the paper: Jain, Pham and Vuong's marginal estimator, with the paper's truncation condition.

`tree` lists every way a coupling of two solutions can go, `ideal` is the coupling itself, `program` is the linear
program that imitates it, `search` brackets a ratio with that program, and `estimator` turns ratios into a marginal.
"""
