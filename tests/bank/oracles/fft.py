import numpy as np

from tests.bank.oracle import oracle
from tests.bank.oracles.counted_fft import direct_multiplications, least_radix_2_size, traced_fft


@oracle("fft/butterfly")
def butterfly(A, B, r):
    """The last stage of an 8-point FFT whose even and odd samples have the constant DFTs A and B."""
    return {"outputs": np.fft.fft([A, B], 8)[[r, r + 4]]}


@oracle("fft/bit-reversal")
def bit_reversal(N, position, wanted):
    order = traced_fft(N).order
    return {"index": order[position], "place": order.index(wanted)}


@oracle("fft/stages")
def stages(count):
    trace = traced_fft(least_radix_2_size(lambda size: size >= count))
    return {"stages": trace.stages, "columns": len([trace.order, *trace.twiddles])}


@oracle("fft/stage-twiddles")
def stage_twiddles(N, stage):
    exponents = np.rint(-np.angle(traced_fft(N).twiddles[stage]) * N / (2 * np.pi))
    return {"exponents": np.unique(exponents), "uses": np.count_nonzero(exponents == 0)}


@oracle("fft/multiplication-count", rtol=1e-12)
def multiplication_count(N, rate):
    count = traced_fft(N).multiplications
    return {"count": count, "per_second": rate * count, "direct": direct_multiplications(N)}


@oracle("fft/speed-up")
def speed_up(N, direct_time):
    direct, fast = direct_multiplications(N), traced_fft(N).multiplications
    return {"ratio": direct / fast, "fft_time": fast * direct_time / direct}


@oracle("fft/decimation-in-frequency")
def decimation_in_frequency(x, m, bin):
    X = np.fft.fft(x)
    return {"g": np.fft.ifft(X[::2]), "odd": np.fft.ifft(X[1::2])[m], "even": X[bin]}
