from datetime import timedelta

import pytest
from sqlalchemy import func, select

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError, ThrottledError
from quizdsp.courses.marks import reviews
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import attempts, dealing, overview, submission
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question, TemplateVersion
from quizdsp.store.models.quizzes import Quiz
from tests.courses.classroom import WRONG_KEY, race


def drawn(room, attempt):
    return [stored_variants.current(question) for question in room.questions(attempt)]


def test_each_student_has_their_own_variants_which_neither_a_reload_nor_an_edit_changes(room, session, build):
    quiz = room.quiz()
    mine, theirs = drawn(room, room.start(quiz)), drawn(room, room.start(quiz, build.member(room.course)))
    assert len({variant.seed for variant in mine + theirs}) == 4
    room.sources["t/a"] = WRONG_KEY
    assert drawn(room, room.start(quiz)) == mine
    assert session.scalar(select(func.count(TemplateVersion.digest))) == 1


def test_racing_starts_make_one_attempt(room, database, session):
    quiz_id, user_id = room.quiz(max_attempts=3).id, room.student.id

    def start(own):
        return attempts.start_quiz(own, own.get(User, user_id), own.get(Quiz, quiz_id)).id

    assert len(set(race(database, *[start] * 5))) == 1
    assert session.scalar(select(func.count(Question.id))) == 2


def test_a_start_overtaken_by_another_is_given_the_same_exam(room, session, monkeypatch):
    quiz = room.quiz()
    before = overview.standing(session, room.student, quiz)
    first = room.start(quiz)
    monkeypatch.setattr(overview, "standing", lambda *_: before)
    assert room.start(quiz) is first


def test_a_quiz_starts_only_between_its_times_and_ends_by_the_close(room, clock):
    quiz = room.quiz(
        opens_at=clock.now + timedelta(hours=1), closes_at=clock.now + timedelta(hours=3), max_attempts=2
    )
    with pytest.raises(RefusedError, match=r"opens on .* CES?T"):
        room.start(quiz)
    clock.advance(minutes=150)
    assert room.start(quiz).ends_at == quiz.closes_at
    clock.advance(minutes=31)
    with pytest.raises(RefusedError, match="closed on"):
        room.start(quiz)


def test_attempts_run_out(room, session):
    quiz = room.quiz(max_attempts=2)
    assert [room.sit(quiz).number for _ in range(2)] == [1, 2]
    assert overview.standing(session, room.student, quiz).attempts_left == 0
    with pytest.raises(RefusedError, match="no attempts left"):
        room.start(quiz)


def test_an_access_code_is_needed_and_cannot_be_guessed_at_length(room, session, clock):
    quiz = room.quiz(access_code="Blue Étude")
    for _ in range(10):
        with pytest.raises(RefusedError, match="access code"):
            attempts.start_quiz(session, room.student, quiz, "red")
    with pytest.raises(ThrottledError):
        attempts.start_quiz(session, room.student, quiz, "Blue Étude")
    clock.advance(minutes=5)
    assert attempts.start_quiz(session, room.student, quiz, " blue étude ").number == 1


def test_a_preview_works_on_a_draft_and_never_counts(room, session):
    quiz = room.quiz()
    quizzes.set_published(session, quiz, False)
    attempts.start_preview(session, room.instructor, quiz)
    preview = attempts.start_preview(session, room.instructor, quiz)
    right, unreadable = room.questions(preview)
    room.type(right)
    room.type(unreadable, x="((")
    submission.submit(session, preview)
    assert (preview.score, room.mark(quiz, room.instructor), reviews.count_waiting(session, room.course)) == (
        0.5,
        None,
        0,
    )
    assert session.scalars(select(Attempt)).all() == [preview]


def test_a_paper_script_is_graded_and_can_be_uploaded_again(room, session):
    quiz = room.quiz()
    first, second = attempts.draw_quiz(session, quiz, 1)

    def record(text):
        script = [(first, {"x": str(2 * first.variant.values["a"])}), (second, {"x": text})]
        return attempts.record_paper(session, room.instructor, room.student, quiz, script).id

    assert record("((") == record("((")
    assert (room.mark(quiz), reviews.count_waiting(session, room.course)) == (0.5, 1)
    record(str(2 * second.variant.values["a"]))
    assert (room.mark(quiz), reviews.count_waiting(session, room.course)) == (1, 0)
    assert session.scalar(select(func.count(Attempt.id))) == 1


def test_a_quiz_edited_while_its_questions_are_drawn_is_drawn_again(room, database, monkeypatch):
    quiz, draw_quiz = room.quiz(), dealing.draw_quiz

    def draw_during_an_edit(*arguments):
        drawn = draw_quiz(*arguments)
        if len(drawn) == 2:
            with database.session() as other:
                quizzes.remove_item(other, other.get(Quiz, quiz.id), drawn[0].item_id)
        return drawn

    monkeypatch.setattr(dealing, "draw_quiz", draw_during_an_edit)
    assert [question.template_id for question in room.questions(room.start(quiz))] == ["t/b"]
