"""Campus sign-in by OpenID Connect: the site's provider, and the authorisation code flow with PKCE.

Authlib is optional, so it is imported only where it is used.
"""

import json
import secrets
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib.util import find_spec
from typing import Any, NamedTuple
from urllib.parse import quote_plus

from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.entry.campus import Person
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import site
from quizdsp.exchange.lti import transport
from quizdsp.exchange.lti.errors import PlatformError

_NAME = "openid"
_DISCOVERY_PATH = "/.well-known/openid-configuration"
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
# Only those with a public key, which leaves out "none" and whatever the client's own secret could sign.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_CALL_SECONDS = 5.0
_CLOCK_SKEW_SECONDS = 60


@dataclass(frozen=True)
class Provider:
    """`discovered` is what the provider published when it was saved: its endpoints, and how to call them."""

    name: str = ""
    issuer: str = ""
    client_id: str = ""
    secret: str = field(default="", repr=False)
    discovered: Mapping[str, Any] = field(default_factory=dict)


class Handshake(NamedTuple):
    """What a browser keeps while it is at the provider, and which ties the reply to that browser."""

    state: str
    nonce: str
    verifier: str


def is_installed() -> bool:
    return bool(find_spec("authlib") and find_spec("joserfc"))


def load(session: Session) -> Provider | None:
    stored = site.stored(session, _NAME)
    return Provider(**stored) if stored else None


def in_use(session: Session) -> Provider | None:
    provider = load(session)
    return provider if provider and is_installed() else None


def discover(issuer: str) -> dict[str, Any]:
    """Asks the provider, so call it before taking any lock."""
    issuer = issuer.strip().removesuffix(_DISCOVERY_PATH)
    if transport.origin_of(issuer) is None:
        raise RefusedError("Give a whole address that begins with https://.", "issuer")
    try:
        published = _call(issuer.rstrip("/") + _DISCOVERY_PATH)
    except RefusedError as error:
        raise RefusedError(str(error), "issuer") from None
    if _text(published, "issuer").rstrip("/") != issuer.rstrip("/"):
        raise RefusedError(
            f"The provider says that its issuer is “{_text(published, 'issuer')[:200]}”.", "issuer"
        )
    names = [*_ENDPOINTS, *published.keys() & {"userinfo_endpoint"}]
    for name in names:
        if transport.origin_of(_text(published, name)) is None:
            raise RefusedError(f"The provider publishes no {name} that begins with https://.", "issuer")
    methods = str(published.get("token_endpoint_auth_methods_supported", ""))
    in_body = "client_secret_post" in methods and "client_secret_basic" not in methods
    return {name: published[name] for name in ("issuer", *names)} | {"secret_in_body": in_body}


def save(session: Session, name: str, client_id: str, secret: str, discovered: Mapping[str, Any]) -> None:
    """An empty secret keeps the stored one, but only for the issuer and client that it was given for."""
    provider = Provider(
        validation.line(name, "name", "The name"),
        discovered["issuer"],
        validation.line(client_id, "client_id", "The client ID"),
        secret.strip(),
        discovered,
    )
    if not provider.secret:
        old = load(session) or Provider()
        if (old.issuer, old.client_id) != (provider.issuer, provider.client_id):
            raise RefusedError("Type the secret for this issuer and client.", "password")
        provider = replace(provider, secret=old.secret)
    site.store(session, _NAME, asdict(provider))


def switch_off(session: Session) -> None:
    """Accounts stay connected, in case the same issuer is set up again."""
    site.store(session, _NAME, {})


def begin(provider: Provider, redirect_uri: str) -> tuple[str, Handshake]:
    """Where to send the browser, and what it is to keep."""
    from authlib.oauth2.rfc6749.parameters import prepare_grant_uri
    from authlib.oauth2.rfc7636 import create_s256_code_challenge

    handshake = Handshake(secrets.token_urlsafe(24), secrets.token_urlsafe(24), secrets.token_urlsafe(48))
    url: str = prepare_grant_uri(
        provider.discovered["authorization_endpoint"],
        provider.client_id,
        "code",
        redirect_uri,
        "openid email profile",
        handshake.state,
        nonce=handshake.nonce,
        code_challenge=create_s256_code_challenge(handshake.verifier),
        code_challenge_method="S256",
    )
    return url, handshake


