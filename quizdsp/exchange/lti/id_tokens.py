"""Checking that a platform signed a token for this tool, with keys that it may change at any time."""

import logging
import time
from datetime import timedelta
from typing import Any

from sqlalchemy import update
from sqlalchemy.orm import Session

from quizdsp.exchange.lti import transport
from quizdsp.exchange.lti.errors import LaunchError, PlatformError
from quizdsp.store import clock
from quizdsp.store.database import reread, writing
from quizdsp.store.models.lti import LtiPlatform

KEYS_FRESH = timedelta(hours=1)
# While the key set cannot be fetched, the last copy serves for this long.
KEYS_USABLE = timedelta(days=1)
# One fetch at a time on all servers, so that forged launches cannot flood the platform or tie up the site.
FETCH_INTERVAL = timedelta(seconds=10)
_FETCH_SECONDS = 5.0
_POLL_SECONDS = 0.1
_CLOCK_SKEW_SECONDS = 60
_MAX_KEYS = 50

_log = logging.getLogger(__name__)


def verified_claims(session: Session, platform: LtiPlatform, token: str) -> dict[str, Any]:
    claims = _decode(platform, token) if _has_keys(platform, KEYS_FRESH) else None
    if claims is None:
        fetched = _fetch_keys(session, platform)
        claims = _decode(platform, token) if _has_keys(platform, KEYS_USABLE) else None
        if claims is None and not fetched:
            claims = _await_keys(session, platform, token)
    if claims is None and not _has_keys(platform, KEYS_USABLE):
        raise LaunchError("The LMS's public keys could not be fetched. The server's log has the cause.")
    if claims is None:
        raise LaunchError("The launch is not signed with any of the LMS's keys.")
    if claims.get("azp", platform.client_id) != platform.client_id:
        raise LaunchError("The launch is meant for another tool.")
    return claims


def _has_keys(platform: LtiPlatform, younger_than: timedelta) -> bool:
    return platform.keys_fetched_at is not None and clock.now() - platform.keys_fetched_at < younger_than


def _decode(platform: LtiPlatform, token: str) -> dict[str, Any] | None:
    """None if no key in hand made the signature."""
    import jwt

    try:
        kid = jwt.get_unverified_header(token).get("kid")
        for key in platform.key_set.get("keys", []):
            if kid in (None, key["kid"]) and (claims := _decode_with(key, platform, token)) is not None:
                return claims
    except jwt.ExpiredSignatureError:
        raise LaunchError("The launch has expired.") from None
    except jwt.ImmatureSignatureError:
        raise LaunchError("The launch is dated in the future. One of the servers' clocks is wrong.") from None
    except (jwt.InvalidAudienceError, jwt.InvalidIssuerError):
        raise LaunchError("The launch is meant for another tool, or comes from another LMS.") from None
    except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError):
        raise LaunchError("The launch is not a complete token signed with RS256.") from None
    return None


def _decode_with(key: dict[str, Any], platform: LtiPlatform, token: str) -> dict[str, Any] | None:
    import jwt

    try:
        claims = jwt.decode(
            token,
            jwt.PyJWK(key, "RS256").key,
            algorithms=["RS256"],
            audience=platform.client_id,
            issuer=platform.issuer,
            leeway=_CLOCK_SKEW_SECONDS,
            options={"require": ["exp", "iat", "nonce"], "verify_sub": False},
        )
    except (jwt.InvalidSignatureError, jwt.InvalidKeyError, jwt.PyJWKError):
        return None
    if claims["aud"] not in (platform.client_id, [platform.client_id]) and "azp" not in claims:
        raise jwt.InvalidAudienceError
    return claims


def _fetch_keys(session: Session, platform: LtiPlatform) -> bool:
    """False if another request has just done so, or is still at it."""
    now = clock.now()
    rested = LtiPlatform.keys_asked_at.is_(None) | (LtiPlatform.keys_asked_at <= now - FETCH_INTERVAL)
    row = update(LtiPlatform).filter_by(id=platform.id, keys_url=platform.keys_url)
    with writing(session):
        ours = session.connection().scalar(
            row.where(rested).values(keys_asked_at=now).returning(LtiPlatform.id)
        )
    if ours:
        try:
            reply = transport.call(platform.keys_url, {"Accept": "application/json"}, seconds=_FETCH_SECONDS)
            key_set = {"keys": _public_keys(reply.json())}
            with writing(session):
                session.connection().execute(row.values(key_set=key_set, keys_fetched_at=now))
        except PlatformError as error:
            _log.warning("Could not fetch the keys of %s: %s", platform.name, error)
    reread(session, platform)
    return bool(ours)


def _await_keys(session: Session, platform: LtiPlatform, token: str) -> dict[str, Any] | None:
    """A class that launches together shares the first launch's fetch."""
    asked_at = platform.keys_asked_at or clock.now()
    deadline = time.monotonic() + _FETCH_SECONDS - (clock.now() - asked_at).total_seconds()
    while platform.keys_fetched_at != asked_at and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
        reread(session, platform)
    return _decode(platform, token) if _has_keys(platform, KEYS_USABLE) else None


def _public_keys(key_set: Any) -> list[dict[str, Any]]:
    listed = key_set.get("keys") if isinstance(key_set, dict) else None
    if not isinstance(listed, list):
        raise PlatformError("The reply is not a key set.")
    return [
        {"kty": "RSA", "kid": key.get("kid"), "n": key["n"], "e": key["e"]}
        for key in listed[:_MAX_KEYS]
        if isinstance(key, dict) and key.get("use", "sig") == "sig"
        if isinstance(key.get("n"), str) and isinstance(key.get("e"), str)
    ]
