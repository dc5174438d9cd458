"""Settings for the whole site."""

from dataclasses import asdict, dataclass, replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import Setting

_NAME = "site"
_STORED = select(Setting.value).where(Setting.name == _NAME)


@dataclass(frozen=True)
class SiteSettings:
    name: str = "quizdsp"
    guest_practice: bool = True
    open_sign_up: bool = True
    # See `sitting.storage`.
    account_megabytes: int = 200


def load(session: Session) -> SiteSettings:
    return SiteSettings(**(session.scalar(_STORED) or {}))


def save(session: Session, settings: SiteSettings) -> None:
    validation.within(settings.account_megabytes, 1, 100_000, "account_megabytes", "An account's room")
    value = asdict(replace(settings, name=validation.line(settings.name, "name", "The site's name")))
    statement = insert_for(session, Setting).values(name=_NAME, value=value)
    with writing(session):
        session.execute(statement.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
