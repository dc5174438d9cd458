"""What may be uploaded."""

from quizdsp.errors import QuizdspError
from quizdsp.exchange.paper import corner_codes
from quizdsp.extras import install_command
from quizdsp.figures import pictures

MAX_UPLOAD_BYTES = 2 * 10**9  # of all the files that are sent together
MAX_FILES = 2_000
MAX_PAGES = 2_000  # of one PDF
MAX_PIXELS = pictures.MAX_JPEG_PIXELS  # of the pictures on one page of a PDF
SECONDS_FOR_A_PAGE = 120

HEAD_BYTES = 1024  # A PDF's signature may come anywhere in these.
_PICTURE_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"RIFF")


class ScanError(QuizdspError):
    """A file or a page that cannot be taken as a scan."""


def require_extra() -> None:
    if not corner_codes.are_available():
        raise ScanError(f"Scanning needs the scan extra. Install it with: {install_command('scan')}")


def check_upload(files: int, size: int) -> None:
    if not 1 <= files <= MAX_FILES:
        raise ScanError(f"Choose from 1 to {MAX_FILES:,} files at a time.")
    if size > MAX_UPLOAD_BYTES:
        raise ScanError(f"Send at most {MAX_UPLOAD_BYTES // 10**9} GB at a time.")


def is_pdf(head: bytes) -> bool:
    return b"%PDF-" in head[:HEAD_BYTES] and not head.startswith(_PICTURE_SIGNATURES)


def check_file(head: bytes, size: int) -> None:
    """Refuse a file by its first bytes and its size, before the rest is sent or read."""
    if is_pdf(head):
        return
    if not size:
        raise ScanError("The file is empty.")
    if not head.startswith(_PICTURE_SIGNATURES):
        raise ScanError("This is not a PDF, JPEG, PNG, GIF or WebP file. Save it as one of those.")
    pictures.check_size(size)
