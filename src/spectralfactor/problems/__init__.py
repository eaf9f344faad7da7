"""A problem as it is held, its remedies, and the records of its solution."""
