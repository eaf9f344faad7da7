"""The proof of Theorems 1 and 2 in its four steps, the corollaries and the conjectures."""
