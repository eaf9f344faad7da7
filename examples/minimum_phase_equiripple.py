"""A minimum-phase equiripple low-pass filter, from a linear-phase prototype of twice its order.

The prototype's amplitude dips below zero in the stop band. Lifted by the least amount that mends that, it
is the squared gain of the filter.
"""

import numpy as np
import scipy.signal

import spectralfactor as sf

prototype = scipy.signal.remez(61, [0, 0.2, 0.26, 0.5], [1, 0], weight=[1, 100])
result = sf.factorize(sf.from_lags(prototype[30:]), shift="least")
taps = result.W.to_numpy()[0][0, 0]

frequencies, response = scipy.signal.freqz(taps, worN=4096, fs=1)
attenuation = -20 * np.log10(abs(response[frequencies >= 0.26]).max())
print(result.repairs[0]["description"])
print(f"{len(taps)} taps, {attenuation:.1f} dB down in the stop band")
