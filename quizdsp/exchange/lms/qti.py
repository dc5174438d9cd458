"""A QTI 1.2 package for Canvas: one quiz, with a question group for each pool."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

from quizdsp.exchange.lms.banks import Group
from quizdsp.exchange.lms.qti_items import IMAGES, items
from quizdsp.exchange.lms.xml import add, serialise

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_MANIFEST = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"
_META_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"


def qti_package(title: str, groups: Sequence[Group]) -> bytes:
    groups = [group for group in groups if group.exported]
    # Canvas replaces what it has already imported under the same identifier, so it follows the content.
    contents = [title, *((q.variant.source, q.variant.seed) for group in groups for q in group.exported)]
    ident = "quizdsp_" + hashlib.sha256(ascii(contents).encode()).hexdigest()[:16]
    assessment, images = _assessment(ident, title, groups)
    files = {
        "imsmanifest.xml": serialise(_manifest(ident, images)),
        f"{ident}/{ident}.xml": serialise(assessment),
        f"{ident}/assessment_meta.xml": serialise(_meta(ident, title, groups)),
        **images,
    }
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)  # undated, so reproducible
    return package.getvalue()


def _assessment(ident: str, title: str, groups: Sequence[Group]) -> tuple[Element, dict[str, bytes]]:
    root = Element("questestinterop", xmlns=_QTI)
    sections = add(add(root, "assessment", ident=ident, title=title), "section", ident="root_section")
    images: dict[str, bytes] = {}
    for number, group in enumerate(groups, 1):
        # All of a variant's items share a group. Groups draw independently, so would mix up its parts.
        section = add(sections, "section", ident=f"{ident}_g{number}", title=group.pool.title)
        selection = add(section, "selection_ordering/selection")
        add(selection, "selection_number", str(group.pool.count))
        add(selection, "selection_extension/points_per_item", f"{group.pool.points:g}")
        for position, question in enumerate(group.exported, 1):
            for item in items(question, f"{ident}_g{number}_v{position}", group.pool.points):
                section.append(item.element)
                images |= {f"{IMAGES}/{name}": data for name, data in item.files.items()}
    return root, images


def _meta(ident: str, title: str, groups: Sequence[Group]) -> Element:
    quiz = Element("quiz", identifier=ident, xmlns=_CANVAS)
    settings = {
        "title": title,
        "shuffle_answers": "false",
        "quiz_type": "assignment",
        "points_possible": f"{sum(group.pool.count * group.pool.points for group in groups):g}",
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
