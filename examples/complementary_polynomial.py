"""The polynomial Q in 1/z with |P|^2 + |Q|^2 = 1 on the circle, for a complex P with |P| <= 1.

Coefficients must be real, so a complex A + iB is written as the real matrix [A, -B; B, A]. The outer factor
of such a matrix has the same form, and its first column holds the real and imaginary parts of Q.
"""

import numpy as np

import spectralfactor as sf

P = np.array([0.3 + 0.1j, -0.2j, 0.25 - 0.15j])  # of 1, 1/z and 1/z^2

embedded = [[[c.real, -c.imag], [c.imag, c.real]] for c in P]
result = sf.factorize(1 - sf.from_arma(ma=embedded), form="WW*")

num, _ = result.W.to_numpy()
Q = num[0, 0] + 1j * num[1, 0]
print("Q =", Q)
