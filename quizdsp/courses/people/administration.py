"""What a site administrator does to accounts."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from quizdsp.courses import paging
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course


def people(session: Session, search: str = "", page: int = 1) -> paging.Page[User]:
    found = select(User).where(~User.is_guest, paging.matching(search, User.name, User.login, User.email))
    ordered = found.order_by(User.is_admin.desc(), User.can_teach.desc(), User.name, User.id)
    return paging.page_of(session, ordered, page)


def account_named(session: Session, name: str) -> User | None:
    """By its login or, since an account from an LMS has none, by its email address."""
    if user := accounts.find(session, name):
        return user
    same = User.login.is_(None) & (func.lower(User.email) == accounts.normalise_login(name))
    found = session.scalars(select(User).where(same).limit(2)).all()
    if len(found) > 1:
        raise RefusedError("Several accounts have that email address. Choose one under Admin, People.")
    return found[0] if found else None


def all_courses(session: Session, page: int = 1) -> paging.Page[Course]:
    return paging.page_of(session, select(Course).filter_by(discard_at=None).order_by(Course.id.desc()), page)


def add_teacher(session: Session, *, login: str, name: str) -> User:
    """A new account that may create courses. It has no password until its link is used."""
    user = accounts.create(session, login=login, name=name, can_teach=True)
    if not user:
        raise RefusedError(
            "That login already has an account. Find it in the list and change its rights.", "login"
        )
    return user


def set_rights(session: Session, user: User, *, is_admin: bool, can_teach: bool) -> None:
    if user.is_guest:
        raise RefusedError("A guest cannot be given rights.")
    with writing(session):
        if not is_admin:
            require_another_admin(session, user)
        lock(session, user)
        user.is_admin, user.can_teach = is_admin, can_teach or is_admin


def require_another_admin(session: Session, user: User) -> None:
    """Inside a `writing` block, which then holds the administrators' rows."""
    admins = session.scalars(select(User.id).where(User.is_admin).order_by(User.id).with_for_update()).all()
    if admins == [user.id]:
        raise RefusedError("The site needs an administrator. Make someone else one first.")
