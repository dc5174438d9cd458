from tests.bank.oracle import oracle
from tests.bank.oracles.sketching import even, low_pass, times_cosine


@oracle("ctft/sketch-amplitude-modulation")
def amplitude_modulation(B, fc, slope, carrier):
    return {
        "spectrum": (times_cosine(even(B, slope * B, 0), fc), -10, 10, {-fc: carrier / 2, fc: carrier / 2})
    }


@oracle("ctft/sketch-detuned-demodulator")
def detuned_demodulator(fc, B, error, gain, shape):
    message = even(B, B, 0) if shape == "peak" else even(B, 2, 2)
    return {"spectrum": (times_cosine(message, error, gain / 2), -20, 20)}


@oracle("ctft/sketch-sideband-shift")
def sideband_shift(f1, B, edges, upper, inverted, gap):
    f2 = f1 + (B + gap if inverted else -gap) * (1 if upper else -1)
    first = times_cosine(even(B, *edges), f1, 2)
    second = times_cosine(lambda f: first(f) * ((abs(f) > f1) == upper), f2, 2)
    return {"spectrum": (low_pass(second, 10), -10, 10)}
