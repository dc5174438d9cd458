"""A lean HTTP/1.1 client with cookies. It shares the cores with the server, so it must cost little."""

import asyncio
import re
import statistics
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from time import perf_counter
from urllib.parse import urlencode

GIVE_UP_SECONDS = 10  # As the page's own script does.
_IDLE_SECONDS = 25
_TOKEN = re.compile(rb'name="csrf_token" value="([^"]+)"')


class FailedRequestError(Exception):
    pass


@dataclass
class Timings:
    """Milliseconds by kind of request, and failures by cause."""

    times: dict = field(default_factory=lambda: defaultdict(list))
    failures: Counter = field(default_factory=Counter)

    def every(self):
        return [time for times in self.times.values() for time in times]

    def print(self):
        print(f"{'request':18}{'count':>8}{'median':>9}{'p95':>9}{'p99':>9}{'slowest':>9}  (ms)")
        for label, times in [*self.times.items(), ("all", self.every())]:
            figures = (statistics.median(times), percentile(times, 95), percentile(times, 99), max(times))
            print(f"{label:18}{len(times):8}" + "".join(f"{figure:9.1f}" for figure in figures))
        print(f"Failed requests: {self.failures.total()} {dict(self.failures) or ''}")


def percentile(times, rank):
    return sorted(times)[min(len(times) - 1, len(times) * rank // 100)]


@dataclass(frozen=True)
class Reply:
    status: int
    headers: dict
    body: bytes

    @property
    def token(self):
        return _TOKEN.search(self.body)[1].decode()


class Browser:
    """One kept-alive connection to 127.0.0.1."""

    def __init__(self, port, timings, cookies=None):
        self.port, self.timings, self.cookies = port, timings, dict(cookies or {})
        self._reader = self._writer = None

    async def get(self, label, path):
        return await self._timed(label, "GET", path, "", b"")

    async def post_form(self, label, path, fields):
        kind = "Content-Type: application/x-www-form-urlencoded\r\n"
        return await self._timed(label, "POST", path, kind, urlencode(fields).encode())

    async def post_json(self, label, path, body, token):
        headers = f"Content-Type: application/json\r\nAccept: application/json\r\nX-CSRFToken: {token}\r\n"
        return await self._timed(label, "POST", path, headers, body.encode())

    async def follow(self, label, reply):
        if "location" not in reply.headers:
            self._fail(f"{label}: no redirect")
        return await self.get(label, reply.headers["location"].partition("#")[0])

    def close(self):
        if self._writer:
            self._writer.close()
        self._reader = self._writer = None

    def _fail(self, cause):
        self.timings.failures[cause] += 1
        raise FailedRequestError(cause)

    async def _timed(self, label, method, path, headers, body):
        cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        head = f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1:{self.port}\r\nCookie: {cookie}\r\n{headers}"
        message = f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body
        started = perf_counter()
        try:
            async with asyncio.timeout(GIVE_UP_SECONDS):
                reply = await self._exchange(message)
        except (OSError, asyncio.IncompleteReadError) as error:
            self.close()
            self._fail(f"{label}: {type(error).__name__}")
        finally:
            self.timings.times[label].append((perf_counter() - started) * 1000)
        if reply.status >= 400:
            self._fail(f"{label}: {reply.status}")
        return reply

    async def _exchange(self, message):
        """As browsers do, it asks again if the server had just closed a connection that lay idle."""
        if self._reader and not self._reader.at_eof():
            was_idle = perf_counter() - self._used_at > _IDLE_SECONDS
            with suppress(*((ConnectionError, asyncio.IncompleteReadError) if was_idle else ())):
                return await self._ask(message)
        self.close()
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", self.port, limit=2**22)
        return await self._ask(message)

    async def _ask(self, message):
        self._used_at = perf_counter()
        self._writer.write(message)
        status, *lines = (await self._reader.readuntil(b"\r\n\r\n")).decode().rstrip().split("\r\n")
        headers = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
        for line in lines:
            if line.startswith("Set-Cookie: "):
                name, _, value = line.removeprefix("Set-Cookie: ").partition(";")[0].partition("=")
                self.cookies[name] = value
        body = await self._reader.readexactly(int(headers["content-length"]))
        if headers.get("connection") == "close":
            self.close()
        return Reply(int(status.split()[1]), headers, body)
