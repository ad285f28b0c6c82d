"""The text language: its words, its grammar, and the way from an expression to a rule."""
