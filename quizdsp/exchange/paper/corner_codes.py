"""The QR codes in a page's corners. They say which page it is and how it lies, and nothing of its answers."""

import re
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from quizdsp.exchange.paper.layouts import POINTS_PER_MM, Point

if TYPE_CHECKING:
    from pypdf import PageObject, PdfWriter

CORNERS = range(4)  # clockwise from the top left
SIDE = 14.0  # mm, like the next
_FROM_EDGE = 8.0

_TEXT = re.compile(r"QD (X[0-9A-F]{6}) ([0-9A-F]{6}) ([1-9][0-9]{0,3}) ([1-9][0-9]{0,3}) ([1-9][0-9]{0,3})")


class PageCode(NamedTuple):
    """A page of one printed copy of a version. `layout` is the key of its `Layout`."""

    exam: str
    layout: str
    version: int
    copy: int
    page: int

    @classmethod
    def parse(cls, text: str) -> Self | None:
        match = _TEXT.fullmatch(text)
        return cls(match[1], match[2], int(match[3]), int(match[4]), int(match[5])) if match else None

    def __str__(self) -> str:
        return f"QD {self.exam} {self.layout} {self.version} {self.copy} {self.page}"


def are_available() -> bool:
    """Whether the scan extra is installed."""
    return bool(find_spec("zxingcpp") and find_spec("pypdfium2"))


def parse_corner(text: str) -> tuple[PageCode, int] | None:
    """The page and the corner that a QR code names, if it is one of ours."""
    page, _, corner = text.rpartition(" ")
    code = PageCode.parse(page)
    return (code, int(corner)) if code and corner in map(str, CORNERS) else None


def outline(corner: int, size: Point) -> list[Point]:
    """The four corners of the code in that corner of a page, clockwise from its top left."""
    left = size[0] - _FROM_EDGE - SIDE if corner in (1, 2) else _FROM_EDGE
    top = size[1] - _FROM_EDGE - SIDE if corner in (2, 3) else _FROM_EDGE
    return [(left, top), (left + SIDE, top), (left + SIDE, top + SIDE), (left, top + SIDE)]


def stamp(writer: "PdfWriter", page: "PageObject", code: PageCode, size: Point, *, name_copy: bool) -> None:
    """Draw the codes on a page. Its own contents, which its other copies share, are left as they are."""
    from pypdf.generic import ArrayObject, DecodedStreamObject, NameObject

    drawing = [_drawn(f"{code} {corner}", outline(corner, size)[0], size) for corner in CORNERS]
    if name_copy:
        _add_font(page)
        x, y = (size[0] - 45) * POINTS_PER_MM, (size[1] - 16) * POINTS_PER_MM
        drawing.append(f"BT /Stamp 10 Tf {x:.1f} {y:.1f} Td (Copy {code.copy}) Tj ET")
    stream = DecodedStreamObject()
    stream.set_data("\n".join(drawing).encode())
    stamped = writer._add_object(stream.flate_encode())
    page[NameObject("/Contents")] = ArrayObject([stamped, page.raw_get("/Contents")])


def _drawn(text: str, top_left: Point, size: Point) -> str:
    """PDF operators that fill each run of dark modules."""
    import zxingcpp

    symbol = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M")
    dark = np.asarray(zxingcpp.write_barcode_to_image(symbol, add_quiet_zones=False)) < 128
    edges = np.argwhere(np.diff(dark, prepend=False, append=False)).reshape(-1, 4).tolist()
    runs = " ".join(f"{start} {row} {end - start} 1 re" for row, start, _, end in edges)
    module = SIDE * POINTS_PER_MM / len(dark)
    x, y = top_left[0] * POINTS_PER_MM, (size[1] - top_left[1]) * POINTS_PER_MM
    return f"q {module:.4f} 0 0 {-module:.4f} {x:.2f} {y:.2f} cm {runs} f Q"


def _add_font(page: "PageObject") -> None:
    """Every PDF reader has Helvetica."""
    from pypdf.generic import DictionaryObject, NameObject

    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    entry = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    page["/Resources"]["/Font"][NameObject("/Stamp")] = entry  # type: ignore[index]
