"""The numeric core: every function that a question's formulas may call, a module per topic.

Coefficients in z are in ascending powers of z^-1 and those in s are in descending powers, as in SciPy.
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

from quizdsp.dsp import (
    analog,
    blocks,
    continuous,
    dft,
    dtft,
    elementary,
    equiripple,
    fft,
    fir_design,
    iir_design,
    lattice,
    linear_phase,
    lti,
    multirate,
    piecewise,
    pole_placement,
    polynomials,
    quantisation,
    residues,
    sampling,
    signals,
    spectrum,
    structures,
    transformations,
    windows,
)
from quizdsp.dsp.curve import Curve
from quizdsp.dsp.limits import DspError
from quizdsp.dsp.registry import REGISTERED
from quizdsp.dsp.sequence import Signal

__all__ = ["CATEGORIES", "FUNCTIONS", "Curve", "DspError", "Signal"]

# In teaching order. Importing a module registers its functions.
CATEGORIES = (
    elementary,
    polynomials,
    signals,
    sampling,
    continuous,
    piecewise,
    dtft,
    dft,
    fft,
    blocks,
    residues,
    lti,
    pole_placement,
    structures,
    lattice,
    linear_phase,
    windows,
    fir_design,
    equiripple,
    analog,
    transformations,
    iir_design,
    spectrum,
    multirate,
    quantisation,
)

FUNCTIONS: Mapping[str, Callable[..., Any]] = MappingProxyType(
    {
        name: function
        for category in CATEGORIES
        for name, function in REGISTERED.items()
        if function.__module__ == category.__name__
    }
)
