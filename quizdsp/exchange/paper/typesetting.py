"""An exam's three PDFs."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal

from quizdsp.exchange.dealing import Progress, no_progress
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper import corner_codes, documents, layouts
from quizdsp.exchange.paper.corner_codes import PageCode
from quizdsp.exchange.paper.fonts import fonts_for
from quizdsp.exchange.paper.layouts import POINTS_PER_MM, Field, Layout
from quizdsp.exchange.paper.mathml import string_literal
from quizdsp.exchange.paper.versions import MAX_VERSIONS, Exam
from quizdsp.extras import install_command

if TYPE_CHECKING:
    from pypdf import PageObject, PdfWriter

Document = Literal["exam", "key", "solutions"]
PAPER_SIZES = {"a4": "a4", "letter": "us-letter"}
MAX_DIGITS = 14

# Typst holds a whole document in memory, so long ones are set in batches and joined.
_QUESTIONS_PER_BATCH = 100


@dataclass(frozen=True)
class PageSetup:
    """With `two_sided`, each version begins on a fresh sheet. `space_cm` is left under each question.

    Each version is printed `copies` times. `digits` is the width of the student-number grid.
    """

    paper: str = "a4"
    two_sided: bool = False
    space_cm: float = 5.0
    copies: int = 1
    digits: int = 10

    def check_copies(self, versions: int) -> None:
        if self.copies < 1 or self.copies * versions > MAX_VERSIONS:
            raise ExportError(
                f"Print each version at least once, and at most {MAX_VERSIONS:,} papers in all."
            )


def require_typst() -> None:
    if not (find_spec("typst") and find_spec("pypdf")):
        raise ExportError(f"Paper exams need the pdf extra. Install it with: {install_command('pdf')}")


def typeset(exam: Exam, document: Document, setup: PageSetup, progress: Progress = no_progress) -> bytes:
    if document == "exam":
        return typeset_papers(exam, setup, progress)[0]
    writer = _new_writer(f"{exam.title}: {document}")
    for _, pages in _set_in_batches(exam, document, setup, progress):
        _add_pages(writer, pages, two_sided=setup.two_sided and document != "key")
    return _written(writer)


def typeset_papers(
    exam: Exam, setup: PageSetup, progress: Progress = no_progress
) -> tuple[bytes, Layout | None]:
    """The papers to hand out. With the scan extra they carry corner codes, and come with their layout."""
    setup.check_copies(len(exam.versions))
    writer = _new_writer(exam.title)
    fields: list[list[list[Field]]] = []
    printed: dict[tuple[int, int, int], PageObject] = {}
    for numbers, pages in _set_in_batches(exam, "exam", setup, progress):
        for version, booklet in zip(numbers, layouts.booklets(pages, _parts(exam, numbers)), strict=True):
            fields.append([on_page for _, on_page in booklet])
            for copy in range(1, setup.copies + 1):
                added = _add_pages(writer, [page for page, _ in booklet], two_sided=setup.two_sided)
                printed |= {(version, copy, number): page for number, page in enumerate(added, 1)}
    if not corner_codes.are_available():
        return _written(writer), None
    width, height = (round(side / POINTS_PER_MM, 2) for side in writer.pages[0].mediabox.upper_right)
    layout = Layout.of((width, height), fields)
    for place, page in printed.items():
        code = PageCode(exam.code, layout.key, *place)
        corner_codes.stamp(writer, page, code, layout.size, name_copy=setup.copies > 1)
    return _written(writer), layout


def compile_pdf(body: str, files: documents.Files, paper: str = "a4") -> bytes:
    import typst

    style = resources.files(__package__).joinpath("style.typ").read_text(encoding="utf-8")
    drawings = [data.decode() for name, data in files.items() if name.endswith(".svg")]
    fonts, families = fonts_for("".join([body, *drawings]))
    arguments = ", ".join(map(string_literal, [PAPER_SIZES[paper], *families]))
    source = f"{style}\n#show: setup.with({arguments})\n{body}"
    try:
        pdf: bytes = typst.compile(  # type: ignore[call-overload]  # its stub omits the dict of files
            {"main.typ": source.encode(errors="replace"), **files}, font_paths=fonts, pdf_tags=False
        )
    except typst.TypstError as error:
        raise ExportError(f"Typst could not set the paper: {error.message}") from None
    return pdf


def _set_in_batches(
    exam: Exam, document: Document, setup: PageSetup, progress: Progress
) -> Iterator[tuple[range, list["PageObject"]]]:
    from pypdf import PdfReader

    for numbers in _batches(exam):
        files: documents.Files = {}
        pdf = compile_pdf(_source(exam, document, setup, numbers, files), files, setup.paper)
        yield numbers, list(PdfReader(io.BytesIO(pdf)).pages)
        _release_memory()
        progress(numbers[-1], len(exam.versions))


def _parts(exam: Exam, numbers: range) -> Iterator[tuple[int, str]]:
    for number in numbers:
        for question, drawn in enumerate(exam.versions[number - 1], 1):
            yield from ((question, part.name) for part in drawn.variant.parts)


def _new_writer(title: str) -> "PdfWriter":
    require_typst()
    from pypdf import PdfWriter

    writer = PdfWriter()
    writer.add_metadata({"/Title": title})
    return writer


def _add_pages(writer: "PdfWriter", pages: list["PageObject"], *, two_sided: bool) -> list["PageObject"]:
    added = [writer.add_page(page, excluded_keys=["/Annots"]) for page in pages]
    if two_sided and len(pages) % 2:
        writer.add_blank_page()
    return added


def _written(writer: "PdfWriter") -> bytes:
    joined = io.BytesIO()
    writer.write(joined)
    return joined.getvalue()


def _release_memory() -> None:
    """Typst caches every layout until it has gone unused for ten compilations, so give it ten empty ones."""
    import typst

    no_fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False)
    for _ in range(11):
        typst.compile(b"", font_paths=no_fonts, format="svg")


def _batches(exam: Exam) -> Iterator[range]:
    size = max(1, _QUESTIONS_PER_BATCH // len(exam.versions[0]))
    for first in range(1, len(exam.versions) + 1, size):
        yield range(first, min(first + size, len(exam.versions) + 1))


def _source(exam: Exam, document: Document, setup: PageSetup, numbers: range, files: documents.Files) -> str:
    if document == "key":
        tables = "\n".join(documents.answer_key(exam, number, files) for number in numbers)
        return f'#key({string_literal(exam.title)}, "{exam.code}")[\n{tables}\n]'
    if document == "exam":
        digits = setup.digits if corner_codes.are_available() else 0
        return "\n".join(
            documents.exam_paper(exam, number, files, space_cm=setup.space_cm, digits=digits)
            for number in numbers
        )
    booklets = [documents.worked_solutions(exam, number, files) for number in numbers]
    return ('\n#pagebreak(weak: true, to: "odd")\n' if setup.two_sided else "\n").join(booklets)
