"""The order in which a process takes its requests: answers, then the pages of those writing, then the rest.

Waitress takes them as they come, so a class that is starting would stand before a class that is saving.
"""

import enum
import logging
import re
import socket
import threading
import weakref
from collections import deque
from time import monotonic
from typing import Any

from flask import request
from waitress.task import WSGITask

from quizdsp.web.serving import bodies

QUEUED_SECONDS = "quizdsp.queued_seconds"
# Threads share one interpreter, so more pages at once finish no sooner, and slow every save beside them.
_PAGES_AT_ONCE = 3
# A page that takes longer is probably waiting for something else, and stops counting.
_PAGE_SECONDS = 0.25
# Before this, a closed socket may be a client that has only finished sending.
_GONE_AFTER_SECONDS = 0.05
_STOP_WAIT_SECONDS = 5.0
_OWN_WORK = re.compile(r"/(?:answers|attempts|questions)/\d")
_log = logging.getLogger(__name__)


class Lane(enum.Enum):
    """The value is how many seconds longer than an answer a request must have waited to go before it."""

    ANSWERS = 0
    WRITING = 2
    OTHER = 10

    @classmethod
    def of(cls, method: str, path: str) -> "Lane":
        if _OWN_WORK.search(path) and "/courses/" not in path:
            return cls.WRITING if method == "GET" else cls.ANSWERS
        return cls.WRITING if "/static/" in path or path.endswith("/healthz") else cls.OTHER


def queued_seconds() -> float:
    """How long this request waited for a thread. Under another WSGI server, none is known to have."""
    return float(request.environ.get(QUEUED_SECONDS, 0))


class _Task(WSGITask):
    channel: "Channel"

    def service(self) -> None:
        """An answer is stored even so: a page sends its last ones as it closes."""
        waited = monotonic() - self.channel.queued_at
        if self.channel.lane is not Lane.ANSWERS and waited > _GONE_AFTER_SECONDS and self.channel.is_gone():
            self.close_on_finish = True
        else:
            self.get_environment()[QUEUED_SECONDS] = waited
            super().service()


class _ServerOf:
    """A channel's view of its server, which it would otherwise wake after every reply."""

    def __init__(self, channel: Any, server: Any) -> None:
        self._channel, self._server = weakref.proxy(channel), server

    def __getattr__(self, name: str) -> Any:
        return getattr(self._server, name)

    def pull_trigger(self) -> None:
        channel = self._channel
        if channel.writable() or not channel._map.is_listening_to(channel._fileno):
            channel._map.unsettle(channel._fileno)
            self._server.pull_trigger()


class Channel(bodies.Channel):
    """A connection, with the lane of its next request and the time when that joined it."""

    task_class = _Task
    lane = Lane.OTHER
    queued_at = 0.0

    def __init__(self, server: Any, *given: Any, **options: Any) -> None:
        super().__init__(_ServerOf(self, server), *given, **options)  # type: ignore[arg-type]

    def is_gone(self) -> bool:
        try:
            return self.socket is None or not self.socket.recv(1, socket.MSG_PEEK)
        except OSError as error:
            return not isinstance(error, BlockingIOError)


class Dispatcher:
    """The threads that answer requests, in place of waitress's own. A quarter of them take only answers."""

    def __init__(self, threads: int) -> None:
        self._queues = {lane: deque[Channel]() for lane in Lane}
        self._pages_begun: dict[int, float] = {}  # By thread.
        self._most_pages = threads - threads // 4
        self._changed = threading.Condition(threading.Lock())
        self._stopping = self._has_lookout = False
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(threads)]
        for thread in self._threads:
            thread.start()

    def add_task(self, channel: Channel) -> None:
        asked: Any = channel.requests[0]
        channel.lane = Lane.OTHER if asked.error else Lane.of(asked.command, asked.path)
        channel.queued_at = monotonic()
        with self._changed:
            self._queues[channel.lane].append(channel)
            self._wake_if_needed()

    def shutdown(self) -> None:
        """Finish the requests in hand, and begin no more."""
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
        until = monotonic() + _STOP_WAIT_SECONDS
        for thread in self._threads:
            thread.join(max(0, until - monotonic()))

    def _work(self) -> None:
        while (channel := self._next()) is not None:
            try:
                channel.service()
            except BaseException:
                _log.exception("Answering a request failed")

    def _next(self) -> Channel | None:
        with self._changed:
            self._pages_begun.pop(threading.get_ident(), None)
            while not self._stopping:
                if ready := self._ready():
                    first = min(ready, key=lambda channel: channel.queued_at + channel.lane.value)
                    if first.lane is not Lane.ANSWERS:
                        self._pages_begun[threading.get_ident()] = monotonic()
                    self._queues[first.lane].popleft()
                    self._wake_if_needed()
                    return first
                self._wait()
        return None

    def _wait(self) -> None:
        """While pages wait for room, one thread looks now and then for a page that has stopped counting."""
        if self._has_lookout or not any(self._queues.values()):
            self._changed.wait()
        else:
            self._has_lookout = True
            self._changed.wait(_PAGE_SECONDS / 2)
            self._has_lookout = False

    def _wake_if_needed(self) -> None:
        if any(self._queues.values()) and (not self._has_lookout or self._ready()):
            self._changed.notify()

    def _ready(self) -> list[Channel]:
        """The first in each lane that may go now."""
        lately = monotonic() - _PAGE_SECONDS
        working = sum(begun > lately for begun in self._pages_begun.values())
        has_room = working < _PAGES_AT_ONCE and len(self._pages_begun) < self._most_pages
        return [
            queue[0] for lane, queue in self._queues.items() if queue and (has_room or lane is Lane.ANSWERS)
        ]
