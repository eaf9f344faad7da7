"""Find the invertible MA(2) model that has given autocovariances."""

import spectralfactor as sf

# These are the autocovariances of y(t) = u(t) + 2.5 u(t-1) - 1.5 u(t-2), which is not invertible.
lags = [9.5, -1.25, -1.5]

result = sf.factorize(sf.from_lags(lags), form="WW*")
num, _ = result.W.to_numpy()
weights = num[0, 0]  # of 1, 1/z and 1/z^2
theta, variance = weights / weights[0], weights[0] ** 2

print(f"y(t) = e(t) {theta[1]:+.6f} e(t-1) {theta[2]:+.6f} e(t-2), with var e = {variance:g}")
print("zeros:", ", ".join(f"{zero} ({zero.side})" for zero in result.zeros))
