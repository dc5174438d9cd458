"""Building XML that is well formed whatever an author has typed."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from xml.sax.saxutils import quoteattr

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, path: str, text: str | None = None, /, **attributes: str) -> Element:
    """Append a chain of new elements, such as "material/mattext". The last gets the text and attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def serialise(element: Element) -> bytes:
    indent(element)
    return _line(tostring(element, encoding="unicode"))


@contextmanager
def enclosing(file: IO[bytes], tag: str, **attributes: str) -> Iterator[None]:
    """An element too large to hold in memory. Its children are written to `file` inside the block."""
    file.write(
        _line(f"<{tag}{''.join(f' {name}={quoteattr(value)}' for name, value in attributes.items())}>")
    )
    yield
    file.write(_line(f"</{tag}>"))


def _line(text: str) -> bytes:
    return _NOT_IN_XML.sub("\ufffd", text).encode() + b"\n"
