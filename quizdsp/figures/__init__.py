"""Figures for questions and solutions, written directly as SVG, each with a text alternative.

Plots: `stems`, `curves`, `impulses`, `planes`, `responses` and `masks`.
Diagrams: `blocks`, `structures`, `lattices` and `butterflies`.
Drawn answers: `grids` and `sketches`. Uploaded images: `pictures`.
Every figure is drawn on a `canvas`, with `labels`, `numerals` and `gaps` for text and `inputs` for checks.
Plots also use `axes`, `polylines` and `sweeps`; diagrams use `symbols`.
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from quizdsp.figures.blocks import chain_diagram
from quizdsp.figures.butterflies import butterfly_diagram, fft_diagram
from quizdsp.figures.canvas import Drawing
from quizdsp.figures.curves import plot
from quizdsp.figures.impulses import impulse_plot
from quizdsp.figures.inputs import FigureError
from quizdsp.figures.lattices import lattice_diagram
from quizdsp.figures.planes import pole_zero
from quizdsp.figures.responses import response_plot
from quizdsp.figures.sketches import curve_plot
from quizdsp.figures.stems import stem
from quizdsp.figures.structures import cascade_diagram, direct_form_diagram, parallel_diagram

__all__ = [
    "FIGURES",
    "Drawing",
    "FigureError",
    "butterfly_diagram",
    "cascade_diagram",
    "chain_diagram",
    "curve_plot",
    "direct_form_diagram",
    "fft_diagram",
    "impulse_plot",
    "lattice_diagram",
    "parallel_diagram",
    "plot",
    "pole_zero",
    "response_plot",
    "stem",
]

_FUNCTIONS: tuple[Callable[..., Drawing], ...] = (
    stem,
    pole_zero,
    response_plot,
    plot,
    impulse_plot,
    curve_plot,
    butterfly_diagram,
    fft_diagram,
    direct_form_diagram,
    cascade_diagram,
    parallel_diagram,
    lattice_diagram,
    chain_diagram,
)

FIGURES: Mapping[str, Callable[..., Drawing]] = MappingProxyType({f.__name__: f for f in _FUNCTIONS})
