"""A table posted from a form, and the encoding chosen for it."""

from flask import request

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.exchange.tables.cells import MAX_BYTES
from quizdsp.exchange.tables.encodings import CODE_PAGES
from quizdsp.web import inputs

ENCODINGS = {"": "Work it out", **CODE_PAGES}


def uploaded() -> tuple[str, bytes]:
    """The file's name and contents."""
    file = request.files.get("file")
    if not (file and file.filename):
        raise RefusedError("Choose a file.", "file")
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise RefusedError(f"The file is larger than {MAX_BYTES // 10**6} MB.", "file")
    return file.filename, data


def chosen_encoding() -> str | None:
    validation.one_of(inputs.text("encoding"), ENCODINGS, "encoding", "The encoding")
    return inputs.text("encoding") or None
