"""The server's clock: the only one that decides deadlines."""

from datetime import UTC, datetime


def now() -> datetime:
    return datetime.now(UTC)
