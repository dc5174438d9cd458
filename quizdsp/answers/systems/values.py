"""What an equation and a filter are read as."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

_CANCELLED = 1e-12


class Summand(NamedTuple):
    """A weight times a signal that is delayed, or differentiated, `order` times. A constant has no signal."""

    signal: str
    order: int
    weight: complex


@dataclass(frozen=True)
class Equation:
    """A linear equation with constant coefficients: differential if `continuous`, else a difference one."""

    continuous: bool
    left: tuple[Summand, ...]
    right: tuple[Summand, ...]

    def weights(self) -> dict[tuple[str, int], complex]:
        """The weights by signal and order, with all terms on the left and the latest sample at n."""
        alike: dict[tuple[str, int], list[complex]] = defaultdict(list)
        for sign, side in ((1, self.left), (-1, self.right)):
            for signal, order, weight in side:
                alike[signal, order].append(sign * weight)
        kept = {key: total for key, weights in alike.items() if (total := net(weights))}
        shift = 0 if self.continuous else min((order for signal, order in kept if signal), default=0)
        return {(signal, order - shift if signal else 0): weight for (signal, order), weight in kept.items()}

    def polynomial(self, signal: str) -> list[complex]:
        """One signal's weights, from order 0 up."""
        own = {order: weight for (name, order), weight in self.weights().items() if name == signal}
        return [own.get(order, 0.0) for order in range(max(own, default=0) + 1)]


class Section(NamedTuple):
    """B(z)/A(z) in rising powers of z^-1, with a[0] = 1."""

    b: tuple[float, ...]
    a: tuple[float, ...] = (1.0,)


@dataclass(frozen=True)
class Design:
    """A real, causal digital filter, kept in the sections that were given: their product is less exact."""

    sections: tuple[Section, ...]


def net(values: list[complex]) -> complex:
    """The sum, or zero where it is only the float noise of terms that cancel."""
    total = sum(values)
    return total if abs(total) > _CANCELLED * max(map(abs, values)) else 0.0
