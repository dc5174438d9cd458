import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook, overrides
from quizdsp.courses.sitting import viewing


def trail(room):
    changes = reversed(gradebook.audit_trail(room.session, room.course).items)
    return [(one.cause, one.question_number, one.old_score, one.new_score, one.comment) for one in changes]


def test_the_table_holds_students_and_the_quizzes_that_count(room, session, build):
    quiz, hidden, absent = room.quiz(), room.quiz(), build.member(room.course)
    quizzes.create(session, room.course, "exam", title="Draft")
    room.sit(quiz, 2, 9)
    room.sit(hidden, 2, 2)
    quizzes.set_published(session, hidden, False)
    room.start(quiz, absent)
    book = gradebook.table(session, room.course)
    assert (book.quizzes, book.points) == ([quiz, hidden], 4)
    assert [(row.user_id, book.total(row)) for row in book.rows] == [(room.student.id, 3), (absent.id, 0)]
    assert gradebook.progress(session, room.course)[quiz.id] == gradebook.Progress(
        marked=1, mean=0.5, working=1
    )
    assert [(one.question_number, one.score) for one in gradebook.question_marks(session, quiz)] == [
        (1, 1),
        (2, 0),
    ]


def test_every_override_is_in_the_audit_trail(room, session):
    quiz = room.quiz()
    question = room.questions(room.sit(quiz, 9, 2))[0]
    overrides.override_question(session, room.instructor, question, 0.5, "Method right")
    overrides.override_mark(session, room.instructor, quiz, room.student.id, 2, "Illness")
    overrides.override_question(session, room.instructor, question, None, "Undone")
    assert room.mark(quiz) == 1
    overrides.override_mark(session, room.instructor, quiz, room.student.id, None, "Wrong student")
    assert trail(room) == [
        ("submission", None, None, 0.5, ""),
        ("override", 1, 0, 0.5, "Method right"),
        ("override", None, 0.5, 0.75, "Method right"),
        ("override", None, 0.75, 1, "Illness"),
        ("override", 1, 0.5, 0, "Undone"),
        ("override", None, 1, 0.5, "Wrong student"),
    ]


@pytest.mark.parametrize(
    ("points", "comment"), [(1.5, "Too many"), (-1, "Too few"), (float("nan"), "?"), (1, " ")]
)
def test_an_override_needs_possible_points_and_a_comment(room, session, points, comment):
    question = room.questions(room.sit(room.quiz()))[0]
    with pytest.raises(RefusedError):
        overrides.override_question(session, room.instructor, question, points, comment)
    assert len(trail(room)) == 1


def test_a_student_asks_for_a_review_once_marks_are_out_and_sees_the_answer(room, session):
    quiz = room.quiz()
    question = room.questions(room.sit(quiz, 9))[0]
    with pytest.raises(RefusedError, match="once marks are out"):
        reviews.request(session, question, "Please look")
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    reviews.request(session, question, "Please look")
    with pytest.raises(RefusedError, match="one request at a time"):
        reviews.request(session, question, "And again")
    overrides.override_question(session, room.instructor, question, 1, "You are right")
    view = viewing.view_question(session, question)
    assert ([review.reply for review in view.reviews], view.score) == (["You are right"], 1)
    assert reviews.count_waiting(session, room.course) == 0
