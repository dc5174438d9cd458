import numpy as np
from scipy import signal

from tests.bank.oracle import oracle
from tests.bank.oracles.measured_filters import least, quantiser_error, sine_sqnr, white_noise_share


@oracle("quantisation/noise-and-sqnr", rtol=1e-5)
def noise_and_sqnr(bits, limit, amplitude):
    _, step = np.linspace(-1000 * limit, 1000 * limit, 2**bits + 1, retstep=True)
    return {"step": step, "noise": quantiser_error(step), "sqnr": sine_sqnr(bits, amplitude / limit)}


@oracle("quantisation/bits-and-oversampling")
def bits_and_oversampling(required, ratio):
    gain = -10 * np.log10(white_noise_share(1 / ratio))
    return {
        "bits": least(lambda bits: sine_sqnr(bits) >= required),
        "gain": gain,
        "fewer_bits": least(lambda bits: sine_sqnr(bits) + gain >= required),
    }


@oracle("quantisation/coefficient-rounding")
def coefficient_rounding(a1, a2, bits):
    levels = np.arange(-2, 2, 2.0**-bits)
    rounded = [levels[np.argmin(abs(levels - value))] for value in (a1, a2)]
    pole = np.roots([1, *rounded])[0]
    return {"rounded": rounded, "radius": abs(pole), "angle": abs(np.angle(pole))}


@oracle("quantisation/round-off-noise", rtol=1e-5)
def round_off_noise(pole, b, each_product):
    gain = np.mean(abs(signal.freqz([1], [1, -pole], 1024, whole=True)[1]) ** 2)
    roundings = len([pole, *b]) if each_product else 1
    return {"gain": gain, "variance": roundings * quantiser_error(1) ** 2 * gain}


@oracle("quantisation/explain-limit-cycle")
def limit_cycle(a, start):
    y = [start]
    for _ in range(50):
        y.append(np.rint(a * y[-1]))
    return {"first": y[1:5], "amplitude": abs(y[-1])}


@oracle("quantisation/overflow-oscillation")
def overflow_oscillation(a1, a2, start):
    """In 32-bit words, which wrap by themselves. The oscillation attracts whatever starts near it."""

    def run(level, length):
        y = [-level, level]
        for _ in range(length):
            y.append(np.int64((a1 * y[-1] + a2 * y[-2]) * 2**31).astype(np.int32) / 2**31)
        return y[2:]

    endings = (run(level, 400)[-2:] for level in np.arange(0.55, 1, 0.02))
    amplitude = next(abs(last) for before, last in endings if abs(last) > 0.1 and abs(before + last) < 1e-7)
    return {"run": run(start, 3), "amplitude": amplitude}
