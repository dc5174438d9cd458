"""LTI dynamic registration: an LMS that is given a one-time link exchanges its settings with this site.

The link names the LMS's addresses, so whoever holds it cannot make this server call, or trust, another place.
"""

import json
import re
import secrets
from collections.abc import Mapping
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import passwords
from quizdsp.exchange.lti import extra, messages, platforms, transport
from quizdsp.exchange.lti.messages import text
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.lti import LtiInvitation, LtiPlatform

INVITATION_LIFETIME = timedelta(days=7)

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
# Hosted Canvas and Blackboard register tools centrally, not at an institution's address.
_CENTRAL = (
    "https://canvas.instructure.com",
    "https://sso.canvaslms.com",
    "https://developer.blackboard.com",
    "https://developer.anthology.com",
)
# Any Blackboard site can deploy a tool whose client ID it knows.
_OPEN_ISSUER = "https://blackboard.com"
_ENDPOINTS = {"auth_url": "authorization_endpoint", "token_url": "token_endpoint", "keys_url": "jwks_uri"}
_SPENT = "This registration link has been used, or has expired. A site administrator can make another."


def invite(session: Session, name: str, addresses: str) -> str:
    """The link's token."""
    token = secrets.token_urlsafe(32)
    invitation = LtiInvitation(
        token_hash=passwords.token_hash(token),
        name=validation.line(name, "name", "The name"),
        addresses=platforms.addresses_in(addresses),
        expires_at=clock.now() + INVITATION_LIFETIME,
    )
    with writing(session):
        session.execute(delete(LtiInvitation).where(LtiInvitation.expires_at <= clock.now()))
        session.add(invitation)
    return token


def invitation_of(session: Session, token: str) -> LtiInvitation:
    named = select(LtiInvitation).filter_by(token_hash=passwords.token_hash(token))
    invitation = session.scalar(named.where(LtiInvitation.expires_at > clock.now()))
    if invitation is None:
        raise NotFoundError(_SPENT)
    return invitation


def register(
    session: Session, invitation: LtiInvitation, configuration_url: str, token: str, urls: Mapping[str, str]
) -> LtiPlatform:
    """`token` is the LMS's, and `urls` are this site's login, launch and keys. A failure spends nothing."""
    extra.require()
    offered = _ask(invitation, configuration_url, token)
    settings = _settings(offered)
    granted = _ask(invitation, text(offered, "registration_endpoint"), token, _description(offered, urls))
    tool = granted.get(_TOOL)
    deployment = text(tool, "deployment_id") if isinstance(tool, dict) else ""
    settings |= {
        "name": invitation.name,
        "addresses": " ".join(invitation.addresses),
        "client_id": text(granted, "client_id"),
        "deployment_ids": deployment,
    }
    if deployment or settings["issuer"] != _OPEN_ISSUER:
        settings["enabled"] = "on"
    spend = delete(LtiInvitation).filter_by(token_hash=invitation.token_hash).returning(LtiInvitation.name)
    with writing(session):
        if session.scalar(spend) is None:
            raise NotFoundError(_SPENT)
        return platforms.save(session, None, settings)


def _ask(
    invitation: LtiInvitation, url: str, token: str, body: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    origin = transport.origin_of(url)
    if origin not in (*invitation.addresses, *_CENTRAL):
        raise RefusedError(
            f"The LMS named {origin or 'an address that is not HTTPS'}, but this link is for "
            f"{', '.join(invitation.addresses)}. A site administrator can make one for other addresses."
        )
    if not re.fullmatch("[!-~]*", token):
        raise RefusedError("The LMS's registration token is malformed.")
    headers = {"Accept": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
    if body:
        headers["Content-Type"] = "application/json"
    answer = transport.call(url, headers, json.dumps(body).encode() if body else None).json()
    return answer if isinstance(answer, dict) else {}


def _settings(offered: Mapping[str, Any]) -> dict[str, str]:
    """Checked before the LMS is told anything, or it would keep a tool that this site does not know."""
    for name in ("issuer", "registration_endpoint", *_ENDPOINTS.values()):
        if not transport.origin_of(text(offered, name)):
            raise RefusedError(f"The LMS's OpenID configuration has no HTTPS address as its “{name}”.")
    # Brightspace names its token audience here. Canvas puts a bare host name, and takes its token URL.
    audience = text(offered, "authorization_server")
    return {
        "issuer": text(offered, "issuer"),
        "audience": audience if transport.origin_of(audience) else "",
        **{field: text(offered, name) for field, name in _ENDPOINTS.items()},
    }


def _description(offered: Mapping[str, Any], urls: Mapping[str, str]) -> dict[str, Any]:
    launch = {"target_link_uri": urls["launch"], "label": "quizdsp"}
    choosing: dict[str, Any] = {"type": "LtiDeepLinkingRequest", **launch}
    platform = offered.get("https://purl.imsglobal.org/spec/lti-platform-configuration")
    if isinstance(platform, dict) and text(platform, "product_family_code") == "canvas":
        choosing["placements"] = ["assignment_selection", "link_selection"]
    return {
        "application_type": "web",
        "client_name": "quizdsp",
        "grant_types": ["client_credentials", "implicit"],
        "response_types": ["id_token"],
        "token_endpoint_auth_method": "private_key_jwt",
        "initiate_login_uri": urls["login"],
        "redirect_uris": [urls["launch"]],
        "jwks_uri": urls["keys"],
        "scope": " ".join(messages.SCOPES),
        _TOOL: {
            "domain": urlsplit(urls["launch"]).netloc,
            "target_link_uri": urls["launch"],
            "description": messages.DESCRIPTION,
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "messages": [choosing],
            "https://canvas.instructure.com/lti/privacy_level": "public",
        },
    }
