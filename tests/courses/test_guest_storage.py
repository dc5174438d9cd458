from sqlalchemy import select

from quizdsp.courses import accounts, answering, attempts, guest_storage
from quizdsp.store.models.attempts import Attempt


def test_the_oldest_guest_sittings_go_and_accounts_keep_theirs(session, build, monkeypatch):
    monkeypatch.setattr(guest_storage, "MAX_RECORDS", 5)
    first, second = (accounts.create_guest(session, "127.0.0.1") for _ in range(2))
    people = [build.user(), first, second, first, second]
    ids = [attempts.start_practice(session, person, ["z/partial-fractions"] * 2).id for person in people]
    guest_storage.trim(session)
    assert session.scalars(select(Attempt.id).order_by(Attempt.id)).all() == [ids[0], *ids[3:]]

    question = session.get(Attempt, ids[-1]).questions[0]
    for text in ("123", "124"):
        answering.save_answers(session, question, dict.fromkeys(question.texts, text))
        answering.check(session, question)
    guest_storage.trim(session)
    assert session.scalars(select(Attempt.id).order_by(Attempt.id)).all() == [ids[0], ids[-1]]
