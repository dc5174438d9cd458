"""Responses that the browser saves as a file."""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from flask import Response, send_file, stream_with_context

from quizdsp.exchange.tables.writing import Value, stream_csv
from quizdsp.web.context import db


def download(name: str, data: bytes) -> Response:
    return _named(name, send_file(io.BytesIO(data), download_name=name))


def csv_download(name: str, rows: Iterable[Sequence[Value]], *, byte_order_mark: bool = True) -> Response:
    return streamed(name, "text/csv", stream_csv(rows, byte_order_mark=byte_order_mark))


def streamed(name: str, media_type: str, pieces: Iterable[bytes]) -> Response:
    """Sent as the pieces are made."""
    session = db()

    def chunks() -> Iterator[bytes]:
        with session:  # The request has closed it by now, and reading the rows opens it again.
            yield from pieces

    return _named(name, Response(stream_with_context(chunks()), mimetype=media_type))


def _named(name: str, response: Response) -> Response:
    """Browsers take the name in any script (RFC 6266). Programs such as curl take only the ASCII one."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lstrip("-")
    names = {"filename": plain if plain[:1].isalnum() else f"quizdsp{plain}"}
    if not name.isascii():
        names["filename*"] = f"UTF-8''{quote(name, safe='')}"
    response.headers.set("Content-Disposition", "attachment", **names)
    return response
