"""A checker for each step, conclusion, corollary and conjecture."""
