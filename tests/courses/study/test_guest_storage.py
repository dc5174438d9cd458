import pytest
from sqlalchemy import func, select

from quizdsp.courses.errors import ThrottledError
from quizdsp.courses.people import accounts
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.sitting import answering, attempts, tries
from quizdsp.courses.study import guest_storage
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt


def kept_after_trim(session):
    guest_storage.trim(session)
    return session.scalars(select(Attempt.id).order_by(Attempt.id)).all()


@pytest.mark.parametrize("typed", ["1{}" + " " * 1900, "({}" + "𝜋" * 500], ids=["tries", "unreadable"])
def test_the_oldest_guest_sittings_go_and_accounts_keep_theirs(room, session, monkeypatch, typed):
    first, second = (accounts.create_guest(session, "127.0.0.1") for _ in range(2))
    people = [room.student, first, second, first]
    ids = [attempts.start_practice(session, person, ["t/a"]).id for person in people]
    monkeypatch.setattr(guest_storage, "MAX_BYTES", 20_000)
    assert kept_after_trim(session) == ids

    for attempt_id in (ids[0], ids[2]):
        question = session.get(Attempt, attempt_id).questions[0]
        for number in range(10):
            answering.save_answers(session, question, {"x": typed.format(number)})
            tries.check(session, question)
    assert kept_after_trim(session) == [ids[0], ids[3]]


def test_during_an_exam_only_the_sittings_begun_since_are_counted(room, session, clock, monkeypatch):
    guest = accounts.create_guest(session, "127.0.0.1")
    earlier = attempts.start_practice(session, guest, ["t/a"]).id
    clock.advance(minutes=1)
    exam = room.start(room.quiz()).id
    monkeypatch.setattr(guest_storage, "MAX_BYTES", 1)
    assert kept_after_trim(session) == [earlier, exam]

    attempts.start_practice(session, guest, ["t/a"])
    assert kept_after_trim(session) == [exam]


def test_an_abandoned_exam_does_not_put_the_count_off_for_good(room, session, clock, monkeypatch):
    attempts.start_practice(session, accounts.create_guest(session, "127.0.0.1"), ["t/a"])
    clock.advance(minutes=1)
    exam = room.start(room.quiz()).id
    clock.advance(hours=7)
    monkeypatch.setattr(guest_storage, "MAX_BYTES", 1)
    assert kept_after_trim(session) == [exam]


def test_new_guests_are_limited_however_many_addresses_they_have(session, clock, monkeypatch):
    monkeypatch.setattr(accounts, "NEW_GUESTS", Limit(3, 86_400))
    for number in range(3):
        accounts.create_guest(session, f"2001:db8::{number}")
    with pytest.raises(ThrottledError):
        accounts.create_guest(session, "2001:db8::99")
    assert session.scalar(select(func.count(User.id))) == 3
    clock.advance(days=1)
    assert accounts.create_guest(session, "2001:db8::99").is_guest
