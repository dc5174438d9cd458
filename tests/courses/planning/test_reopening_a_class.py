from sqlalchemy import select

from quizdsp.courses.planning import extra_time
from quizdsp.courses.sitting import submission
from quizdsp.store.models.marks import MarkChange


def test_a_large_class_writes_again_at_once_and_its_marks_follow(room, session, clock, monkeypatch):
    monkeypatch.setattr(extra_time, "_MARKS_WITHDRAWN_AT_ONCE", 1)
    quiz, outage = room.quiz(templates=["t/a"], time_limit_minutes=10), clock.now
    quick, slow = (room.start(quiz, student) for student in (room.student, room.build.member(room.course)))
    clock.advance(minutes=11)
    submission.close_expired(session)
    assert extra_time.give_back(session, room.instructor, quiz, 5, since=outage) == 2

    room.type(*room.questions(quick))
    submission.submit(session, quick)
    room.run_jobs()
    assert (room.mark(quiz), room.mark(quiz, slow.user)) == (1, None)
    assert session.scalars(select(MarkChange.user_id).filter_by(cause="reopened")).all() == [slow.user_id]
