"""Papers filled in by a program, and then spoiled as scanners and phones spoil them."""

import io
from contextlib import closing

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter

from quizdsp.authoring.format.template import parse_template
from tests.exchange.templates import FRACTION, one_part

pytest.importorskip("typst", reason="needs the scan extra")
pytest.importorskip("zxingcpp", reason="needs the scan extra")
pypdfium2 = pytest.importorskip("pypdfium2", reason="needs the scan extra")

from quizdsp.exchange.scans.straightening import perspective  # noqa: E402

MM = 8  # pixels
_OPTIONS = 'options = { a = "One", b = "Two", c = "Three", d = "Four" }'
_SLIP = "[[part.mistakes]]\nname = 'itself'\nanswer = 'k'\nfeedback = 'That is k itself.'\n"
TEMPLATES = {
    name: parse_template(name, source)
    for name, source in {
        "t/one": one_part("choice", '"b"', _OPTIONS, size=1000).source,
        "t/several": one_part("choice", '["a", "c"]', _OPTIONS, size=1000).source,
        "t/fraction": FRACTION.replace('answer = "1 / k"\n', f'answer = "1 / k"\n{_SLIP}'),
        "t/words": one_part("text", "Because.", "rubric = ['Says why']", size=1000).source,
    }.items()
}
# Ways to mark a bubble that only a person can judge.
UNCLEAR = ("tick", "cross", "rubbed out", "crossed out", "circled", "half", "dot")


def printed_pages(pdf):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return [page.render(MM * 25.4 / 72, grayscale=True).to_pil().copy() for page in document]


class Pen:
    """Writes on a page, never twice alike. Places are in millimetres."""

    def __init__(self, page, rng):
        self._draw, self._rng, self._ink = ImageDraw.Draw(page), rng, int(rng.integers(10, 110))

    def fill(self, centre, how="solid"):
        x, y = np.add(centre, self._rng.normal(0, 0.1, 2))
        if how in ("solid", "crossed out"):
            self._disc(x, y, self._rng.uniform(1.6, 2.1), self._ink)
        if how in ("cross", "crossed out"):
            reach = 1.4 if how == "cross" else 2.7
            for side in (-reach, reach):
                self._line([(x - reach, y - side), (x + reach, y + side)])
        elif how == "tick":
            self._line([(x - 1, y), (x - 0.2, y + 0.9), (x + 1.8, y - 1.8)])
        elif how == "rubbed out":
            self._disc(x, y, 1.7, int(self._rng.integers(175, 210)))
        elif how == "circled":
            self._line([(x + 3 * np.cos(turn), y + 3 * np.sin(turn)) for turn in np.linspace(0, 6.3, 30)])
        elif how == "half":
            self._draw.pieslice(
                [MM * (x - 1.8), MM * (y - 1.8), MM * (x + 1.8), MM * (y + 1.8)], 0, 180, self._ink
            )
        elif how == "dot":
            self._disc(x, y, 0.5, self._ink)

    def number(self, fields, digits):
        for column, digit in zip((field for field in fields if field.kind == "digit"), digits, strict=False):
            self.fill(column.bubbles[int(digit)])

    def write(self, area, text):
        self._draw.text((MM * (area[0] + 8), MM * (area[1] + 2)), text, self._ink, font_size=7 * MM)

    def faint_stroke(self, area):
        """The least that can be an answer: a small 1 in light pencil."""
        x = self._rng.uniform(area[0] + 3, area[2] - 3)
        self._line([(x, area[1] + 4), (x - 0.4, area[1] + 7)], 150)

    def _disc(self, x, y, radius, ink):
        self._draw.circle((MM * x, MM * y), MM * radius, ink)

    def _line(self, points, ink=None):
        self._draw.line([(MM * x, MM * y) for x, y in points], ink or self._ink, 3)


def scanned(page, rng):
    """From an office scanner at 200 dpi: a little askew, and any way up."""
    askew = page.rotate(rng.uniform(-1.2, 1.2), Image.Resampling.BILINEAR, fillcolor=250)
    turned = askew.rotate(90 * int(rng.integers(4)), expand=True)
    return _compressed(np.asarray(turned.filter(ImageFilter.GaussianBlur(0.6))) * 0.97, rng, 2, 75)


def photographed(page, rng):
    """From a phone: curled, at a slant on a dark desk, rotated, blurred, shaded, grainy and compressed."""
    corners = np.array([(0, 0), (page.width, 0), page.size, (0, page.height)], float)
    angle = np.pi / 2 * rng.integers(4) + rng.uniform(-0.3, 0.3)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    seen = (corners + rng.uniform(-110, 110, (4, 2))) @ turn * rng.uniform(0.7, 0.9)
    seen += 40 - seen.min(axis=0)
    size, mapping = tuple(int(side) + 40 for side in seen.max(axis=0)), perspective(seen, corners).tolist()
    photo = _curled(page, rng).transform(size, Image.PERSPECTIVE, mapping, Image.BILINEAR, fillcolor=60)
    x, y = np.linspace(0, 1, size[0], dtype="f"), np.linspace(0, 1, size[1], dtype="f")[:, None]
    fading = 1 - rng.uniform(0, 0.3) * x - rng.uniform(0, 0.2) * y
    shadow = 1 - rng.uniform(0, 0.4) * np.clip((x + rng.uniform(-1, 1) * y - rng.uniform(0, 1)) * 40, 0, 1)
    blurred = np.asarray(photo.filter(ImageFilter.GaussianBlur(rng.uniform(0.5, 1.3))))
    return _compressed(blurred * fading * shadow * 0.92, rng, 3, int(rng.integers(35, 70)))


def _curled(page, rng):
    """Its middle is up to a millimetre from where a flat page would have it."""
    rows = np.linspace(0, page.height, 25).astype(int)
    shifts = MM * rng.uniform(-1, 1) * np.sin(np.pi * rows / page.height)
    mesh = [
        (
            (0, top, page.width, bottom),
            (above, top, below, bottom, page.width + below, bottom, page.width + above, top),
        )
        for top, bottom, above, below in zip(
            rows.tolist(), rows[1:].tolist(), shifts, shifts[1:], strict=False
        )
    ]
    return page.transform(page.size, Image.MESH, mesh, Image.BILINEAR, fillcolor=255)


def _compressed(levels, rng, grain, quality):
    """As a JPEG file."""
    file, noisy = io.BytesIO(), levels + grain * rng.standard_normal(levels.shape, "f")
    Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=quality)
    return file.getvalue()


def pdf_of(jpegs):
    """A page for each, as a scanner writes them."""
    file = io.BytesIO()
    with closing(pypdfium2.PdfDocument.new()) as document:
        for jpeg in jpegs:
            image = pypdfium2.PdfImage.new(document)
            image.load_jpeg(io.BytesIO(jpeg), inline=True)
            width, height = (side * 72 / 200 for side in image.get_px_size())
            image.set_matrix(pypdfium2.PdfMatrix().scale(width, height))
            page = document.new_page(width, height)
            page.insert_obj(image)
            page.gen_content()
        document.save(file)
    return file.getvalue()
