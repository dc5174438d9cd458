"""The pages of an uploaded PDF or photo, as grey images."""

from contextlib import closing
from pathlib import Path

import pypdfium2
from PIL import Image

from quizdsp.exchange.scans import limits
from quizdsp.exchange.scans.limits import ScanError
from quizdsp.figures import pictures

# The longer side, in pixels. That is 180 dpi on A4; a photo also shows the desk around its page.
_PAGE_SIDE = 2100
_PHOTO_SIDE = 2600


def count_pages(path: Path) -> int:
    with path.open("rb") as file:
        limits.check_file(file.read(limits.HEAD_BYTES), path.stat().st_size)
    if not _is_pdf(path):
        return 1
    with closing(_open(path)) as document:
        if len(document) > limits.MAX_PAGES:
            raise ScanError(
                f"It has {len(document):,} pages. Split it into files of at most {limits.MAX_PAGES:,}."
            )
        return len(document)


def page_image(path: Path, index: int) -> Image.Image:
    if not _is_pdf(path):
        photo = pictures.decode(path.read_bytes(), _PHOTO_SIDE)[0].convert("L")
        photo.thumbnail((_PHOTO_SIDE, _PHOTO_SIDE))
        return photo
    # PDFium keeps all that it has read of an open document, so each page opens the file afresh.
    with closing(_open(path)) as document:
        try:
            page = document[index]
            _check_pixels(page)
            image: Image.Image = page.render(_PAGE_SIDE / max(page.get_size()), grayscale=True).to_pil()
        except (pypdfium2.PdfiumError, ValueError):
            raise ScanError("This page is damaged.") from None
        return image.copy()


def _is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return limits.is_pdf(file.read(limits.HEAD_BYTES))


def _open(path: Path) -> pypdfium2.PdfDocument:
    try:
        return pypdfium2.PdfDocument(path)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise ScanError("This PDF needs a password. Save it without one.") from None
        raise ScanError("This PDF is damaged, incomplete or has no pages.") from None


def _check_pixels(page: pypdfium2.PdfPage) -> None:
    sizes = (image.get_px_size() for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    if sum(width * height for width, height in sizes) > limits.MAX_PIXELS:
        raise ScanError(
            f"A page may have at most {limits.MAX_PIXELS // 10**6} million pixels. Scan at 200 dpi."
        )
