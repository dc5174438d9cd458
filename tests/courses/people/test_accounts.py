from contextlib import suppress

import pytest
from sqlalchemy import func, select

from quizdsp.courses.errors import ForbiddenError, RefusedError, ThrottledError
from quizdsp.courses.people import accounts, administration, membership, site, throttle
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.sitting import attempts
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from tests.courses.classroom import race
from tests.fixtures.database import PASSWORD

CAMPUS = "192.0.2.1"


def sign_up(session, **changes):
    usual = {"login": "Student01@Example.org ", "name": "Student 01", "password": PASSWORD, "address": CAMPUS}
    return accounts.sign_up(session, **usual | changes)


def guess(session, login, times=1, address=CAMPUS):
    for _ in range(times):
        with pytest.raises(RefusedError, match="login or the password is wrong"):
            accounts.log_in(session, login, "a wrong guess", address)


def test_a_new_account_logs_in_however_its_login_and_accents_are_typed(session):
    user = sign_up(session, password="caf\u00e9 au lait")
    assert user.password_hash.startswith("$argon2id$v=19$m=19456,t=2,p=1$")
    assert accounts.log_in(session, " STUDENT01@example.org", "cafe\u0301 au lait", CAMPUS) is user


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("login", ""),
        ("login", "two words"),
        ("login", "nul\x00"),
        ("name", " "),
        ("name", "n" * 201),
        ("password", "short"),
        ("password", "p" * 501),
        ("join_code", "NOSUCHCODE"),
    ],
)
def test_a_bad_sign_up_names_its_field_and_makes_nothing(session, field, value):
    with pytest.raises(RefusedError) as caught:
        sign_up(session, **{field: value})
    assert caught.value.field == field
    assert session.scalar(select(func.count(User.id))) == 0


def test_an_invited_account_cannot_be_claimed_by_signing_up_or_logged_into(session, build):
    membership.invite(session, build.course(), login="student01@example.org", name="Student 01")
    with pytest.raises(RefusedError, match="already has an account"):
        sign_up(session)
    guess(session, "student01@example.org")


def test_with_open_sign_up_off_a_join_code_is_the_way_in(session, build):
    course = build.course(join_code="ABCD2345")
    site.save(session, site.SiteSettings(open_sign_up=False))
    with pytest.raises(RefusedError, match="join code"):
        sign_up(session)
    (member,) = membership.courses_of(session, sign_up(session, join_code=" abcd-2345"))
    assert (member.course, member.role) == (course, "student")


def test_changing_a_password_ends_every_session(session, build):
    user = build.user()
    token = accounts.session_token(user)
    with pytest.raises(RefusedError, match="current password"):
        accounts.change_password(session, user, "not the password", "a new password")
    assert accounts.user_for_token(session, token) is user
    accounts.change_password(session, user, PASSWORD, "a new password")
    assert accounts.user_for_token(session, token) is None
    assert accounts.log_in(session, user.login, "a new password", CAMPUS) is user


@pytest.mark.parametrize("token", ["", "1", "1:", "x:y", "²:é", "9" * 30 + ":key"])
def test_a_malformed_token_is_nobody(session, build, token):
    build.user()
    assert accounts.user_for_token(session, token) is None


def test_guessing_stops_one_account_at_one_address_for_a_while(session, build, clock):
    victim, classmate = build.user(), build.user()
    guess(session, victim.login, times=10)
    with pytest.raises(ThrottledError, match="5 minutes"):
        accounts.log_in(session, victim.login, PASSWORD, CAMPUS)
    assert accounts.log_in(session, classmate.login, PASSWORD, CAMPUS) is classmate
    assert accounts.log_in(session, victim.login, PASSWORD, "192.0.2.2") is victim
    clock.advance(minutes=5)
    assert accounts.log_in(session, victim.login, PASSWORD, CAMPUS) is victim


def test_a_noisy_address_gets_fewer_guesses_but_is_never_locked_out(session, build, monkeypatch):
    monkeypatch.setattr(accounts, "NOISY_ADDRESS", Limit(2, 900))
    guess(session, "nobody", times=3)
    with pytest.raises(ThrottledError):
        accounts.log_in(session, "nobody", "a fourth guess", CAMPUS)
    student = build.user()
    guess(session, student.login)
    assert accounts.log_in(session, student.login, PASSWORD, CAMPUS) is student


def test_racing_requests_cannot_overspend_a_limit(database):
    def spend(session):
        with suppress(ThrottledError):
            throttle.spend(session, "key", Limit(3, 60))
            return 1
        return 0

    assert sum(race(database, *[spend] * 6)) == 3


def test_a_guests_history_follows_them_into_their_account(room, session):
    guest = accounts.create_guest(session, CAMPUS)
    token = accounts.session_token(guest)
    attempts.start_practice(session, guest, ["t/a"])
    accounts.adopt_guest(session, guest, room.student)
    assert session.scalars(select(Attempt.user_id)).all() == [room.student.id]
    assert accounts.user_for_token(session, token) is None
    accounts.adopt_guest(session, room.student, room.instructor)
    assert session.scalars(select(Attempt.user_id)).all() == [room.student.id]


def test_guest_practice_can_be_switched_off(room, session):
    guest = accounts.create_guest(session, CAMPUS)
    site.save(session, site.SiteSettings(guest_practice=False))
    with pytest.raises(ForbiddenError):
        accounts.create_guest(session, CAMPUS)
    with pytest.raises(ForbiddenError):
        attempts.start_practice(session, guest, ["t/a"])
    assert attempts.start_practice(session, room.student, ["t/a"]).kind == "practice"


def test_only_idle_guests_are_forgotten(room, session, clock):
    idle, active = (accounts.create_guest(session, CAMPUS) for _ in range(2))
    attempts.start_practice(session, idle, ["t/a"])
    clock.advance(days=31)
    attempts.start_practice(session, active, ["t/a"])
    accounts.forget_idle_guests(session)
    assert set(session.scalars(select(User.id))) == {active.id, room.student.id, room.instructor.id}


def test_the_last_administrator_cannot_step_down(session, build):
    first, second = build.user(is_admin=True), build.user(is_admin=True)
    administration.set_rights(session, first, is_admin=False, can_teach=True)
    with pytest.raises(RefusedError, match="needs an administrator"):
        administration.set_rights(session, second, is_admin=False, can_teach=True)
