"""Calling a platform's services with an access token."""

import json
import re
import secrets
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode, urljoin, urlsplit, urlunsplit

from sqlalchemy.orm import Session

from quizdsp.exchange.lti import platforms, tool_keys, transport
from quizdsp.exchange.lti.errors import PlatformError
from quizdsp.store import clock
from quizdsp.store.models.lti import LtiPlatform

MAX_PAGES = 1_000

_LONGEST_TOKEN_SECONDS = 3600
_TOKEN_MARGIN_SECONDS = 60
_TOKEN = re.compile("[!-~]{1,16000}")
# Older releases of Moodle put curly quotes around the relation.
_NEXT = re.compile(r"<([^<>]*)>[^<]*?;\s*rel\s*=\W*(?:[a-z]+ +)*next\b", re.ASCII | re.I)

# By platform, token URL, client id and scope.
_tokens: dict[tuple[int, str, str, str], tuple[str, datetime]] = {}


def get_page(
    session: Session, platform: LtiPlatform, scope: str, url: str, media_type: str
) -> tuple[Any, str | None]:
    """A page of a list, and the address of the next."""
    reply = _call(session, platform, scope, url, {"Accept": media_type}, None)
    following = _NEXT.search(", ".join(reply.headers.get_all("Link", [])))
    try:
        return reply.json(), urljoin(url, following[1].replace("&amp;", "&")) if following else None
    except ValueError:
        raise PlatformError("The LMS named a next page that is not an address.") from None


def pages(
    session: Session, platform: LtiPlatform, scope: str, url: str | None, media_type: str
) -> Iterator[tuple[Any, str | None]]:
    """`get_page`, to the end of the list."""
    read: set[str] = set()
    while url:
        if url in read or len(read) >= MAX_PAGES:
            raise PlatformError("The LMS's list does not end.")
        read.add(url)
        page, url = get_page(session, platform, scope, url, media_type)
        yield page, url


def entries(listed: Any) -> Sequence[Any]:
    if not isinstance(listed, list):
        raise PlatformError("The LMS answered with something other than the list that it was asked for.")
    return listed


def under_column(column_url: str, name: str) -> str:
    """Moodle's line items have a query string, which stays at the end."""
    parts = urlsplit(column_url)
    return urlunsplit(parts._replace(path=f"{parts.path.rstrip('/')}/{name}"))


def post(
    session: Session, platform: LtiPlatform, scope: str, url: str, media_type: str, body: Mapping[str, Any]
) -> None:
    _call(session, platform, scope, url, {"Content-Type": media_type}, json.dumps(body).encode())


def _call(
    session: Session, platform: LtiPlatform, scope: str, url: str, headers: dict[str, str], body: bytes | None
) -> transport.Reply:
    if objection := platforms.objection_to(platform, url):
        raise PlatformError(objection, outage=False)
    key = (platform.id, platform.token_url, platform.client_id, scope)
    token, good_until = _tokens.get(key, ("", clock.now()))
    if good_until > clock.now():
        try:
            return transport.call(url, headers | {"Authorization": f"Bearer {token}"}, body)
        except PlatformError as error:
            if error.status != 401:  # The platform may have withdrawn the token early.
                raise
    token, _ = _tokens[key] = _new_token(session, platform, scope)
    return transport.call(url, headers | {"Authorization": f"Bearer {token}"}, body)


def _new_token(session: Session, platform: LtiPlatform, scope: str) -> tuple[str, datetime]:
    assertion = {
        "iss": platform.client_id,
        "sub": platform.client_id,
        "aud": platform.audience or platform.token_url,
        "jti": secrets.token_hex(16),
    }
    form = {
        "grant_type": "client_credentials",
        "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
        "client_assertion": tool_keys.sign(session, assertion),
        "scope": scope,
    }
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/json"}
    try:
        grant = transport.call(platform.token_url, headers, urlencode(form).encode()).json()
    except PlatformError as error:
        raise PlatformError(f"No access token: {error}", retry_after=error.retry_after) from None
    token = grant.get("access_token") if isinstance(grant, dict) else None
    if not (isinstance(token, str) and _TOKEN.fullmatch(token)):
        raise PlatformError("No access token: the reply holds none.")
    stated = grant.get("expires_in")
    seconds = (
        stated if isinstance(stated, int) and 0 <= stated < _LONGEST_TOKEN_SECONDS else _LONGEST_TOKEN_SECONDS
    )
    return token, clock.now() + timedelta(seconds=seconds - _TOKEN_MARGIN_SECONDS)
