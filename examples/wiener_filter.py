"""The causal Wiener filter for a signal in white noise, in continuous time.

If W is the outer factor of the measured spectrum, the filter is 1 - W(infinity)/W(s).
"""

import sympy

import spectralfactor as sf

signal = sf.matrix("2/(1 - s^2)")  # white noise through sqrt(2)/(s + 1)
noise = 1

result = sf.factorize(signal + noise)
print(result)

s = sympy.Symbol("s")
W = result.W.to_sympy()[0]
wiener = sympy.simplify(1 - sympy.limit(W, s, sympy.oo) / W)
print(f"\nH(s) = {wiener}")
