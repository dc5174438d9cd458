"""Responses that the browser saves as a file."""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from flask import Response, send_file, stream_with_context

from quizdsp.exchange.tables.writing import Value, stream_csv
from quizdsp.web.context import db


def download(name: str, data: bytes) -> Response:
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


def csv_download(name: str, rows: Iterable[Sequence[Value]], *, byte_order_mark: bool = True) -> Response:
    """Sent as the rows are made."""
    session = db()

    def chunks() -> Iterator[bytes]:
        with session:  # The request has closed it by now, and reading the rows opens it again.
            yield from stream_csv(rows, byte_order_mark=byte_order_mark)

    response = Response(stream_with_context(chunks()), mimetype="text/csv")
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    response.headers.set("Content-Disposition", "attachment", filename=ascii_name)
    return response
