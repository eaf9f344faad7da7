"""The checkers' own determinants, root location and tests of form, and Theorem 3."""
