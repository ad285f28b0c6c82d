"""Questions about a run: why a leaf was truncated, and how wrong the answer can be."""
