"""Judge a solution of a Riccati equation from elsewhere, entry by entry against ours."""