def finish(provider: Provider, redirect_uri: str, handshake: Handshake, reply: Mapping[str, str]) -> Person:
    """Who signed in. `reply` is the query that came back bearing the handshake's state."""
    if reply.get("iss", provider.issuer) != provider.issuer:
        raise RefusedError(f"The reply did not come from {provider.name}.")
    if not reply.get("code"):
        raise RefusedError(
            f"{provider.name} did not sign you in ({reply.get('error', 'no reason given')[:60]})."
        )
    tokens = _tokens(provider, redirect_uri, handshake, reply["code"])
    claims = _verified_claims(provider, handshake, tokens)
    name, address = _name_in(claims), _address_in(claims)
    # Many providers keep these out of the ID token.
    if not (name and address) and "userinfo_endpoint" in provider.discovered:
        bearer = {"Authorization": f"Bearer {_text(tokens, 'access_token')}"}
        more = _call(provider.discovered["userinfo_endpoint"], bearer)
        if more.get("sub") != claims["sub"]:
            raise RefusedError(f"{provider.name} described someone other than who signed in.")
        name, address = name or _name_in(more), address or _address_in(more)
    return Person(provider.issuer, str(claims["sub"]), name, address)


def _name_in(claims: Mapping[str, Any]) -> str:
    return _text(claims, "name") or f"{_text(claims, 'given_name')} {_text(claims, 'family_name')}".strip()


def _address_in(claims: Mapping[str, Any]) -> str | None:
    """Some providers send the flag as text."""
    return _text(claims, "email") if claims.get("email_verified") in (True, "true") else None


def _tokens(provider: Provider, redirect_uri: str, handshake: Handshake, code: str) -> dict[str, Any]:
    from authlib.oauth2.rfc6749.parameters import prepare_token_request

    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    sent = {"code": code, "code_verifier": handshake.verifier}
    if provider.discovered["secret_in_body"]:
        sent |= {"client_id": provider.client_id, "client_secret": provider.secret}
    else:
        # Form-encoded first (RFC 6749, 2.3.1), which Authlib's own header is not.
        pair = f"{quote_plus(provider.client_id)}:{quote_plus(provider.secret)}"
        headers["Authorization"] = f"Basic {b64encode(pair.encode()).decode()}"
    body = prepare_token_request("authorization_code", redirect_uri=redirect_uri, **sent)
    return _call(provider.discovered["token_endpoint"], headers, body.encode())


def _verified_claims(provider: Provider, handshake: Handshake, tokens: Mapping[str, Any]) -> dict[str, Any]:
    from authlib.oidc.core import CodeIDToken
    from joserfc import jwt
    from joserfc.errors import JoseError
    from joserfc.jwk import KeySet
    from joserfc.jws import JWSRegistry

    # Fetched each time, so that the provider may change its keys when it likes.
    published: Any = _call(provider.discovered["jwks_uri"])
    expected = {
        "iss": {"value": provider.issuer},
        "aud": {"value": provider.client_id},
        "sub": {"essential": True},
    }
    ours = {
        "nonce": handshake.nonce,
        "client_id": provider.client_id,
        "access_token": _text(tokens, "access_token"),
    }
    try:
        registry = JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
        token = jwt.decode(_text(tokens, "id_token"), KeySet.import_key_set(published), registry=registry)
        CodeIDToken(token.claims, token.header, expected, ours).validate(leeway=_CLOCK_SKEW_SECONDS)
    except (JoseError, ValueError, KeyError, TypeError) as error:
        raise RefusedError(f"The ID token from {provider.name} is not valid: {error}") from None
    return token.claims


def _call(url: str, headers: Mapping[str, str] | None = None, body: bytes | None = None) -> dict[str, Any]:
    try:
        reply = transport.call(url, {"Accept": "application/json", **(headers or {})}, body, _CALL_SECONDS)
        found = json.loads(reply.body)
    except PlatformError as error:
        # The provider's own words could repeat the secret that it was sent.
        cause = f"{transport.origin_of(url)} answered {error.status}." if error.status else str(error)
        hint = " The client ID or secret may be wrong." if body and error.status == 401 else ""
        raise RefusedError(cause + hint) from None
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise RefusedError(f"{transport.origin_of(url)} did not answer as an OpenID Connect provider does.")
    return found


def _text(values: Mapping[str, Any], name: str) -> str:
    value = values.get(name)
    return value if isinstance(value, str) else ""
