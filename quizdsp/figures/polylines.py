"""Thinning a densely sampled curve to the points that show."""

import math
from collections.abc import Sequence

from quizdsp.figures.canvas import Point

TOLERANCE = 0.2


def thinned(points: Sequence[Point]) -> list[Point]:
    """Drop points while the line stays within TOLERANCE pixels, vertically, of all of them.

    One pass keeps the range of slopes, from the last point kept, that would satisfy the points since.
    """
    kept = [points[0]]
    previous = from_x, from_y = points[0]
    least, most = -math.inf, math.inf
    for point in points[1:]:
        x, y = point
        if previous is not kept[-1] and (
            x <= previous[0] or not least <= (y - from_y) / (x - from_x) <= most
        ):
            kept.append(previous)
            from_x, from_y = previous
            least, most = -math.inf, math.inf
        if x > from_x:
            least = max(least, (y - TOLERANCE - from_y) / (x - from_x))
            most = min(most, (y + TOLERANCE - from_y) / (x - from_x))
        else:
            kept.append(point)
            from_x, from_y = point
        previous = point
    return kept if previous is kept[-1] else [*kept, previous]
