"""A steady-state Kalman filter for a signal and a sensor's bias, which is constant and gets no noise.

The error in that state dies out, but more slowly than any exponential. So the filter is on the boundary.
"""

import numpy as np

import spectralfactor as sf

# x(t + 1) = A x(t) + G w(t) and y(t) = C x(t) + v(t): an AR(1) process and a sensor's bias, seen together.
A, G, C = np.diag([0.9, 1.0]), np.array([[1.0], [0.0]]), np.array([[1.0, 1.0]])
var_w, var_v = 0.19, 1.0

# The filter is the regulator of the transposed system. Giving G^T keeps G var_w G^T exact.
solution = sf.solve_riccati(A.T, C.T, C=G.T, weight=var_w, R=var_v)
P, K = solution.to_numpy()
gain = K.T  # the prediction is A x + gain (y - C x)

print(
    f"closed loop: {solution.closed_loop}, with eigenvalues",
    *(f"{float(x):.6f}" for x in solution.eigenvalues),
)
print(f"variance of the prediction error: {P[0, 0]:.12f} for the process, {P[1, 1]:g} for the bias")
print(f"gain: {gain[0, 0]:.12f}, {gain[1, 0]:g}")
print("verified:", sf.verify(solution).ok)
