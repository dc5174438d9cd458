"""Reads shapes and labels back out of a drawing, knowing nothing of how it was made."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


class Label(NamedTuple):
    text: str
    x: float
    y: float
    anchor: str


class Picture:
    def __init__(self, drawing):
        self.root = ElementTree.fromstring(drawing.svg)

    def _children(self, pen, tag):
        return self.root.findall(f"{SVG}g[@class='fig-{pen}']/{SVG}{tag}")

    def lines(self, pen):
        """Each subpath as a list of points. An arc gives its two ends; a closed path returns to its start."""
        lines = []
        for path in self._children(pen, "path"):
            for command, arguments in re.findall(r"([MLHVAZ])([^MLHVAZ]*)", path.get("d")):
                values = [float(value) for value in arguments.split()]
                if command == "M":
                    lines.append([tuple(values)])
                    continue
                x, y = lines[-1][-1]
                ends = {"H": (*values, y), "V": (x, *values), "Z": lines[-1][0]}
                lines[-1].append(ends.get(command, tuple(values[-2:])))
        return lines

    def circles(self, pen):
        return [tuple(float(c.get(key)) for key in ("cx", "cy", "r")) for c in self._children(pen, "circle")]

    def labels(self, pen=None):
        """The labels in a pen's colour, or those in plain ink, each at the middle of its height."""
        labels = []
        for text in self._children(pen, "text") if pen else self.root.findall(f"{SVG}text"):
            if text.get("transform"):
                x, y = map(float, text.get("transform")[:-1].split()[-2:])
            else:
                x, y = float(text.get("x")), float(text.get("y")) - float(text.get("font-size", 14)) / 3
            labels.append(Label("".join(text.itertext()), x, y, text.get("text-anchor", "middle")))
        return labels

    def texts(self, pen=None):
        return [label.text for label in self.labels(pen)]

    def scale(self, direction):
        """The map from pixels to values that a reader would take from the numerals along an axis."""
        anchor = {"x": "middle", "y": "end"}[direction]
        ticks = [
            (getattr(label, direction), value_of(label.text))
            for label in self.labels()
            if label.anchor == anchor and re.fullmatch(r"[−\d.π/]+", label.text)
        ]
        return np.poly1d(np.polyfit(*zip(*ticks, strict=True), 1))


def value_of(text):
    """The number in a label such as −3π/4 or 1 − j2.5."""
    text = text.replace("−", "-").replace(" ", "")
    if "j" in text:
        return complex(re.sub(r"j([\d.]*)", r"\1j", text))
    top, _, bottom = text.partition("/")
    factor = top.removesuffix("π")
    return (
        float(factor + "1" if factor in ("", "-") else factor)
        * (np.pi if "π" in top else 1)
        / float(bottom or 1)
    )
