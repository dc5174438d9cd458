"""Hashing and checking passwords."""

import os
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from quizdsp.courses.errors import RefusedError

MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 500

# The library's default costs six times as long, which would stall a class that logs in together.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
# More hashes at once than there are cores would only add 19 MiB each.
_CORES = threading.BoundedSemaphore(os.cpu_count() or 1)


def hashed(password: str, field: str = "password") -> str:
    if len(password) < MIN_PASSWORD_LENGTH:
        raise RefusedError(f"A password needs at least {MIN_PASSWORD_LENGTH} characters.", field)
    if len(password) > MAX_PASSWORD_LENGTH:
        raise RefusedError(f"A password can have at most {MAX_PASSWORD_LENGTH} characters.", field)
    with _CORES:
        return _HASHER.hash(_encoded(password))


def matches(password_hash: str | None, password: str) -> bool:
    """Takes as long without a hash as with one, so that timing does not tell which accounts exist."""
    compared = password_hash or _decoy()
    try:
        with _CORES:
            _HASHER.verify(compared, _encoded(password[: MAX_PASSWORD_LENGTH + 1]))
    except (VerificationError, InvalidHashError):
        return False
    return password_hash is not None


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose accented letters."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@cache
def _decoy() -> str:
    return _HASHER.hash(os.urandom(16))
