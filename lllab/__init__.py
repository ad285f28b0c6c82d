"""Local Lemma Lab."""
