"""An exam's three PDFs."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from importlib.util import find_spec
from typing import Literal

from quizdsp.exchange.dealing import Progress, no_progress
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper import documents
from quizdsp.exchange.paper.fonts import fonts_for
from quizdsp.exchange.paper.mathml import string_literal
from quizdsp.exchange.paper.versions import Exam
from quizdsp.extras import install_command

Document = Literal["exam", "key", "solutions"]
PAPER_SIZES = {"a4": "a4", "letter": "us-letter"}

# Typst holds a whole document in memory, so long ones are set in batches and joined.
_QUESTIONS_PER_BATCH = 100


@dataclass(frozen=True)
class PageSetup:
    """With `two_sided`, each version begins on a fresh sheet. `space_cm` is left under each question."""

    paper: str = "a4"
    two_sided: bool = False
    space_cm: float = 5.0


def require_typst() -> None:
    if not (find_spec("typst") and find_spec("pypdf")):
        raise ExportError(f"Paper exams need the pdf extra. Install it with: {install_command('pdf')}")


def typeset(exam: Exam, document: Document, setup: PageSetup, progress: Progress = no_progress) -> bytes:
    require_typst()
    from pypdf import PdfReader, PdfWriter

    writer = PdfWriter()
    for numbers in _batches(exam):
        files: documents.Files = {}
        source = _source(exam, document, setup, numbers, files)
        writer.append(PdfReader(io.BytesIO(compile_pdf(source, files, setup.paper))), import_outline=False)
        if setup.two_sided and document != "key" and len(writer.pages) % 2:
            writer.add_blank_page()
        _release_memory()
        progress(numbers[-1], len(exam.versions))
    writer.add_metadata({"/Title": exam.title if document == "exam" else f"{exam.title}: {document}"})
    joined = io.BytesIO()
    writer.write(joined)
    return joined.getvalue()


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
    booklets = [
        documents.exam_paper(exam, number, files, space_cm=setup.space_cm)
        if document == "exam"
        else documents.worked_solutions(exam, number, files)
        for number in numbers
    ]
    return ('\n#pagebreak(weak: true, to: "odd")\n' if setup.two_sided else "\n").join(booklets)
