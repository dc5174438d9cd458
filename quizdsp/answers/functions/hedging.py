"""Keep an answer from widening its own tolerance.

The noise of `1e30 - 1e30` would cover any reference, and the rounding of `1000.5 - 1000.5` any gain.
"""

import numpy as np

from quizdsp.answers.functions.points import Mask, Points
from quizdsp.answers.functions.slopes import Sampled, sample, values_at
from quizdsp.answers.functions.survey import Survey
from quizdsp.answers.tree import Node, Sum, variables_in

_PLAIN_TO_SEE = 1e8  # times the noise
_STILL_SEEN = 1e2
MOST_MAGNIFICATION = 20
_DEPENDENT = 1e-11


def drowns_reference(given: Sampled, wanted: Sampled, usable: Mask) -> bool:
    """Whether the answer's noise hides, at every point, the reference or one of its numbers."""
    if (given.noise <= _PLAIN_TO_SEE / _STILL_SEEN * wanted.noise)[usable].all():
        return False
    effects = np.abs(np.concatenate([[wanted.values], wanted.slopes, wanted.gates]))
    alone, together = (
        (effects / noise).max(axis=1, where=usable, initial=0)
        for noise in (wanted.noise, wanted.noise + given.noise)
    )
    return bool(np.any((alone > _PLAIN_TO_SEE) & (together < _STILL_SEEN)))


def magnifies_rounding(answer: Survey, points: Points) -> bool:
    """Whether the answer holds like terms that cancel, or a constant such as sin(3.14) or 1.01^500."""
    nodes: list[Node] = [*answer.calls, *answer.powers]
    constants = (node for node in nodes if not variables_in(node))
    return any(_is_touchy(node, answer.size, points) for node in constants) or any(
        _cancels_itself(node, points) for node in answer.sums
    )


def _is_touchy(constant: Node, size: int, points: Points) -> bool:
    sampled = sample(constant, size, points)
    return bool(np.abs(sampled.slopes[:, 0]).sum() > MOST_MAGNIFICATION * abs(sampled.values[0]))


def _cancels_itself(node: Sum, points: Points) -> bool:
    """Whether the same sum could be had with one of its terms far smaller. Unlike terms never allow that."""
    terms = np.array([values_at(term, points) for term in node.terms])
    terms = terms / np.abs(terms).max(axis=0)
    terms = terms[:, np.isfinite(terms).all(axis=0)]
    sizes = np.linalg.norm(terms, axis=1)
    terms, sizes = terms[sizes > 0], sizes[sizes > 0]
    if len(terms) < 2:
        return False
    needed = np.linalg.lstsq(terms.T / sizes, terms.sum(axis=0), rcond=_DEPENDENT)[0]
    return bool(np.any(MOST_MAGNIFICATION * np.abs(needed) < sizes * (sizes > 1e-6)))
