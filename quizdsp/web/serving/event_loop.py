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
        # Those whose wishes may have changed. Other threads only add to it.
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
                    self._unsettled.discard(number)
                    self._ask(number)
                for key, events in self._selector.select(_SWEEP_SECONDS):
                    self._handle(key.fd, events)

    def unsettle(self, number: int) -> None:
        """From any thread, just before it wakes the loop."""
        self._unsettled.add(number)

    def is_listening_to(self, number: int) -> bool:
        """If so, a reply that has been sent whole need not wake the loop."""
        return self._interest.get(number) == selectors.EVENT_READ

    def _ask(self, number: int) -> None:
        if (channel := self.get(number)) is None:
            return
        reads, writes = channel.readable(), channel.writable()
        wanted = selectors.EVENT_READ * bool(reads) | selectors.EVENT_WRITE * bool(writes)
        # A client says nothing while it waits for its reply, so its socket stays watched until it does.
        if wanted or not self.is_listening_to(number):
            self._watch(number, wanted)
        if channel.accepting and not reads:  # At the limit of connections, until one closes.
            self._unsettled.add(number)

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
                if event == selectors.EVENT_READ and not self[number].readable():
                    self._watch(number, 0)
                else:
                    handle(self[number])
