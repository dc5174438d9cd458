"""Registering an LMS."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.exchange.lti.transport import origin_of
from quizdsp.store.database import writing
from quizdsp.store.models.lti import LtiPlatform

_URL_FIELDS = ("auth_url", "token_url", "keys_url")
_MAX_ADDRESSES = 20


def registered(session: Session) -> Sequence[LtiPlatform]:
    return session.scalars(select(LtiPlatform).order_by(LtiPlatform.name, LtiPlatform.id)).all()


def load(session: Session, platform_id: int) -> LtiPlatform:
    platform = session.get(LtiPlatform, platform_id, populate_existing=True)
    if platform is None:
        raise NotFoundError("There is no such LMS.")
    return platform


def save(session: Session, platform: LtiPlatform | None, typed: Mapping[str, str]) -> LtiPlatform:
    """Register a platform, or change one, from the fields of its form."""
    columns, platform = _validated(typed), platform or LtiPlatform()
    try:
        with writing(session):
            if columns["keys_url"] != platform.keys_url:
                columns |= {"key_set": {}, "keys_asked_at": None, "keys_fetched_at": None}
            for name, value in columns.items():
                setattr(platform, name, value)
            session.add(platform)
    except IntegrityError:
        raise RefusedError(
            "An LMS with that issuer and client ID is registered already.", "client_id"
        ) from None
    return platform


def remove(session: Session, platform: LtiPlatform) -> None:
    """Its courses, accounts and marks stay, without their ties to it."""
    with writing(session):
        session.execute(delete(LtiPlatform).filter_by(id=platform.id))


def for_login(session: Session, issuer: str, client_id: str) -> LtiPlatform:
    """A login request may leave out the client id, which will do if the issuer has only one."""
    query = select(LtiPlatform).filter_by(issuer=issuer, enabled=True)
    found = session.scalars(query.filter_by(client_id=client_id) if client_id else query).all()
    if len(found) > 1:
        raise LaunchError("The LMS did not send its client ID, and it is registered here more than once.")
    if not found:
        raise LaunchError(
            "This LMS is not registered here, or is switched off. Tell a site administrator its issuer, "
            f"“{issuer[:200]}”, and its client ID, “{client_id[:200]}”."
        )
    return found[0]


def origins(platform: LtiPlatform) -> list[str]:
    """The only places that may frame the tool, be sent a token, or be given a chosen link."""
    endpoints = (origin_of(platform.auth_url), origin_of(platform.token_url))
    return list(dict.fromkeys(filter(None, [*platform.addresses, *endpoints])))


def objection_to(platform: LtiPlatform, url: str) -> str | None:
    """Why nothing may be sent to this URL, if that is so."""
    origin = origin_of(url)
    if origin is None:
        return "The LMS named an address that is not HTTPS."
    if origin not in origins(platform):
        return f"{origin} is not among the addresses of {platform.name}. A site administrator can add it."
    return None


def addresses_in(typed: str) -> list[str]:
    addresses = typed.replace(",", " ").split()
    validation.within(len(addresses), 1, _MAX_ADDRESSES, "addresses", "The number of addresses")
    return list(dict.fromkeys(_require_origin(address, "addresses") for address in addresses))


def _validated(typed: Mapping[str, str]) -> dict[str, Any]:
    labels = {"name": "The name", "issuer": "The issuer", "client_id": "The client ID"}
    columns: dict[str, Any] = {
        field: validation.line(typed.get(field, ""), field, label) for field, label in labels.items()
    }
    for field in _URL_FIELDS:
        columns[field] = typed.get(field, "").strip()
        _require_origin(columns[field], field)
    deployments = validation.paragraph(typed.get("deployment_ids", ""), "deployment_ids", "The list")
    return columns | {
        "addresses": addresses_in(typed.get("addresses", "")),
        "deployment_ids": deployments.replace(",", " ").split(),
        "audience": validation.line(typed.get("audience", ""), "audience", "The audience", required=False),
        "enabled": "enabled" in typed,
    }


def _require_origin(url: str, field: str) -> str:
    origin = origin_of(url)
    if origin is None:
        raise RefusedError("Give a whole address that begins with https://.", field)
    return origin
