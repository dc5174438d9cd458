from scipy import integrate, stats

from tests.bank.oracle import oracle


@oracle("random/mean")
def mean(low, width, direction):
    shape = {"c": 1 if direction > 0 else 0, "loc": low, "scale": width}
    return {"c": 2 * stats.triang.pdf(low + width / 2, **shape), "mean": stats.triang.mean(**shape)}


@oracle("random/variance")
def variance(low, width, mean, mean_square):
    centre = integrate.quad(lambda x: x / width, low, low + width)[0]
    # Any variable with the two moments will do: this one is 0 or `value`.
    value = mean_square / mean
    return {
        "var_X": integrate.quad(lambda x: (x - centre) ** 2 / width, low, low + width)[0],
        "var_Y": value**2 * stats.bernoulli.var(mean / value),
    }
