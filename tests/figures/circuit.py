"""Follows the wires of a drawn filter structure and solves for its frequency response."""

from itertools import combinations, pairwise

import numpy as np
from scipy.sparse.csgraph import connected_components

from tests.figures.picture import Picture, value_of

CLOSE = 0.3


def _points(line):
    return [complex(*point) for point in line]


def _touches(point, segment):
    start, end = segment
    along = np.clip(((point - start) / (end - start)).real, 0, 1)
    return abs(start + along * (end - start) - point) < CLOSE


class Circuit:
    """Wires are one net where an end of one lies on another. An arrowhead marks a symbol's input."""

    def __init__(self, drawing):
        picture = Picture(drawing)
        self.labels = picture.labels()
        self.tips = [complex(*line[0]) for line in picture.lines("ink")]
        self.adders = [complex(x, y) for x, y, _ in picture.circles("wire")]
        lines = [_points(line) for line in picture.lines("wire")]
        self.delays = [line for line in lines if len(line) == 5 and line[0] == line[-1]]
        wires = [line for line in lines if line not in self.delays]
        self.segments = [
            (start, end)
            for line in wires
            for start, end in pairwise(line)
            if start != end and not any(abs(start - adder) < 5 for adder in self.adders)
        ]
        self.gains = [self._cut_at(_points(line)) for line in picture.lines("accent-fill")]
        joined = np.eye(len(self.segments))
        for (i, first), (j, second) in combinations(enumerate(self.segments), 2):
            joined[i, j] = any(_touches(p, second) for p in first) or any(_touches(p, first) for p in second)
        self.size, self.nets = connected_components(joined, directed=False)
        self.ends = {point for segment in self.segments for point in segment}

    def _cut_at(self, triangle):
        tip, base = triangle[0], (triangle[1] + triangle[2]) / 2
        (segment,) = [s for s in self.segments if _touches(tip, s) and _touches(base, s)]
        start, end = sorted(segment, key=lambda point: ((point - base) / (tip - base)).real)
        self.segments.remove(segment)
        self.segments += [(start, base), (tip, end)]
        label = min(self.labels, key=lambda label: abs(complex(label.x, label.y) - (tip + base) / 2))
        return base, tip, value_of(label.text)

    def _net(self, point):
        return next(net for net, s in zip(self.nets, self.segments, strict=True) if _touches(point, s))

    def _branches(self, terminals, gain):
        inputs = [p for p in terminals if any(abs(p - tip) < CLOSE for tip in self.tips)]
        (output,) = set(terminals) - set(inputs)
        return [(point, output, gain) for point in inputs]

    def _terminal(self, name):
        (label,) = [label for label in self.labels if label.text == name]
        below = complex(label.x, label.y + 17)
        horizontal = [(s, e) for s, e in self.segments if s.imag == e.imag and abs(s.imag - below.imag) < 4]
        return self._net(complex(below.real, horizontal[0][0].imag))

    def response(self, w):
        branches = list(self.gains)
        for adder in self.adders:
            branches += self._branches([p for p in self.ends if abs(abs(p - adder) - 8) < CLOSE], 1)
        for box in self.delays:
            terminals = [p for p in self.ends if any(_touches(p, edge) for edge in pairwise(box))]
            branches += self._branches(terminals, np.exp(-1j * w))
        flow = np.eye(self.size, dtype=complex)
        for source, sink, gain in branches:
            flow[self._net(sink), self._net(source)] -= gain
        return np.linalg.inv(flow)[self._terminal("y[n]"), self._terminal("x[n]")]
