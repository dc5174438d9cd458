"""Limits on how fast one login may ask, far above what a person can type, kept in each process's memory.

They stop a runaway script from slowing an exam. Limits that guard secrets or the disk are in the database
instead: see `courses.people.throttle`.
"""

import math
import threading
import time
from dataclasses import dataclass

from flask import Flask, current_app, request, session

from quizdsp.courses.errors import ThrottledError

MAX_REMEMBERED = 50_000


@dataclass(frozen=True, eq=False)
class Rate:
    """`burst` requests at once, and then `per_second`."""

    per_second: float
    burst: int


# Saves are counted apart, so that nothing else a browser does can use them up.
SAVES = Rate(per_second=30, burst=600)
REQUESTS = Rate(per_second=30, burst=600)
# By address, which a whole lecture hall may share. Nothing else that a stranger asks is counted here.
STRANGERS_PREVIEWS = Rate(per_second=200, burst=5_000)


class Buckets:
    """Token buckets, each kept as the one moment at which it will be full again."""

    def __init__(self) -> None:
        self._full_at: dict[tuple[Rate, str], float] = {}
        self._guard = threading.Lock()

    def __len__(self) -> int:
        return len(self._full_at)

    def spend(self, rate: Rate, who: str) -> None:
        key, now = (rate, who), time.monotonic()
        with self._guard:
            full_at = max(self._full_at.get(key, now), now) + 1 / rate.per_second
            wait = full_at - now - (rate.burst + 0.5) / rate.per_second
            if wait > 0:
                raise ThrottledError("That is too many requests at once. Try again shortly.", math.ceil(wait))
            if len(self._full_at) >= MAX_REMEMBERED:
                self._forget(now)
            self._full_at[key] = full_at

    def _forget(self, now: float) -> None:
        """A full bucket is the same as none. If most are in use, forgiving everyone is the safe failure."""
        in_use = {key: full_at for key, full_at in self._full_at.items() if full_at > now}
        self._full_at = in_use if len(in_use) < MAX_REMEMBERED // 2 else {}


def spend(app: Flask, rate: Rate, who: str) -> None:
    if app.config["RATE_LIMITS"]:
        app.extensions["rates"].spend(rate, who)


def _limit() -> None:
    if request.endpoint == "static":
        return
    if login := session.get("_user_id"):
        spend(current_app, SAVES if request.endpoint == "attempts.autosave" else REQUESTS, login)
    elif request.endpoint == "notation.preview":
        spend(current_app, STRANGERS_PREVIEWS, request.remote_addr or "")
    elif request.method == "POST" and (guest := request.cookies.get("quizdsp_guest")):
        spend(current_app, REQUESTS, guest[:200])


def init_app(app: Flask) -> None:
    app.config["RATE_LIMITS"] = True
    app.extensions["rates"] = Buckets()
    app.before_request(_limit)
