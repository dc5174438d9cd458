import numpy as np
from scipy import linalg, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.bilateral import finite, impulse_response, ratio, summed


def _resonator(sample, k, length):
    """([A, B], c) of the two conjugate branches, recombined by SciPy."""
    pole = np.exp(2j * np.pi * k / length)
    b, a = signal.invresz([sample, np.conj(sample)], [pole, np.conj(pole)], [])
    return [b[0].real, -b[1].real], -a[1].real


def _run_lattice(gains):
    """The impulse response at the upper output of an FIR lattice."""
    upper = lower = signal.unit_impulse(len(gains) + 1)
    for gain in gains:
        delayed = np.r_[0, lower[:-1]]
        upper, lower = upper + gain * delayed, gain * upper + delayed
    return upper


@oracle("structures/cascade")
def cascade(b_first, a_first, b_second, a_second):
    b, a = signal.sos2tf([b_first + a_first, [*b_second, 0, *a_second, 0]])
    return {"b": b[:4], "a": a[1:4]}


@oracle("structures/section-count")
def section_count(pairs, reals, shortfall, rate):
    upper = 0.9 * np.exp(1j * np.linspace(0.3, 2.8, pairs))
    poles = np.r_[upper, upper.conj(), np.linspace(0.1, 0.8, reals)]
    sections = signal.zpk2sos(-np.ones(len(poles) - shortfall), poles, 1)
    return {"sections": len(sections), "load": np.delete(sections, 3, axis=1).size * rate * 1000}


@oracle("structures/parallel")
def parallel(p, q, A, B):
    residues, poles, _ = signal.residuez([A + B, -A * q - B * p], np.poly([p, q]))
    order = np.argsort(poles)
    return {"poles": poles[order], "gains": residues[order]}


@oracle("structures/parallel-constant")
def parallel_constant(a, b):
    *rest, constant = np.linalg.solve(np.transpose([[1, 0, 0], [0, 1, 0], a]), b)
    return {"C": constant, "rest": rest}


@oracle("structures/frequency-sampling-odd")
def frequency_sampling_odd(H0, re, im):
    sample = re + 1j * np.sqrt(3) * im
    return {"numerator": _resonator(sample, 1, 3)[0], "H": ratio(np.fft.irfft([H0, sample], 3), [1])}


@oracle("structures/frequency-sampling-even")
def frequency_sampling_even(H0, re, im, H2):
    sample = re + 1j * im
    return {"numerator": _resonator(sample, 1, 4)[0], "H": ratio(np.fft.irfft([H0, sample, H2]), [1])}


@oracle("structures/frequency-sampling-coefficients")
def frequency_sampling_coefficients(M, index, size, phase):
    numerator, c = _resonator(size * np.exp(1j * phase), index, M)
    return {"numerator": numerator, "c": c}


@oracle("structures/fir-lattice")
def fir_lattice(K):
    return {"second": _run_lattice(K[:2])[1:], "taps": _run_lattice(K)[1:]}


@oracle("structures/lattice-stability")
def lattice_stability(K1, K2, K3):
    a = _run_lattice([K1, K2, K3])
    # A predictor of each order, from the correlation that the Yule-Walker equations give for 1 / A(z).
    equations = np.zeros((4, 4))
    for row, column in np.ndindex(4, 4):
        equations[row, abs(row - column)] += a[column]
    correlation = np.linalg.solve(equations, signal.unit_impulse(4))
    gains = [-linalg.solve(linalg.toeplitz(correlation[:m]), correlation[1 : m + 1])[-1] for m in (1, 2, 3)]
    return {"K": gains, "stability": "stable" if abs(np.roots(a)).max() < 1 else "unstable"}


@oracle("structures/direct-form-2")
def direct_form_2(b, a):
    h = impulse_response(b, a)
    return {"H": summed(finite(h), 2), "h": h[:3]}


@oracle("structures/transposed-form-registers")
def transposed_form_registers(a, b, level):
    """SciPy's filter runs in transposed direct form II, and returns its registers."""
    y, registers = signal.lfilter(b, a, np.full(2000, float(level)), zi=[0, 0])
    return {"settled": y[-1], "registers": registers}
