"""Settings for the whole site."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import Setting

_NAME = "site"
_STORED = select(Setting.value).where(Setting.name == bindparam("name"))


@dataclass(frozen=True)
class SiteSettings:
    name: str = "quizdsp"
    guest_practice: bool = True
    open_sign_up: bool = True
    # See `sitting.storage`.
    account_megabytes: int = 200


def load(session: Session) -> SiteSettings:
    return SiteSettings(**stored(session, _NAME))


def save(session: Session, settings: SiteSettings) -> None:
    validation.within(settings.account_megabytes, 1, 100_000, "account_megabytes", "The room in MB")
    checked = replace(settings, name=validation.line(settings.name, "name", "The site's name"))
    store(session, _NAME, asdict(checked))


def stored(session: Session, name: str) -> dict[str, Any]:
    """Any group of site-wide values. Empty if none was stored."""
    return session.scalar(_STORED, {"name": name}) or {}


def store(session: Session, name: str, value: dict[str, Any]) -> None:
    statement = insert_for(session, Setting).values(name=name, value=value)
    with writing(session):
        session.execute(statement.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
