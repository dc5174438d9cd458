"""Answering a stream of JSON lines, one line out for each line in."""

import codecs
import io
import json
import sys
from collections.abc import Callable, Iterator
from typing import IO, Any

from quizdsp.errors import QuizdspError

MAX_LINE_LENGTH = 2**20
Request = dict[str, Any]
_TYPE_NAMES = {str: "a string", int: "a whole number", float: "a number", list: "a list", dict: "an object"}


class BadLineError(QuizdspError):
    """A line that cannot be answered. The batch goes on."""


def answer_lines(stream: IO[bytes], respond: Callable[[Request], dict[str, Any]]) -> None:
    for number, line in enumerate(_lines(stream), 1):
        if not line.strip():
            continue
        try:
            reply = respond(_parse(line))
        except QuizdspError as error:
            reply = {"error": str(error), "line": number}
        print_json(reply)


def print_json(data: object) -> None:
    sys.stdout.write(json.dumps(data) + "\n")
    sys.stdout.flush()  # A program at the other end of a pipe may be waiting for this line.


def field(request: Request, name: str, kind: type, *, required: bool = True) -> Any:
    value = request.get(name)
    if value is None:
        if required:
            raise BadLineError(f"'{name}' is missing.")
    elif kind is str:
        return as_text(name, value)
    elif type(value) is not kind and not (kind is float and type(value) is int):
        raise BadLineError(f"'{name}' must be {_TYPE_NAMES[kind]}.")
    return value


def as_text(name: str, value: object) -> str:
    """A bare JSON number is taken as that number typed."""
    if type(value) not in (str, int, float):
        raise BadLineError(f"'{name}' must be a string.")
    return str(value)


def _lines(stream: IO[bytes]) -> Iterator[str]:
    buffered = (
        stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(io.BytesIO(stream.read()))
    )
    text = io.TextIOWrapper(buffered, encoding=_encoding(buffered.peek(4)[:4]), errors="surrogateescape")
    while line := text.readline(MAX_LINE_LENGTH + 1):
        rest = line
        while len(rest) > MAX_LINE_LENGTH and not rest.endswith("\n"):
            rest = text.readline(MAX_LINE_LENGTH + 1)
        yield line.lstrip("\ufeff").rstrip("\x1a")
    text.detach()


def _encoding(head: bytes) -> str:
    """PowerShell writes UTF-16 when output is sent to a file."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-32" if head == codecs.BOM_UTF32_LE else "utf-16"
    return "utf-16-le" if head[1:2] == b"\0" else "utf-16-be" if head[:1] == b"\0" else "utf-8"


def _parse(line: str) -> Request:
    if len(line) > MAX_LINE_LENGTH:
        raise BadLineError(f"A line may hold at most {MAX_LINE_LENGTH:,} characters.")
    try:
        line.encode()
        request = json.loads(line)
    except UnicodeError:
        raise BadLineError("This line is not UTF-8. Save the file as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise BadLineError(f"This is not JSON: {error}") from None
    if not isinstance(request, dict):
        raise BadLineError("Each line must be a JSON object.")
    return request
