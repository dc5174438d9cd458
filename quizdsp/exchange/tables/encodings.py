"""From a file's bytes to its text."""

import codecs
import re

from quizdsp.exchange.errors import TableError

# What a file that is not Unicode may be, for the user to choose from.
CODE_PAGES = {
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_GUESSED = ("cp1252", "mac_roman", "cp850")
# The UTF-32 mark begins with the UTF-16 one, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßš"
# An accented letter where a name has one, or a sign that answers use.
_LIKELY = re.compile(
    rf"[{_ACCENTED}](?![A-Z])|\b[{_ACCENTED.upper()}](?=[^\W\d])|\d[°²³]|[±×µ½¼¾]|(?<=[a-zA-Z])’"
)
# Western text has its accents one or two at a time. Japanese mixes in ASCII bytes, at every other place.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{4}|(?:[\x81-\x9f\xe0-\xef][@-\xfc]){2}[\x81-\x9f][@-\xfc][\x81-\x9f]"
)
_UTF8_PAIR = re.compile(rb"[\xc3-\xc5][\x80-\xbf](?=[ -~])")
_DECLARATION = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
# Pages that name the first of these use the second, as browsers know.
_WIDER = {"iso-8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932", "euc-kr": "cp949"}


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed. A byte-order mark outranks `encoding`."""
    marked = _marked_encoding(data)
    if not marked and b"\0" in data.rstrip(b"\0"):
        raise TableError("This is not a text file or a workbook. Save it as CSV or xlsx.")
    encoding = marked or encoding or _declared_encoding(data)
    if encoding:
        return _decode_as(data, encoding), ()
    try:
        return data.decode(), ()
    except UnicodeDecodeError as error:
        if _UTF8_PAIR.search(data):
            raise _undecodable(error, "UTF-8, as the rest of the file is") from None
    guess = max(_GUESSED, key=lambda name: _plausibility(data, name))
    if other_script := _OTHER_SCRIPT.search(data):
        line = data.count(b"\n", 0, other_script.start()) + 1
        raise TableError(
            f"Line {line} is in an encoding that the file does not name. "
            "Choose the encoding, or save the file as CSV UTF-8."
        )
    note = (
        f"The file does not say how it is encoded, and was read as {CODE_PAGES[guess]}. "
        "If accented letters look wrong, choose another encoding or save it as CSV UTF-8."
    )
    return _decode_as(data, guess), (note,)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero half of each Latin letter.
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    """What an HTML or XML file says of itself, unless its bytes are plainly UTF-8."""
    found = data.lstrip().startswith(b"<") and _DECLARATION.search(data[:2000])
    if not found or data.decode(errors="ignore").encode() == data:
        return None
    name = found[1].decode().lower()
    return _WIDER.get(name, name)


def _plausibility(data: bytes, encoding: str) -> int:
    try:
        return len(_LIKELY.findall(data.decode(encoding)))
    except UnicodeDecodeError:
        return -1


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise TableError(f"There is no text encoding called {encoding!r}.") from None
    except UnicodeDecodeError as error:
        raise _undecodable(error, encoding) from None


def _undecodable(error: UnicodeDecodeError, encoding: str) -> TableError:
    line = error.object.count(b"\n", 0, error.start) + 1
    return TableError(f"Line {line} is not valid {encoding}. Save the file as CSV UTF-8.")
