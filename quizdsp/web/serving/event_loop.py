"""A socket loop for waitress whose cost does not grow with the number of idle connections.

Waitress's own asks every connection what it wants at every turn, and a class holds a thousand of them open.
"""

import selectors
from time import monotonic
from typing import Any

from waitress import wasyncore

_SWEEP_SECONDS = 1.0


class Channels(dict[int, Any]):
    """Waitress's sockets by number. It adds and removes them itself, in the thread that calls `run`."""

    def __init__(self) -> None:
        super().__init__()
        self._selector = selectors.DefaultSelector()
        self._interest: dict[int, int] = {}
        # Those whose wishes can change with no event on their socket, as when a reply becomes ready.
        self._unsettled: set[int] = set()

    def __setitem__(self, number: int, channel: Any) -> None:
        super().__setitem__(number, channel)
        self._unsettled.add(number)

    def __delitem__(self, number: int) -> None:
        super().__delitem__(number)
        self._watch(number, 0)
        self._unsettled.discard(number)

    def run(self) -> None:
        """Until every socket is closed."""
        next_sweep = 0.0
        with self._selector:
            while self:
                if monotonic() >= next_sweep:  # Waitress marks the connections that have been idle too long.
                    self._unsettled.update(self)
                    next_sweep = monotonic() + _SWEEP_SECONDS
                for number in list(self._unsettled):
                    self._ask(number)
                for key, events in self._selector.select(_SWEEP_SECONDS):
                    self._handle(key.fd, events)

    def _ask(self, number: int) -> None:
        channel = self[number]
        reads, writes = channel.readable(), channel.writable()
        self._watch(number, selectors.EVENT_READ * bool(reads) | selectors.EVENT_WRITE * bool(writes))
        if reads and not writes:
            self._unsettled.discard(number)

    def _watch(self, number: int, events: int) -> None:
        if events == self._interest.get(number, 0):
            return
        if self._interest.pop(number, 0):
            self._selector.unregister(number)
        if events:
            self._selector.register(number, events)
            self._interest[number] = events

    def _handle(self, number: int, events: int) -> None:
        for event, handle in (selectors.EVENT_READ, wasyncore.read), (selectors.EVENT_WRITE, wasyncore.write):
            if events & event & self._interest.get(number, 0) and number in self:
                self._unsettled.add(number)
                handle(self[number])
