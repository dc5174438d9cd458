"""A student's pages agree on their mark, and say why it is not what their answers alone would give."""

import re

from quizdsp.courses.people import api_tokens
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import overrides, regrading
from quizdsp.courses.sitting import attempts
from quizdsp.exchange import pools
from quizdsp.exchange.paper import recording
from quizdsp.exchange.paper.versions import draw_versions


def pages_of(room, client, attempt):
    course = f"/courses/{room.course.id}/"
    urls = (course, f"{course}quiz/{attempt.quiz_id}", f"/attempts/{attempt.id}")
    return [" ".join(client.log_in(room.student).get(url).text.split()) for url in urls]


def test_a_mark_set_by_hand_is_the_only_one_on_both_pages(room, session, client):
    quiz = room.quiz(show_marks="after_submit")
    attempt = room.sit(quiz, 2, 9)
    overrides.override_mark(session, room.instructor, quiz, room.student.id, 1.8, "After the oral")
    for page in pages_of(room, client, attempt)[1:]:
        assert set(re.findall(r"\b\d+%", page)) == {"90%"}
        assert "1.8 of 2" in page and "After the oral" in page


def test_a_regrade_is_told_to_the_student_once_marks_are_shown(room, session, client):
    quiz = room.quiz(templates=["t/wrong", "t/a"])
    attempt = room.sit(quiz, 2, 2)
    room.sources["t/wrong"] = room.sources["t/a"]
    plan = regrading.Plan(None, corrections={"t/wrong": "t/wrong"}, comment="For staff only")
    regrading.start(session, room.instructor, quiz, plan, dry_run=False)
    room.run_jobs()
    assert not any("regrade" in page for page in pages_of(room, client, attempt))
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    listed, *pages = pages_of(room, client, attempt)
    assert "Changed by a regrade" in listed
    assert all("your mark</strong> from 50% to 100%" in page and "staff only" not in page for page in pages)
    assert "question 1</strong> from 0% to 100%" in pages[1]
    token = api_tokens.issue(session, room.student, "Test", days=None)
    reply = client.get(
        f"/api/v1/courses/{room.course.id}/quizzes", headers={"Authorization": f"Bearer {token}"}
    )
    changes = reply.json["items"][0]["standing"]["regrades"]
    assert [(each["question_number"], each["old_score"]) for each in changes] == [(1, 0), (None, 0.5)]


def test_a_paper_script_beside_an_online_attempt_is_pointed_out(room, session, client, client_for):
    quiz = room.quiz()
    attempt = room.sit(quiz, 2, 9)
    assert recording.cautions(session, quiz) == []
    (version,) = draw_versions(pools.of_quiz(session, quiz), 1, 0)
    attempts.record_paper(session, None, room.student, quiz, [(drawn, {}) for drawn in version])
    record = f"/courses/{room.course.id}/gradebook/quizzes/{quiz.id}/students/{room.student.id}"
    (caution,) = recording.cautions(session, quiz)
    for text in (caution, client_for(room.instructor).get(record).text, pages_of(room, client, attempt)[1]):
        assert "as well as work done online" in text and "the best counts" in text
