"""The ceiling on what an account stores."""

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import site
from quizdsp.courses.sitting import attempts, storage


def test_a_full_account_cannot_practise_until_it_clears_but_can_sit_an_exam(room, monkeypatch, client_for):
    session, student = room.session, room.student
    monkeypatch.setattr(storage, "MEGABYTE", 1_000)
    site.save(session, site.SiteSettings(account_megabytes=3))
    question = room.questions(attempts.start_practice(session, student, ["t/a"] * 4))[0]
    assert storage.used_by(session, student.id) > 3_000
    with pytest.raises(RefusedError, match="filled its 3 MB"):
        attempts.start_practice(session, student, ["t/a"])
    with pytest.raises(RefusedError, match="filled its 3 MB"):
        for times in range(3, 13):
            room.check(question, times)
    assert attempts.start_practice(session, room.instructor, ["t/a"])

    exam = room.quiz()
    room.sit(exam, 2, 2)
    client_for(student).post("/practice/history/clear")
    assert (storage.used_by(session, student.id), room.mark(exam)) == (0, 1)
    assert storage.used_by(session, room.instructor.id) > 0
    assert attempts.start_practice(session, student, ["t/a"])
