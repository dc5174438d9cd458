"""Calls to a platform, bounded in time and size. No redirect is followed: it could lead a token elsewhere.

HTTP libraries time each read, so a reply that trickles in would never end. Here a whole call has a deadline.
"""

import json
import re
import socket
import threading
import time
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPSConnection, responses
from typing import Any
from urllib.parse import urlsplit, urlunsplit

from quizdsp import __version__
from quizdsp.exchange.lti.errors import PlatformError

TIMEOUT_SECONDS = 15.0
MAX_REPLY_BYTES = 8 * 1024 * 1024
MAX_URL_LENGTH = 2_000

_LOOPBACK = ("localhost", "127.0.0.1")
_PORTS = {"https": 443, "http": 80}
# Strict, so that a browser and this module cannot disagree about the host, and a header can carry the origin.
_URL = re.compile(r"(https?)://([a-z0-9][a-z0-9.-]*)(?::([0-9]{1,5}))?(?:[/?][!-~]*)?", re.ASCII | re.I)
_DETAIL_LENGTH = 200


@dataclass(frozen=True)
class Reply:
    headers: HTTPMessage
    body: bytes
    reason: str = ""

    def json(self) -> Any:
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError):
            raise PlatformError("The LMS answered with something other than JSON.") from None


def origin_of(url: str) -> str | None:
    """Such as "https://lms.example.org", or None unless the URL is HTTPS or stays on this machine."""
    match = _URL.fullmatch(url) if len(url) <= MAX_URL_LENGTH else None
    if not match:
        return None
    scheme, host = match[1].lower(), match[2].lower()
    port = int(match[3] or _PORTS[scheme])
    if (scheme == "http" and host not in _LOOPBACK) or not 0 < port < 2**16:
        return None
    return f"{scheme}://{host}" + ("" if port == _PORTS[scheme] else f":{port}")


def with_query(url: str, query: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(query=f"{parts.query}&{query}" if parts.query else query))


def call(url: str, headers: Mapping[str, str], body: bytes | None = None, seconds: float = 0) -> Reply:
    """A GET, or with a body a POST. Anything but a whole, successful reply is an error."""
    seconds, origin = seconds or TIMEOUT_SECONDS, origin_of(url)
    if origin is None:
        raise PlatformError("The LMS named an address that is not HTTPS.", outage=False)
    deadline = time.monotonic() + seconds
    try:
        status, reply = _exchange(url, headers, body, deadline)
    except (OSError, HTTPException, UnicodeError) as error:
        if time.monotonic() >= deadline:
            raise PlatformError(f"{origin} did not answer within {seconds:g} seconds.") from None
        cause = getattr(error, "strerror", None) or "the reply was broken"
        raise PlatformError(f"{origin} could not be reached: {cause}.") from None
    if len(reply.body) > MAX_REPLY_BYTES:
        raise PlatformError(f"{origin} answered with more than {MAX_REPLY_BYTES / 2**20:g} MB.")
    if not 200 <= status < 300:
        raise _refusal(origin, status, reply)
    return reply


def _exchange(url: str, headers: Mapping[str, str], body: bytes | None, deadline: float) -> tuple[int, Reply]:
    parts = urlsplit(url)
    target = urlunsplit(("", "", parts.path or "/", parts.query, ""))
    kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection
    with closing(kind(parts.netloc, timeout=deadline - time.monotonic())) as connection:
        connection.connect()
        watchdog = threading.Timer(deadline - time.monotonic(), _hang_up, [connection.sock])
        watchdog.daemon = True
        watchdog.start()
        try:
            sent = {"User-Agent": f"quizdsp/{__version__}", **headers}
            connection.request("GET" if body is None else "POST", target, body, sent)
            with connection.getresponse() as response:
                reply = Reply(response.headers, response.read(MAX_REPLY_BYTES + 1), response.reason)
        finally:
            watchdog.cancel()
    if time.monotonic() >= deadline:
        raise TimeoutError
    return response.status, reply


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


def _refusal(origin: str, status: int, reply: Reply) -> PlatformError:
    detail, wait = _detail(status, reply), reply.headers.get("Retry-After", "")
    return PlatformError(
        f"{origin} answered {status}" + (f": {detail}" if detail else "."),
        outage=status in (401, 408, 429) or status >= 500,
        status=status,
        retry_after=int(wait) if re.fullmatch("[0-9]{1,6}", wait) else 0,
    )


def _detail(status: int, reply: Reply) -> str:
    """Canvas gives its reason in the body, and Moodle in the status line, with a body of `[]`."""
    body = reply.body[:_DETAIL_LENGTH].decode(errors="replace").strip()
    telling_body = reply.headers.get_content_subtype() != "html" and body not in ("[]", "{}", "null")
    telling_reason = reply.reason.lower() != responses.get(status, "").lower()
    said = f"{reply.reason if telling_reason else ''} {body if telling_body else ''}"
    return " ".join(said.split())[:_DETAIL_LENGTH]
