"""Prove a Riccati solution or a model's factor again, from the data and a certificate, in flint's balls."""
