"""A QTI 1.2 package for Canvas: one quiz, with a question group for each pool."""

import hashlib
import io
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from quizdsp.exchange.dealing import Pool
from quizdsp.exchange.lms.banks import Bank, Group
from quizdsp.exchange.lms.qti_items import IMAGES, Item, items
from quizdsp.exchange.lms.xml import DECLARATION, add, enclosing, serialise

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_MANIFEST = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"
_META_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"


def qti_package(bank: Bank) -> bytes:
    # Canvas replaces what it has already imported under the same identifier, so it follows the content.
    ident = "quizdsp_" + hashlib.sha256(ascii((bank.title, bank.origin)).encode()).hexdigest()[:16]
    package = io.BytesIO()
    # A zip takes one member at a time, so the figures wait on disk until the questions are written.
    with ZipFile(package, "w") as archive, tempfile.TemporaryFile() as spool, ZipFile(spool, "w") as images:
        with archive.open(_member(f"{ident}/{ident}.xml"), "w") as file:
            points = _write_assessment(file, images, ident, bank)
        for name in images.namelist():
            archive.writestr(_member(name), images.read(name))
        for name, root in {
            f"{ident}/assessment_meta.xml": _meta(ident, bank.title, points),
            "imsmanifest.xml": _manifest(ident, images.namelist()),
        }.items():
            archive.writestr(_member(name), DECLARATION + serialise(root))
    return package.getvalue()


def _member(name: str) -> ZipInfo:
    member = ZipInfo(name)  # undated, so reproducible
    member.compress_type = ZIP_DEFLATED
    return member


def _write_assessment(file: IO[bytes], images: ZipFile, ident: str, bank: Bank) -> float:
    """Gives the points that the quiz is worth."""
    points = 0.0
    shown: set[str] = set()
    file.write(DECLARATION)
    with (
        enclosing(file, "questestinterop", xmlns=_QTI),
        enclosing(file, "assessment", ident=ident, title=bank.title),
        enclosing(file, "section", ident="root_section"),
    ):
        for number, group in enumerate(bank.groups, 1):
            members = _items(group, f"{ident}_g{number}")
            if (first := next(members, None)) is None:
                continue
            points += group.pool.count * group.pool.points
            with enclosing(file, "section", ident=f"{ident}_g{number}", title=group.pool.title):
                file.write(serialise(_selection(group.pool)))
                for item in chain([first], members):
                    file.write(serialise(item.element))
                    for name in sorted(item.files.keys() - shown):
                        shown.add(name)
                        images.writestr(f"{IMAGES}/{name}", item.files[name])
    return points


def _items(group: Group, ident: str) -> Iterator[Item]:
    """All of a variant's items share a group. Groups draw independently, so would mix up its parts."""
    for position, question in enumerate(group.questions, 1):
        yield from items(question, f"{ident}_v{position}", group.pool.points)


def _selection(pool: Pool) -> Element:
    ordering = Element("selection_ordering")
    selection = add(ordering, "selection")
    add(selection, "selection_number", str(pool.count))
    add(selection, "selection_extension/points_per_item", f"{pool.points:g}")
    return ordering


def _meta(ident: str, title: str, points: float) -> Element:
    quiz = Element("quiz", identifier=ident, xmlns=_CANVAS)
    settings = {
        "title": title,
        "shuffle_answers": "false",
        "quiz_type": "assignment",
        "points_possible": f"{points:g}",
        "allowed_attempts": "1",
        "available": "false",
    }
    for name, value in settings.items():
        add(quiz, name, value)
    return quiz


def _manifest(ident: str, images: Iterable[str]) -> Element:
    manifest = Element("manifest", identifier=f"{ident}_manifest", xmlns=_MANIFEST)
    metadata = add(manifest, "metadata")
    add(metadata, "schema", "IMS Content")
    add(metadata, "schemaversion", "1.1.3")
    add(manifest, "organizations")
    resources = add(manifest, "resources")
    quiz = add(resources, "resource", identifier=ident, type="imsqti_xmlv1p2")
    add(quiz, "file", href=f"{ident}/{ident}.xml")
    add(quiz, "dependency", identifierref=f"{ident}_meta")
    others = {f"{ident}/assessment_meta.xml": (f"{ident}_meta", _META_TYPE)}
    others |= {path: (f"{ident}_image{number}", "webcontent") for number, path in enumerate(images, 1)}
    for path, (identifier, kind) in others.items():
        add(add(resources, "resource", identifier=identifier, type=kind, href=path), "file", href=path)
    return manifest
