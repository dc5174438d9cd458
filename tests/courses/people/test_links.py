from contextlib import suppress

import pytest
from sqlalchemy import select

from quizdsp.courses.errors import ForbiddenError, NotFoundError, RefusedError
from quizdsp.courses.people import access, accounts, links, membership
from quizdsp.store.models.accounts import AccountLink
from tests.courses.classroom import race
from tests.fixtures.database import PASSWORD


def link_for(room, user):
    member = access.member_of(room.session, room.course.id, user.id)
    return links.issue_for_member(room.session, room.instructor, member)


def test_racing_setup_links_make_one_administrator(database, session):
    def set_up(token, login):
        def run(own):
            with suppress(NotFoundError):
                return links.create_first_admin(
                    own, token, login=login, name="Admin", password=PASSWORD
                ).is_admin
            return False

        return run

    runners = [set_up(links.setup_token(session), f"admin{number}") for number in range(3)]
    assert sorted(race(database, *runners)) == [False, False, True]
    assert links.setup_token(session) is None


def test_the_two_kinds_of_link_are_not_interchangeable(session, build):
    with pytest.raises(NotFoundError):
        links.check_setup(session, links.issue(session, build.user()))
    with pytest.raises(NotFoundError):
        links.holder(session, links.setup_token(session))


def test_a_reset_link_works_once_and_survives_a_refused_password(room, session):
    token = link_for(room, room.student)
    assert token not in session.scalar(select(AccountLink.token_hash))
    with pytest.raises(RefusedError):
        links.redeem(session, token, "short")
    links.redeem(session, token, "a new password")
    assert accounts.log_in(session, room.student.login, "a new password", "address") is room.student
    with pytest.raises(NotFoundError):
        links.redeem(session, token, "another password")


def test_a_link_expires_and_is_replaced_by_the_next(room, session, clock):
    first, second = link_for(room, room.student), link_for(room, room.student)
    assert links.holder(session, second) is room.student
    with pytest.raises(NotFoundError):
        links.holder(session, first)
    clock.advance(days=2)
    with pytest.raises(NotFoundError):
        links.holder(session, second)


def test_listing_a_stranger_does_not_let_an_instructor_take_their_account(room, session, build):
    stranger = build.user()
    membership.invite(session, room.course, login=stranger.login, name="Someone")
    with pytest.raises(ForbiddenError):
        link_for(room, stranger)
    room.start(room.quiz(), stranger)
    assert links.holder(session, link_for(room, stranger)) is stranger


@pytest.mark.parametrize("power", ["is_admin", "can_teach", "assists elsewhere"])
def test_an_instructors_link_never_opens_an_account_with_powers(room, session, build, power):
    token = link_for(room, room.student)
    if power == "assists elsewhere":
        membership.enrol(session, build.course(), room.student, "assistant")
    else:
        setattr(room.student, power, True)
        build.add(room.student)
    with pytest.raises(NotFoundError):
        links.redeem(session, token, "a new password")
    with pytest.raises(ForbiddenError):
        link_for(room, room.student)


def test_invitations_go_to_those_with_no_password(room, session):
    invited = membership.invite(session, room.course, login="s007", name="Student 07", student_number="007")
    ((member, token),) = membership.invitations(session, room.instructor, room.course)
    assert member is invited
    assert links.redeem(session, token, PASSWORD).login == "s007"
    assert membership.invitations(session, room.instructor, room.course) == []
