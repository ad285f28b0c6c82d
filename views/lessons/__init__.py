"""Guided lessons. Their words are in the TOML files here, and their numbers come from the engine."""
