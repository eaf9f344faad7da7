"""Algebraic Riccati equations, reduced to the paper's factor. solving.py has the plan."""
