"""Find where two formulas do something, so that they are compared there."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from quizdsp.answers.counts import may_be_rounded
from quizdsp.answers.evaluation import value_at
from quizdsp.answers.functions.onsets import Switch
from quizdsp.answers.functions.points import Domain, Mask, Points, Reals, Sweep
from quizdsp.answers.functions.slopes import values_at
from quizdsp.answers.tree import (
    PI,
    Call,
    J,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    children,
    has_gate,
    unsigned,
    variables_in,
    walk,
)

_DOMAINS: Mapping[str, Domain] = {
    **dict.fromkeys(("z", "s"), "complex"),
    **dict.fromkeys(("t", "w", "omega", "ω", "Omega", "Ω"), "real"),
}
_INDEX_NAMES = frozenset("kml")
_EDGE_LEVELS = {"u": (0,), "delta": (0,), "sign": (0,), "rect": (-0.5, 0.5), "tri": (-1, 0, 1)}
_MEROMORPHIC = frozenset({"exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "sinc"})
_BRANCHING = frozenset({"sqrt", "ln", "log10", "log2", "asin", "acos", "acosh", "atanh"})
_STANDING_VALUES: Mapping[Domain, Sequence[complex]] = {
    "complex": (0.61 + 0.93j, -0.47 + 0.29j, 1.9 - 1.3j),
    "real": (0.83, -1.37, 2.91),
    "positive": (0.37, 1.73, 4.19),
    "integer": (3, -2, 6),
}
_POSITIVE_INTEGERS = (3, 1, 6)
_THREE_FIGURES = 0.005
_LEAST_DECADES, _MOST_DECADES = 9, 90
_MOST_DENSITY = 16
_MOST_ROOTS = 8
_FARTHEST = 1e300


class Survey:
    """What one walk over a tree shows."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        self.size = self.literals = 0
        self.names: set[str] = set()
        self.sums: list[Sum] = []
        self.calls: list[Call] = []
        self.powers: list[Power] = []
        self.extent = 0.0
        for node in walk(tree):
            self.size += 1
            if isinstance(node, Number):
                self.literals += 1
                self.extent = max(self.extent, abs(math.log10(node.value or 1)))
            elif isinstance(node, Variable):
                self.names.add(node.name)
            elif isinstance(node, Sum):
                self.sums.append(node)
            elif isinstance(node, Call):
                self.calls.append(node)
            elif isinstance(node, Power):
                self.note_power(node)
        self.jumps = [call for call in self.calls if call.name in _EDGE_LEVELS]

    def note_power(self, node: Power) -> None:
        self.powers.append(node)
        exponent = unsigned(node.exponent)
        if isinstance(node.base, Number) and isinstance(exponent, Number):
            self.extent = max(self.extent, abs(math.log10(node.base.value or 1)) * exponent.value)

    def is_analytic(self) -> bool:
        kinked = [call.argument for call in self.calls if call.name not in _MEROMORPHIC]
        for power in self.powers:
            exponent = unsigned(power.exponent)
            if not (isinstance(exponent, Number) and isinstance(exponent.value, int)):
                kinked.append(power.base)
        return not any(map(variables_in, kinked))

    def has_branches(self) -> bool:
        """Whether it has no j and no steps, but turns complex where an argument leaves its range."""
        branching = any(call.name in _BRANCHING and variables_in(call) for call in self.calls)
        return branching and not self.jumps and J not in walk(self.tree)

    def integer_names(self) -> frozenset[str]:
        """n, and k, m or l where they are used as only an index is: in δ[k], (-1)^k or cos(πk)."""
        if not self.names & _INDEX_NAMES:
            return frozenset("n")
        uses = [call.argument for call in self.jumps if variables_in(call) <= _INDEX_NAMES | {"n"}]
        uses += [call.argument for call in self.calls if PI in walk(call.argument)]
        uses += [power.exponent for power in self.powers if _turns(power.base)]
        return frozenset("n").union(*(variables_in(use) & _INDEX_NAMES for use in uses))


