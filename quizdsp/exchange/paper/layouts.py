"""Where an exam's boxes and bubbles were printed, in millimetres from a page's top left corner."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, get_args

if TYPE_CHECKING:
    from pypdf import PageObject

Kind = Literal["digit", "choice", "box", "plot"]
Point = tuple[float, float]
Area = tuple[float, float, float, float]  # left, top, right, bottom

POINTS_PER_MM = 72 / 25.4
BUBBLE_RADIUS = 1.9  # as style.typ draws it


class Field(NamedTuple):
    """Somewhere to answer. A `digit` is one column of the student-number grid, and belongs to no part."""

    kind: Kind
    area: Area
    question: int = 0
    part: str = ""
    options: Sequence[Point] = ()

    @property
    def bubbles(self) -> Sequence[Point]:
        """Their centres, in the order of the options or from 0 to 9."""
        if self.kind != "digit":
            return self.options
        _, top, right, bottom = self.area
        return [(right - BUBBLE_RADIUS, top + (row + 0.5) * (bottom - top) / 10) for row in range(10)]


@dataclass(frozen=True)
class Layout:
    """`versions` has the fields of each page of each version. The corner codes name it by its `key`."""

    key: str
    size: Point
    versions: Sequence[Sequence[Sequence[Field]]]

    @classmethod
    def of(cls, size: Point, versions: Sequence[Sequence[Sequence[Field]]]) -> Self:
        return cls(
            hashlib.sha256(json.dumps([size, versions]).encode()).hexdigest()[:6].upper(), size, versions
        )

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        versions = [[[Field(*field) for field in page] for page in pages] for pages in data["versions"]]
        width, height = data["size"]
        return cls(data["key"], (width, height), versions)

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


def booklets(
    pages: Sequence["PageObject"], parts: Iterator[tuple[int, str]]
) -> list[list[tuple["PageObject", list[Field]]]]:
    """Each version's pages with their fields. `parts` names every part, in the order printed."""
    found: list[list[tuple[PageObject, list[Field]]]] = []
    for page in pages:
        landmarks = list(_landmarks(page))
        if _points(landmarks, "booklet"):
            found.append([])
        found[-1].append((page, list(_fields(landmarks, parts))))
    return found


def _landmarks(page: "PageObject") -> Iterator[tuple[str, Point]]:
    """The role and place of each that style.typ has put on the page."""
    for annotation in page.annotations or ():
        link = annotation.get_object()
        x, y = link["/Rect"][0], page.mediabox.height - link["/Rect"][1]
        role = link["/A"]["/URI"].removeprefix("landmark:")
        yield role, (round(x / POINTS_PER_MM, 2), round(y / POINTS_PER_MM, 2))


def _fields(landmarks: Sequence[tuple[str, Point]], parts: Iterator[tuple[int, str]]) -> Iterator[Field]:
    starts = [(kind, point) for role, point in landmarks for kind in get_args(Kind) if kind == role]
    for (kind, (left, top)), (right, bottom) in zip(starts, _points(landmarks, "end"), strict=True):
        area = (left, top, right, bottom)
        if kind == "digit":
            yield Field(kind, area)
        else:
            options = [(x, y) for x, y in _points(landmarks, "option") if top < y < bottom]
            yield Field(kind, area, *next(parts), options)


def _points(landmarks: Sequence[tuple[str, Point]], role: str) -> list[Point]:
    return [point for its_role, point in landmarks if its_role == role]
