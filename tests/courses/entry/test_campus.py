import pytest

from quizdsp.courses.entry import campus
from quizdsp.courses.errors import ForbiddenError, NotFoundError, RefusedError
from quizdsp.courses.people import administration, links, membership
from tests.courses.classroom import race
from tests.fixtures.database import PASSWORD


def person(address, subject="1"):
    return campus.Person("https://login.example.org", subject, "Ada", address)


def log_in(session, *arguments):
    return campus.log_in(session, person(*arguments), "192.0.2.1")


def test_a_place_once_taken_is_no_longer_anyone_s_to_hand_out(room, session, build):
    ada = membership.invite(session, room.course, login="ada@example.org", name="Ada").user
    token = links.issue(session, ada)
    assert log_in(session, ada.login) == ada
    with pytest.raises(NotFoundError):
        links.holder(session, token)
    assert not membership.invitations(session, room.instructor, room.course)
    other = build.course()
    with pytest.raises(ForbiddenError):
        links.issue_for_member(
            session, build.member(other, "instructor"), membership.enrol(session, other, ada)
        )


def test_a_roster_s_address_opens_a_username_s_place_but_never_an_account_with_powers(room, session):
    def listed(login):
        ids = {"email": f"{login.title()}@example.org"}
        return membership.invite(session, room.course, login=login, name="Ada", lms_ids=ids).user

    assert listed("ada") == log_in(session, "ada@example.org")
    administration.add_teacher(session, login="prof", name="Prof")
    listed("prof")
    with pytest.raises(RefusedError, match="administrator"):
        log_in(session, "prof@example.org", "2")


@pytest.mark.parametrize("address", [None, "", "\u212aim@example.org", "ｋim@example.org", "kim"])
def test_only_the_very_address_opens_a_place(room, session, address):
    for login in ("kim@example.org", "kim"):
        membership.invite(session, room.course, login=login, name="Kim")
    with pytest.raises(RefusedError):
        log_in(session, address)


def test_whoever_signed_up_with_another_s_address_loses_it_to_a_reset(build, session):
    squatted, issuer = build.user(), person("").issuer
    campus.connect(session, person("squatter@example.org"), squatted)
    assert campus.address_of(session, squatted, issuer)
    links.redeem(session, links.issue(session, squatted), PASSWORD)
    assert campus.address_of(session, squatted, issuer) is None


def test_of_two_people_with_one_address_only_one_gets_the_place(room, session, database):
    membership.invite(session, room.course, login="ada@example.org", name="Ada")

    def runner(subject):
        def run(own):
            try:
                return bool(log_in(own, "ada@example.org", subject))
            except RefusedError:
                return False

        return run

    assert sorted(race(database, runner("1"), runner("2"))) == [False, True]
