"""Hashing and checking passwords, and hashing random tokens."""

import hashlib
import os
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from quizdsp.courses.errors import RefusedError

MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 500

# The library's default costs six times as long, which would stall a class that logs in together.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def hashed(password: str, field: str = "password") -> str:
    if len(password) < MIN_PASSWORD_LENGTH:
        raise RefusedError(f"A password needs at least {MIN_PASSWORD_LENGTH} characters.", field)
    if len(password) > MAX_PASSWORD_LENGTH:
        raise RefusedError(f"A password can have at most {MAX_PASSWORD_LENGTH} characters.", field)
    return _threads(os.getpid()).submit(_HASHER.hash, _encoded(password)).result()


def matches(password_hash: str | None, password: str) -> bool:
    """Takes as long without a hash as with one, so that timing does not tell which accounts exist."""
    compared, typed = password_hash or _decoy(), _encoded(password[: MAX_PASSWORD_LENGTH + 1])
    try:
        _threads(os.getpid()).submit(_HASHER.verify, compared, typed).result()
    except (VerificationError, InvalidHashError):
        return False
    return password_hash is not None


def token_hash(token: str) -> str:
    """What is stored of a link, ticket or API token. It is long and random, so a slow hash adds nothing."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


@cache
def _threads(_process_id: int) -> ThreadPoolExecutor:
    """Every thread that has hashed keeps its 19 MiB, so only these few do. Each fork needs its own."""
    return ThreadPoolExecutor(2, thread_name_prefix="quizdsp-passwords")


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose accented letters."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@cache
def _decoy() -> str:
    return _HASHER.hash(os.urandom(16))
