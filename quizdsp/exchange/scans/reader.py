"""Reading pages in a child process, so that a damaged file can neither crash nor slow the server."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PIL.Image import Image

from quizdsp import children
from quizdsp.exchange.paper.corner_codes import PageCode
from quizdsp.exchange.paper.layouts import Layout
from quizdsp.exchange.scans import child, ink, limits, sources, straightening
from quizdsp.exchange.scans.limits import ScanError
from quizdsp.figures import pictures

if TYPE_CHECKING:  # The child has no use for the database.
    from quizdsp.store.models.scans import PageStatus

Layouts = Mapping[tuple[str, str], Layout]  # by exam code and key


@dataclass(frozen=True)
class SeenPage:
    """`digest` is of its pixels, so it is known again in any file. It is `placed` if it has `readings`."""

    digest: str
    status: "PageStatus"
    picture: pictures.Picture
    code: PageCode | None = None
    readings: list[ink.Reading] | None = None
    student_number: str = ""


def read_page(image: Image, layouts: Layouts) -> SeenPage:
    digest = hashlib.sha256(image.tobytes()).hexdigest()
    sighting = straightening.find_page(image)

    def as_it_came(status: "PageStatus", code: PageCode | None = None) -> SeenPage:
        shown = straightening.upright(image, sighting.outlines) if sighting else image
        return SeenPage(digest, status, pictures.encode(shown, pictures.OF_WORKING), code)

    if sighting is None:
        return as_it_came("blank" if ink.is_blank(image) else "unreadable")
    code = sighting.code
    try:
        layout = layouts[code.exam, code.layout]
        fields = layout.versions[code.version - 1][code.page - 1]
    except LookupError:
        return as_it_came("foreign", code)
    page = straightening.straighten(image, sighting.outlines, layout.size)
    if page is None:
        return as_it_came("unreadable", code)
    readings = ink.read(page, fields)
    picture = pictures.encode(page, pictures.OF_WORKING)
    return SeenPage(digest, "placed", picture, code, readings, ink.number_in(fields, readings))


class Reader:
    """The parent's side. After a page has stopped the child, the next starts another."""

    def __init__(self, layouts: Layouts, niceness: int) -> None:
        self._start = partial(_prepare, layouts, niceness)
        self._child: children.Child | None = None

    def count_pages(self, path: Path) -> int:
        count: int = self._ask(partial(sources.count_pages, path))
        return count

    def read(self, path: Path, index: int) -> SeenPage:
        seen: SeenPage = self._ask(partial(_read_from_file, path, index))
        return seen

    def close(self) -> None:
        if self._child:
            self._child.close()

    def _ask(self, work: Callable[[], object]) -> Any:
        try:
            if self._child is None:
                self._child = children.Child(child.__name__)
                self._ask(self._start)
            self._child.send(work)
            reply = self._child.receive(limits.SECONDS_FOR_A_PAGE)
        except children.ChildStoppedError:
            self._child = None
            raise ScanError(
                "Reading it failed or took too long. Upload it again, or scan it afresh."
            ) from None
        if isinstance(reply, ScanError):
            raise reply
        return reply


_childs_layouts: dict[tuple[str, str], Layout] = {}


def _prepare(layouts: Layouts, niceness: int) -> None:
    children.yield_processor(niceness)
    _childs_layouts.update(layouts)


def _read_from_file(path: Path, index: int) -> SeenPage:
    return read_page(sources.page_image(path, index), _childs_layouts)
