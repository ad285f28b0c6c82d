"""Generalized {2,3}-trees, and the function Ϝ (digamma) that sums their weights."""
