"""Which account someone who has passed campus sign-in logs in to.

Once connected, they are known by the provider's subject alone. Before that, a verified address opens only an
account that nobody has used yet. Any other must be connected by whoever is logged in to it.
"""

from typing import NamedTuple

from sqlalchemy import delete, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, links
from quizdsp.store.database import insert_for, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.entry import CampusIdentity
from quizdsp.store.models.lti import LtiIdentity

_UNUSED = accounts.INVITED & ~exists().where(LtiIdentity.user_id == User.id)


class Person(NamedTuple):
    """What the provider says. `address` is None unless it has verified one."""

    issuer: str
    subject: str
    name: str
    address: str | None


class AccountInUseError(RefusedError):
    """The address is that of an account which someone already has a way into."""

    def __init__(self, address: str) -> None:
        super().__init__(
            f"An account for {address} is already in use. Log in to it as you did before, "
            "then connect campus sign-in on your account's page."
        )


def log_in(session: Session, person: Person, network_address: str, join_code: str = "") -> User:
    """Their account, which is made, if need be, on the terms of signing up."""
    if known := _account_of(session, person):
        return known
    address = _verified_address(person)
    with writing(session):
        user = _place_kept_for(session, address)
        if user is None:
            name = person.name.strip()[: validation.MAX_LINE_LENGTH] or address
            course = accounts.admission(session, join_code)
            user = accounts.register(session, course, network_address, login=address, name=name)
        connect(session, person, user)
        links.void(session, user)
    return user


def connect(session: Session, person: Person, user: User) -> None:
    """For a caller who has proof that both are one person."""
    identity = insert_for(session, CampusIdentity).values(
        issuer=person.issuer, subject=person.subject, user_id=user.id, address=_verified_address(person)
    )
    with writing(session):
        session.execute(identity.on_conflict_do_nothing())
        if (owner := _account_of(session, person)) is None:
            raise RefusedError("This account is connected to someone else's campus sign-in.")
        if owner != user:
            raise RefusedError(
                "That campus sign-in has another account here. Your instructor can merge the two."
            )


def address_of(session: Session, user: User, issuer: str) -> str | None:
    """The address with which the account was connected to this provider, if it is."""
    return session.scalar(select(CampusIdentity.address).filter_by(user_id=user.id, issuer=issuer))


def disconnect(session: Session, user: User) -> None:
    """It also ends the person's sessions."""
    with writing(session):
        session.execute(delete(CampusIdentity).filter_by(user_id=user.id))
        accounts.end_sessions(session, user)


def _account_of(session: Session, person: Person) -> User | None:
    return session.scalar(
        select(User).join(CampusIdentity).filter_by(issuer=person.issuer, subject=person.subject)
    )


def _verified_address(person: Person) -> str:
    if not person.address:
        raise RefusedError(
            "Campus sign-in gave no verified email address for you, so it cannot be used here."
        )
    # Not `normalise_login`: it would turn a lookalike that someone has verified into another's address.
    address = person.address.lower() if person.address.isascii() else person.address
    if address != accounts.normalise_login(address) or "@" not in address:
        raise RefusedError("Campus sign-in gave an email address that cannot be used here.")
    return address


def _place_kept_for(session: Session, address: str) -> User | None:
    """None if no account has the address. A roster's word for it counts as far as its instructor's would."""
    rostered = select(Membership.user_id).where(func.lower(links.ROSTER_ADDRESS) == address)
    own = accounts.find(session, address)
    same = (func.lower(User.email) == address) | User.id.in_(rostered)
    found = [own] if own else session.scalars(select(User).where(same)).all()
    if not found:
        return None
    if len(found) > 1:
        raise RefusedError(f"Several accounts have the address {address}. Ask your instructor to merge them.")
    (user,) = found
    lock(session, user)
    if not session.scalar(select(User.id).where(User.id == user.id, _UNUSED)):
        raise AccountInUseError(address)
    if (mailbox := links.mailbox_of(session, user)) is None or mailbox.address.lower() != address:
        raise RefusedError(f"Ask a site administrator for a link to the account that is kept for {address}.")
    return user
