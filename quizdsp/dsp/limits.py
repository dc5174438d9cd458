"""How much one call may ask for. Formulas are untrusted, so every cost is bounded before it is paid."""

from quizdsp.errors import QuizdspError

MAX_SAMPLES = 4096
MAX_TAPS = 1024
MAX_DEGREE = 32
MAX_BLOCKS = 128
MAX_TERMS = 2**17


class DspError(QuizdspError, ValueError):
    """An argument is of the wrong type, outside a function's domain or over a limit."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise DspError(cause)


def limit_samples(count: float) -> None:
    if count > MAX_SAMPLES:
        raise DspError(f"that needs {count:.10g} samples, and the limit is {MAX_SAMPLES}")


def limit_terms(count: int) -> None:
    """Bound a sum whose cost is a product of sizes, such as samples times frequencies."""
    if count > MAX_TERMS:
        raise DspError(f"that sums {count} terms, and the limit is {MAX_TERMS}")
