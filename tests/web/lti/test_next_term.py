"""A course that was copied in the LMS, whose links still name last term's quizzes."""

import pytest

from quizdsp.courses.people import membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.terms import retiring
from quizdsp.exchange.lti.messages import CORE

fake = pytest.importorskip("tests.exchange.lti.platform")
TEACHER, STUDENT = fake.person("t1", "Instructor"), fake.person("s1")

pytestmark = pytest.mark.usefixtures("sqlite_only", "lms_course")


def in_term(number, quiz_id):
    return {"quiz": quiz_id, "claims": {CORE + "context": {"id": f"context-{number}"}}}


def newest_quiz(room):
    (quiz,) = quizzes.of_course(room.session, membership.instructed_by(room.session, room.instructor)[0])
    return quiz


def test_copied_links_follow_the_quiz_from_term_to_term(visitor, room):
    quiz = room.quiz("homework")
    first_id = quiz.id
    for term in (2, 3):
        source = quiz.course
        assert f"copied from “{source.title}”" in visitor.launch(TEACHER, **in_term(term, first_id)).text
        visitor.step("course", source=source.id, copy_title=f"Term {term}")
        retiring.remove(room.session, source, source.title)
        retiring.erase_discarded(room.session)
        quiz = newest_quiz(room)
        quizzes.set_published(room.session, quiz, True)
        visitor.launch(STUDENT, **in_term(term, first_id))
        assert visitor.step("enter").location == f"/courses/{quiz.course_id}/quiz/{quiz.id}"
        assert quiz.course.join_code is None


def test_an_empty_course_is_offered_the_quiz_that_its_link_names(visitor, room):
    old = room.quiz("homework", title="Aliasing")
    visitor.launch(TEACHER, **in_term(2, old.id))
    page = visitor.step("course", title="Empty", time_zone="UTC").text
    assert ("Copy that quiz here" in page, "no quiz yet" in page) == (True, False)
    for _ in range(2):
        assert "Open in a new window" in visitor.step("copy").text
    assert (newest_quiz(room).course.title, newest_quiz(room).title) == ("Empty", "Aliasing")


def test_the_lms_course_of_a_deleted_one_is_free_at_once(visitor, room):
    retiring.remove(room.session, room.course, room.course.title)
    assert "not ready yet" in visitor.launch(STUDENT).text
