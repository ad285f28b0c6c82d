"""A run as a sequence of pseudocode steps, which a cursor moves through in both directions."""
