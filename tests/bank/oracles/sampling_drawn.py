from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import even, repeated


@oracle("sampling/sketch-sampled-spectrum")
def sampled_spectrum(B, fs, slope, base):
    heights = (base, base + slope * B) if slope > 0 else (base - slope * B, base)
    return {"spectrum": (repeated(even(B, *heights), fs), -8, 8)}
