"""The report, the result file and the arrays of a solved Riccati equation."""
