"""A template file's bytes as text, however an editor saved them."""

import codecs

from quizdsp.authoring.errors import TemplateError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(data: bytes) -> str:
    """UTF-8, -16 or -32, with or without a byte-order mark. A legacy code page is not guessed at."""
    encoding = _encoding_of(data)
    try:
        return normalise_text(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"The byte 0x{data[error.start]:02X} is not {encoding.upper()} text. Save the file as UTF-8."
        raise TemplateError(cause, line) from None


def normalise_text(text: str) -> str:
    """One kind of line end, so that the same template has the same source on every system."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # TOML starts with an ASCII character, whose other byte in UTF-16 is zero.
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8"
