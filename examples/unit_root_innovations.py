"""The innovations model of a random walk seen in noise: the steady-state Kalman filter.

x(t+1) = x(t) + w(t) and y(t) = x(t) + v(t), with var w = 1 and var v = 4. The spectrum of y has a pole
on the unit circle, at z = 1, which W keeps.
"""

import spectralfactor as sf

phi = sf.from_state_space(A=[[1]], B=[[1, 0]], C=[[1]], D=[[0, 1]], cov=[[1, 0], [0, 4]], form="WW*")
result = sf.factorize(phi, form="WW*")
print(result)

# With e(t) = D times unit noise: x(t+1) = A x(t) + K e(t) and y(t) = C x(t) + e(t).
A, B, C, D = result.W.to_state_space()
variance, gain = (D @ D.T).item(), (C @ B / D).item()
print(f"\ninnovation variance {variance:.10f}, Kalman gain {gain:.10f}")
