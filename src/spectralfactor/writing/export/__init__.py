"""Results for other tools: sympy, numpy, python-control and scipy.signal."""
