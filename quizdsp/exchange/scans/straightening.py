"""Finding a page's corner codes, and undoing its rotation and perspective by them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import zxingcpp
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from quizdsp.exchange.paper import corner_codes
from quizdsp.exchange.paper.corner_codes import CORNERS, PageCode
from quizdsp.exchange.paper.layouts import Point
from quizdsp.exchange.scans.ink import PIXELS_PER_MM

# A staple or a thumb may take one code. With two, the far side of the page would be guesswork.
_ENOUGH_CODES = 3
_WORST_FIT_MM = 2.0
_QR_ONLY = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)

Outlines = dict[int, list[Point]]  # of codes in an image, by the corner that each names


@dataclass(frozen=True)
class Sighting:
    """A page that an image shows."""

    code: PageCode
    outlines: Outlines


def codes_in(image: Image.Image) -> Iterator[tuple[PageCode, int, list[Point]]]:
    """Each of our codes: its page, its corner and its outline."""
    for symbol in zxingcpp.read_barcodes(image, _QR_ONLY, try_invert=False):
        if named := corner_codes.parse_corner(symbol.text):
            at = symbol.position
            yield *named, [(p.x, p.y) for p in (at.top_left, at.top_right, at.bottom_right, at.bottom_left)]


def find_page(image: Image.Image) -> Sighting | None:
    """None if no code can be read, or if there are several pages and it is not plain which is meant."""
    seen: dict[PageCode, Outlines] = {}
    for view, scale in _views(image):
        for code, corner, outline in codes_in(view):
            seen.setdefault(code, {}).setdefault(corner, [(x / scale, y / scale) for x, y in outline])
        if any(len(outlines) == len(CORNERS) for outlines in seen.values()):
            break
    if len(seen) > 1:  # The corners of others may peep out from under a whole page.
        seen = {code: outlines for code, outlines in seen.items() if len(outlines) >= _ENOUGH_CODES}
        if any(len(outlines) < len(CORNERS) for outlines in seen.values()):
            return None
    return Sighting(*seen.popitem()) if len(seen) == 1 else None


def straighten(image: Image.Image, outlines: Mapping[int, list[Point]], size: Point) -> Image.Image | None:
    """The page as it was printed. None if its codes are too few, or do not lie on one flat page."""
    if len(outlines) < _ENOUGH_CODES:
        return None
    printed = np.array([corner_codes.outline(corner, size) for corner in outlines]).reshape(-1, 2)
    seen = np.array(list(outlines.values())).reshape(-1, 2)
    mapping = perspective(printed * PIXELS_PER_MM, seen)
    back = np.linalg.solve(np.append(mapping, 1).reshape(3, 3), np.vstack([seen.T, np.ones(len(seen))]))
    if np.abs((back[:2] / back[2]).T / PIXELS_PER_MM - printed).max() > _WORST_FIT_MM:
        return None
    pixels = (round(size[0] * PIXELS_PER_MM), round(size[1] * PIXELS_PER_MM))
    return image.transform(
        pixels, Image.Transform.PERSPECTIVE, mapping.tolist(), Image.Resampling.BILINEAR, fillcolor=255
    )


def upright(image: Image.Image, outlines: Mapping[int, list[Point]]) -> Image.Image:
    """Turned by right angles until its codes read from left to right. One code is enough for that."""
    (left_x, left_y), (right_x, right_y), *_ = next(iter(outlines.values()))
    turns = round(math.atan2(right_y - left_y, right_x - left_x) / (math.pi / 2))
    return image.rotate(90 * turns, expand=True)


def perspective(sources: NDArray[np.float64], targets: NDArray[np.float64]) -> NDArray[np.float64]:
    """Pillow's eight coefficients for the projective map that best takes these points to those."""
    rows = []
    for (x, y), (u, v) in zip(sources, targets, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    return np.asarray(np.linalg.lstsq(np.array(rows), targets.ravel())[0], np.float64)


def _views(image: Image.Image) -> Iterator[tuple[Image.Image, float]]:
    """The image and then, for codes that it hides, others made from it. Each comes with its scale."""
    yield image, 1
    yield (sharpened := image.filter(ImageFilter.UnsharpMask(2.5, 200, 0))), 1
    yield sharpened.resize((image.width * 3 // 2, image.height * 3 // 2), Image.Resampling.BICUBIC), 1.5
