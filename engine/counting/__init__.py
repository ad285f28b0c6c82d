"""The counting algorithm: partial assignments, the two approximators, their tree, and the main loop."""
