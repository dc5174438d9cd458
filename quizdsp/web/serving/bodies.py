"""A ceiling on the request bodies that one process holds at a time.

Waitress takes in a whole body, spilling to a temporary file, before the app can see who sent it or where to.
Left at that, a stranger with many connections could fill the disk.
"""

import io
import threading
from typing import Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

from quizdsp.web.security import MAX_UPLOAD_BYTES

# Bodies up to this size are never turned away. A save of the longest answer is under it.
SMALL_BYTES = 32 * 1024
MAX_HELD_BYTES = 128 * 2**20


class _CrowdedError(Error):
    code, reason = 503, "Service Unavailable"


class _Room:
    def __init__(self) -> None:
        self.held = 0
        self._guard = threading.Lock()

    def take(self, size: int) -> bool:
        with self._guard:
            fits = self.held + size <= MAX_HELD_BYTES
            self.held += size if fits else 0
        return fits

    def give_back(self, size: int) -> None:
        with self._guard:
            self.held -= size


room = _Room()


class _Drain:
    """Stands in for a body's buffer. A browser shows a refusal only once it has sent everything."""

    def __init__(self, size: int) -> None:
        self._size = size

    def __len__(self) -> int:
        return self._size

    def append(self, data: bytes) -> None:
        self._size += len(data)

    def getfile(self) -> io.BytesIO:
        return io.BytesIO()

    def close(self) -> None:
        pass


class _Request(HTTPRequestParser):
    _held = 0
    _draining = _crowded_out = False

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if self.body_bytes_received > SMALL_BYTES and not self._draining:
            self._keep_or_drain()
        if self._crowded_out and self.completed:
            self.error = _CrowdedError(
                "Too many large requests are arriving. Nothing was changed; try again shortly."
            )
        return consumed

    def close(self) -> None:
        super().close()
        if self._held:
            room.give_back(self._held)
            self._held = 0

    def _keep_or_drain(self) -> None:
        receiver: Any = self.body_rcv
        # The app refuses this one by its length alone, and names the page's limit.
        if max(self.content_length, len(receiver)) <= MAX_UPLOAD_BYTES:
            if room.take(self.body_bytes_received - self._held):
                self._held = self.body_bytes_received
                return
            self._crowded_out = True
        drain = _Drain(len(receiver))
        self.close()
        receiver.buf, self._draining = drain, True


class Channel(HTTPChannel):
    parser_class = _Request

    def handle_close(self) -> None:
        if self.request is not None:  # It was cut off halfway.
            self.request.close()
        super().handle_close()
