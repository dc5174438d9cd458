"""The ceiling on what an account stores."""

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import site
from quizdsp.courses.sitting import attempts, photos, storage
from tests.courses.writing import written_quiz
from tests.figures.uploads import picture_file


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


def test_a_full_account_adds_photos_to_an_exam_but_not_to_homework(room, monkeypatch):
    session = room.session
    monkeypatch.setattr(storage, "MEGABYTE", 1)
    site.save(session, site.SiteSettings(account_megabytes=1))
    (homework,) = room.questions(room.start(written_quiz(room, "homework")))
    photos.attach(session, homework, "why", picture_file(colour="red"))
    with pytest.raises(RefusedError, match="filled its 1 MB"):
        photos.attach(session, homework, "why", picture_file(colour="blue"))
    (kept,) = photos.of_questions(session, [homework.id])[homework.id, "why"]

    (exam,) = room.questions(room.start(written_quiz(room)))
    photos.attach(session, exam, "why", picture_file(colour="blue"))
    assert len(photos.of_questions(session, [exam.id])[exam.id, "why"]) == 1
    assert storage.used_by(session, room.student.id) == len(kept.data)


@pytest.mark.parametrize("megabytes", [0, -5, 100_001])
def test_a_ceiling_out_of_range_is_refused(session, megabytes):
    with pytest.raises(RefusedError, match="from 1 to 100,000"):
        site.save(session, site.SiteSettings(account_megabytes=megabytes))