def _turns(base: Node) -> bool:
    return isinstance(base, Negative) or J in walk(base)


def plan_sweeps(
    reference: Survey, answer: Survey, integers: frozenset[str], rtol: float
) -> tuple[Sweep, ...]:
    """A sweep of each variable, for each of a few standing values of the others."""
    names = sorted(reference.names | answer.names) or ["z"]
    domains: dict[str, Domain] = {
        n: "integer" if n in integers else _DOMAINS.get(n, "positive") for n in names
    }
    # A length or a delay, as in u[n - N], is a whole number.
    gated = [variables_in(call) for call in reference.jumps] if len(names) > 1 else []
    counts = {name for used in gated if used & integers for name in used if domains[name] == "positive"}
    extent = max(reference.extent, answer.extent)
    decades = min(_MOST_DECADES, max(_LEAST_DECADES, 3 * math.ceil(extent / 3 + 1)))
    density = min(_MOST_DENSITY, 1 + max(reference.literals, answer.literals) // 8)
    sweeps = []
    for name in (name for name in names if name not in counts):
        domain = domains[name]
        if domain == "real" and name != "t" and reference.is_analytic() and answer.is_analytic():
            domain = "analytic"
        for fixed in _standing_values(name, domains, counts):
            edges: tuple[tuple[float, float], ...] = ()
            landmarks: tuple[float, ...] = ()
            if domain != "complex":
                finder = _Finder(name, dict(fixed), integers, decades)
                landmarks = finder.landmarks(reference.sums + answer.sums)
                slack = 0 if domain == "integer" else min(rtol, _THREE_FIGURES)
                edges = _paired(finder.edges(reference, landmarks), finder.edges(answer, landmarks), slack)
            sweeps.append(Sweep(name, domain, fixed, edges, landmarks, decades, density))
    return tuple(sweeps)


def _standing_values(
    swept: str, domains: Mapping[str, Domain], counts: set[str]
) -> Iterator[tuple[tuple[str, complex], ...]]:
    others = [name for name in domains if name != swept]
    for turn in range(3 if others else 1):
        fixed = []
        for index, name in enumerate(others):
            value = (_POSITIVE_INTEGERS if name in counts else _STANDING_VALUES[domains[name]])[
                (turn + index) % 3
            ]
            whole = name in counts or domains[name] == "integer"
            fixed.append((name, value + index // 3 if whole else value * (1 + 0.0731 * index)))
        yield tuple(fixed)


def _paired(wanted: list[float], given: list[float], slack: float) -> tuple[tuple[float, float], ...]:
    """The edges of both sides, with one that is a rounding of another joined to it in a span."""
    spans = [(edge, edge) for edge in wanted + given]
    for edge in wanted:
        nearest = min(given, key=lambda other: abs(other - edge), default=edge)
        mutual = min(wanted, key=lambda other: abs(other - nearest)) == edge
        if mutual and abs(nearest - edge) <= slack * abs(edge) and may_be_rounded(edge, nearest):
            spans.append((min(edge, nearest), max(edge, nearest)))
    merged: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if merged and low - merged[-1][1] <= 1e-11 * abs(low):
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


def find_switches(surveys: Sequence[Survey], sweep: Sweep) -> dict[int, Switch] | None:
    """Each step and impulse by its `id`, or None unless the formulas are smooth between them."""
    finder = _Finder(sweep.name, {}, frozenset(), sweep.decades)
    switches = {}
    for call in (call for survey in surveys for call in survey.calls if variables_in(call)):
        if call.name in _MEROMORPHIC - {"sinc"}:  # sinc(n) is an impulse in disguise.
            continue
        line, places = finder.line(call.argument), finder.crossing(call.argument, 0)
        if call.name not in ("u", "delta") or not line or not places:
            return None
        is_step, rises = call.name == "u", line[0].real > 0
        switches[id(call)] = Switch(places[0], is_step and not rises, is_step and rises)
    return switches


class _Finder:
    """Solves for the swept variable while the others stand still."""

    def __init__(self, name: str, fixed: dict[str, complex], integers: frozenset[str], decades: int) -> None:
        self.name = name
        self.fixed = fixed
        self.integers = integers
        self.decades = decades
        self.lines: dict[int, tuple[complex, complex] | None] = {}

    def line(self, node: Node) -> tuple[complex, complex] | None:
        """Slope and intercept, if `node` is a straight line in the swept variable."""
        if id(node) not in self.lines:
            try:
                self.lines[id(node)] = self.find_line(node)
            except (ArithmeticError, ValueError):
                self.lines[id(node)] = None
        return self.lines[id(node)]

    def find_line(self, node: Node) -> tuple[complex, complex] | None:
        if isinstance(node, Variable) and node.name == self.name:
            return 1, 0
        operands = children(node)
        lines = [line for operand in operands if (line := self.line(operand))]
        if len(lines) < len(operands):
            return None
        if isinstance(node, Negative):
            return -lines[0][0], -lines[0][1]
        if isinstance(node, Sum):
            return sum(line[0] for line in lines), sum(line[1] for line in lines)
        sloped = [index for index, line in enumerate(lines) if line[0]]
        if not sloped:
            return 0, value_at(node, self.fixed | {self.name: 0})
        if not isinstance(node, Product) or len(sloped) > 1 or sloped[0] >= len(node.factors):
            return None
        slope, intercept = lines[sloped[0]]
        sizes = [1 if line[0] else line[1] for line in lines]
        gain = math.prod(sizes[: len(node.factors)]) / math.prod(sizes[len(node.factors) :])
        return slope * gain, intercept * gain

    def crossing(self, node: Node, level: float) -> list[float]:
        line = self.line(node)
        root = ((level - line[1]) / line[0]).real + 0.0 if line and line[0] else math.inf
        return [root] if abs(root) < _FARTHEST else []

    def landmarks(self, sums: Sequence[Sum]) -> tuple[float, ...]:
        """Where a bracket such as (t - 100) vanishes: the centre of a pulse, a kink or a sinc."""
        return tuple(sorted({root for node in sums for root in self.crossing(node, 0)} - {0.0}))

    def edges(self, survey: Survey, landmarks: Sequence[float]) -> list[float]:
        found: set[float] = set()
        for call in survey.jumps:
            for level in _EDGE_LEVELS[call.name]:
                if self.line(call.argument):
                    found.update(self.crossing(call.argument, level))
                elif not has_gate(call.argument):
                    found.update(self.searched(call.argument, level, landmarks))
        return sorted(found)

    def searched(self, node: Node, level: float, landmarks: Sequence[float]) -> list[float]:
        """The crossings nearest the origin of an argument that is not a line, as in u(1 - |t|)."""
        scales = 10.0 ** np.linspace(-self.decades, self.decades, 300)
        grid = np.unique(np.concatenate([-scales, scales, [0.0, *landmarks]]))
        above = self.is_above(node, level, grid)
        changes = np.flatnonzero(above[1:] != above[:-1])
        changes = changes[np.argsort(abs(grid[changes]))[:_MOST_ROOTS]]
        low, high, each = grid[changes], grid[changes + 1], np.arange(len(changes))
        for _ in range(9 if len(changes) else 0):
            finer = np.linspace(low, high, 65, axis=1)
            above = self.is_above(node, level, finer.ravel()).reshape(finer.shape)
            first = np.argmax(above[:, 1:] != above[:, :1], axis=1)
            low, high = finer[each, first], finer[each, first + 1]
        return [float(f"{root:.14g}") if abs(root) > scales[0] else 0.0 for root in high]

    def is_above(self, node: Node, level: float, places: Reals) -> Mask:
        values = {name: np.full(len(places), value, complex) for name, value in self.fixed.items()}
        values[self.name] = places.astype(complex)
        points = Points(values, {}, self.integers, np.zeros(len(places), np.int64))
        return values_at(node, points).real >= level
