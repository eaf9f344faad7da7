"""A checker for each lemma of section IV."""
