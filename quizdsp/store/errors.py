"""What goes wrong with a database, in words for people."""

from sqlalchemy.exc import DBAPIError

from quizdsp.errors import QuizdspError


class StorageError(QuizdspError):
    """The database cannot be opened or written. Nothing was changed."""


def cause_of(error: DBAPIError) -> str:
    """The driver's own first line, without the statement or its values."""
    return str(error.orig).strip().partition("\n")[0]
