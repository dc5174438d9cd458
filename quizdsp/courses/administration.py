"""What a site administrator does to accounts."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import accounts, paging
from quizdsp.courses.errors import RefusedError
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course


def people(session: Session, search: str = "", page: int = 1) -> paging.Page[User]:
    found = select(User).where(~User.is_guest, paging.matching(search, User.name, User.login))
    ordered = found.order_by(User.is_admin.desc(), User.can_teach.desc(), User.name, User.id)
    return paging.page_of(session, ordered, page)


def all_courses(session: Session, page: int = 1) -> paging.Page[Course]:
    return paging.page_of(session, select(Course).order_by(Course.id.desc()), page)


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
        admins = session.scalars(
            select(User.id).where(User.is_admin).order_by(User.id).with_for_update()
        ).all()
        if not is_admin and admins == [user.id]:
            raise RefusedError("The site needs an administrator. Make someone else one first.")
        lock(session, user)
        user.is_admin, user.can_teach = is_admin, can_teach or is_admin
