"""Experiments on the algorithm, and the random processes behind its analysis. Everything random takes a seed."""
