import pytest

from quizdsp.courses.errors import ForbiddenError, NotFoundError
from quizdsp.courses.people import access, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import attempts, submission


def test_an_attempt_is_open_to_its_student_and_its_courses_staff(room, session, build):
    attempt = room.sit(room.quiz())
    assistant, classmate = build.member(room.course, "assistant"), build.member(room.course)
    outsider = build.member(build.course(), "instructor")
    assert access.own_attempt(session, room.student, attempt.id) is attempt
    for staff in (assistant, room.instructor, build.user(is_admin=True)):
        assert access.attempt_for_staff(session, staff, attempt.id) is attempt
    for other in (None, classmate, outsider, room.instructor):
        with pytest.raises(NotFoundError):
            access.own_attempt(session, other, attempt.id)
    for other, error in ((None, NotFoundError), (outsider, NotFoundError), (room.student, ForbiddenError)):
        with pytest.raises(error):
            access.attempt_for_staff(session, other, attempt.id)


def test_private_practice_is_closed_to_staff(room, session):
    practice = attempts.start_practice(session, room.student, ["t/a"])
    with pytest.raises(NotFoundError):
        access.attempt_for_staff(session, room.instructor, practice.id)


def test_students_cannot_tell_a_draft_from_nothing(room, session):
    draft = quizzes.create(session, room.course, "exam", title="Draft")
    for quiz_id in (draft.id, 404, 0, 10**30):
        with pytest.raises(NotFoundError, match="no such quiz"):
            access.quiz_for(session, room.student, quiz_id)


def test_leaving_a_course_closes_its_attempts(room, session):
    attempt = room.start(room.quiz())
    membership.remove(session, access.member_of(session, room.course.id, room.student.id))
    with pytest.raises(NotFoundError):
        access.own_attempt(session, room.student, attempt.id)


@pytest.mark.parametrize("ending", ["handed in", "ran out"])
def test_during_an_exam_everything_else_is_closed_to_that_student(room, session, build, clock, ending):
    practice, homework = (
        attempts.start_practice(session, room.student, ["t/a"]),
        room.sit(room.quiz("homework")),
    )
    revision = room.quiz("practice")
    exam = room.start(room.quiz())
    elsewhere = [
        lambda: attempts.start_practice(session, room.student, ["t/a"]),
        lambda: access.own_question(session, room.student, room.questions(practice)[0].id),
        lambda: access.own_attempt(session, room.student, homework.id),
        lambda: room.start(revision),
    ]
    for go in elsewhere:
        with pytest.raises(ForbiddenError, match="handed in your exam"):
            go()
    assert access.own_attempt(session, room.student, exam.id) is exam
    assert access.running_exam(session, build.member(room.course)) is None
    if ending == "handed in":
        submission.submit(session, exam)
    else:
        clock.advance(minutes=61)
    assert all(go() for go in elsewhere)


def test_an_exam_in_a_course_that_the_student_has_left_closes_nothing(room, session):
    room.start(room.quiz(time_limit_minutes=None))
    membership.remove(session, access.member_of(session, room.course.id, room.student.id))
    assert attempts.start_practice(session, room.student, ["t/a"]).kind == "practice"


def test_a_preview_from_their_time_as_staff_does_not_keep_a_student_out(room, session, build):
    quiz, person = room.quiz("homework"), build.member(room.course, "assistant")
    attempts.start_preview(session, person, quiz)
    membership.set_role(session, access.member_of(session, room.course.id, person.id), "student")
    assert room.start(quiz, person).kind == "quiz"
