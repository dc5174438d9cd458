"""What Moodle and Canvas make of an exported file, written from their importers' and graders' rules.

Nothing here comes from the exporter.
"""

import base64
import html
import io
import re
import zipfile
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from xml.etree import ElementTree

_OPENING = re.compile(r"\{(\d*):([A-Z_]+):")
_CREDIT = re.compile(r"=|%(-?\d+)%")
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass
class Alternative:
    credit: float
    text: str
    feedback: str


@dataclass
class ClozeField:
    """`before` is the question's text since the field before this one."""

    weight: int
    kind: str
    alternatives: list[Alternative]
    before: str

    def match(self, typed):
        """The first alternative whose range holds the number."""
        for alternative in self.alternatives:
            centre, tolerance = map(
                float, re.fullmatch(rf"({_NUMBER}):({_NUMBER})", alternative.text).groups()
            )
            if abs(float(typed) - centre) <= tolerance + 1e-14 * max(abs(centre), tolerance, 1e-14):
                return alternative
        return Alternative(0, "", "")

    def accepts(self, typed):
        return self.match(typed).credit == 1

    def score_ticks(self, ticked):
        positive = sum(a.credit for a in self.alternatives if a.credit > 0)
        credits = [self.alternatives[index].credit for index in ticked]
        return min(1, max(0, sum(credit / positive if credit > 0 else credit for credit in credits)))

    @property
    def right(self):
        return [alternative.text for alternative in self.alternatives if alternative.credit == 1]

    @property
    def value(self):
        return float(self.right[0].split(":")[0])


@dataclass
class Cloze:
    category: str
    name: str
    text: str
    solution: str
    fields: list[ClozeField]
    files: dict[str, bytes]


def read_moodle(data):
    questions, category = [], None
    for question in ElementTree.fromstring(data):
        if question.get("type") == "category":
            category = question.findtext("category/text")
            continue
        assert question.get("type") == "cloze"
        files = {}
        for element in question:
            attached = {file.get("name"): base64.b64decode(file.text) for file in element.findall("file")}
            assert set(re.findall(r'@@PLUGINFILE@@/([^"]+)', element.findtext("text") or "")) == set(attached)
            files |= attached
        text = question.findtext("questiontext/text")
        fields = list(_cloze_fields(text))
        assert fields, "Moodle refuses a cloze question with no field"
        solution = question.findtext("generalfeedback/text")
        questions.append(Cloze(category, question.findtext("name/text"), text, solution, fields, files))
    return questions


def _cloze_fields(text):
    while opening := _OPENING.search(text):
        body, rest = _split(text[opening.end() :], "}", 1)
        alternatives = [_alternative(piece) for piece in _split(body, "~")]
        assert opening[2] in ("NUMERICAL", "MULTICHOICE_V", "MULTIRESPONSE")
        assert any(alternative.credit == 1 for alternative in alternatives)
        assert opening[2] == "NUMERICAL" or len(alternatives) >= 2
        yield ClozeField(int(opening[1] or 1), opening[2], alternatives, text[: opening.start()])
        text = rest


def _split(text, sign, times=0):
    return re.split(rf"(?<!\\){sign}", text, maxsplit=times)


def _alternative(piece):
    credit = _CREDIT.match(piece)
    answer, feedback = [*_split(piece[credit.end() :], "#", 1), ""][:2]
    decoded = (html.unescape(text).replace(r"\}", "}").replace(r"\#", "#") for text in (answer, feedback))
    return Alternative(1 if credit[0] == "=" else int(credit[1]) / 100, *decoded)


@dataclass
class CanvasItem:
    title: str
    kind: str
    text: str
    feedback: dict[str, str]
    ranges: list[tuple[Decimal, Decimal]] = field(default_factory=list)
    options: dict[str, str] = field(default_factory=dict)
    right: list[str] = field(default_factory=list)

    def accepts(self, typed):
        """The quiz page rounds to four places, and the margin comes from the upper bound alone."""
        number = Decimal(str(typed)).quantize(Decimal("0.0001"), ROUND_HALF_UP)
        return any(abs(number - exact) <= upper - exact for exact, upper in self.ranges)

    @property
    def power(self):
        scaled = re.search(r"multiplied by</strong> \\\(10\^\{(\d+)\}", self.text)
        return int(scaled[1]) if scaled else 0


@dataclass
class CanvasGroup:
    title: str
    picks: int
    points: float
    items: list[CanvasItem]


def read_canvas(data):
    package = zipfile.ZipFile(io.BytesIO(data))
    manifest = _parse(package.read("imsmanifest.xml"))
    listed = {file.get("href") for file in manifest.iter("file")}
    assert listed == set(package.namelist()) - {"imsmanifest.xml"}
    quiz_xml = package.read(manifest.find(".//resource[@type='imsqti_xmlv1p2']/file").get("href"))
    assert set(re.findall(r'%24IMS-CC-FILEBASE%24/([^"]+)', quiz_xml.decode())) <= listed
    quiz = _parse(quiz_xml)
    idents = [element.get("ident") for tag in ("item", "section") for element in quiz.iter(tag)]
    assert len(idents) == len(set(idents))
    return [
        CanvasGroup(
            section.get("title"),
            int(section.findtext(".//selection_number")),
            float(section.findtext(".//points_per_item")),
            [_canvas_item(item) for item in section.findall("item")],
        )
        for section in quiz.findall("assessment/section/section")
    ]


def _parse(data):
    root = ElementTree.fromstring(data)
    for element in root.iter():
        element.tag = element.tag.split("}")[1]
    return root


def _canvas_item(element):
    item = CanvasItem(
        element.get("title"),
        element.findtext(".//qtimetadatafield[fieldlabel='question_type']/fieldentry"),
        element.findtext("presentation/material/mattext"),
        {feedback.get("ident"): feedback.findtext(".//mattext") for feedback in element.iter("itemfeedback")},
    )
    assert len(item.text) <= 16_384
    assert {link.get("linkrefid") for link in element.iter("displayfeedback")} == set(item.feedback)
    for either in element.iter("or"):
        exact, lower, upper = (
            Decimal(either.findtext(f".//{tag}")) for tag in ("varequal", "vargte", "varlte")
        )
        assert exact - lower == upper - exact
        item.ranges.append((exact, upper))
    item.options = {o.get("ident"): o.findtext(".//mattext") for o in element.findall(".//render_choice/*")}
    if item.options:
        scoring = element.find(".//respcondition[setvar]/conditionvar")
        item.right = [test.text for test in scoring.findall("varequal") + scoring.findall("and/varequal")]
    assert item.ranges or item.right
    return item
