"""Responses that the browser saves as a file."""

import io
import unicodedata
from collections.abc import Iterable, Sequence

from flask import Response, send_file, stream_with_context

from quizdsp.exchange.tables.writing import Value, stream_csv


def download(name: str, data: bytes) -> Response:
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


def csv_download(name: str, rows: Iterable[Sequence[Value]], *, byte_order_mark: bool = True) -> Response:
    """Sent as the rows are made."""
    chunks = stream_with_context(stream_csv(rows, byte_order_mark=byte_order_mark))
    response = Response(chunks, mimetype="text/csv")
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    response.headers.set("Content-Disposition", "attachment", filename=ascii_name)
    return response
