from datetime import UTC, datetime, timedelta

import pytest

from quizdsp.authoring.errors import UnknownTemplateError
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import attempts

NINE = datetime(2027, 3, 1, 9, tzinfo=UTC)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"title": " "}, "title"),
        ({"opens_at": NINE, "closes_at": NINE}, "closes_at"),
        ({"late_until": NINE}, "late_until"),
        ({"late_penalty_percent": 10}, "late_until"),
        ({"time_limit_minutes": 0}, "time_limit_minutes"),
        ({"max_attempts": 10**30}, "max_attempts"),
        ({"rtol": float("nan")}, "rtol"),
        ({"counting": "luckiest"}, "counting"),
        ({"show_solutions": "immediately"}, "show_solutions"),
    ],
)
def test_a_bad_setting_names_its_field_and_changes_nothing(room, session, changes, field):
    quiz = room.quiz()
    before = quizzes.settings_of(quiz)
    with pytest.raises(RefusedError) as caught:
        quizzes.configure(session, room.instructor, quiz, **{"instructions": "New"} | changes)
    assert (caught.value.field, quizzes.settings_of(quiz)) == (field, before)


def test_items_keep_their_order_and_the_total(room, session):
    quiz = room.quiz()
    first, second = quiz.items
    pool = quizzes.add_item(session, quiz, ["t/a", "t/c"], count=3, points=2.5)
    quizzes.move_item(session, quiz, pool.id, -1)
    quizzes.move_item(session, quiz, first.id, -1)
    assert (quiz.items, quiz.points) == ([first, pool, second], 9.5)
    quizzes.update_item(session, quiz, pool.id, count=2, points=2)
    quizzes.remove_item(session, quiz, first.id)
    assert (quiz.items, quiz.points) == ([pool, second], 5)
    copy = quizzes.duplicate(session, quiz)
    assert (copy.points, copy.published, copy.time_limit_minutes) == (5, False, 60)


def test_an_unknown_template_adds_nothing(room, session):
    quiz = room.quiz()
    with pytest.raises(UnknownTemplateError):
        quizzes.add_each(session, quiz, ["t/c", "no/such"])
    assert len(quiz.items) == 2


def test_a_pool_repeats_nothing_that_it_need_not_and_differs_between_students(room, session):
    quiz = room.quiz(templates=["t/a"])
    quizzes.add_item(session, quiz, ["t/a", "t/b", "t/c", "t/two"], count=2)
    papers = [[one.variant.template for one in attempts.draw_quiz(session, quiz, seed)] for seed in range(12)]
    assert all(len(set(paper)) == 3 for paper in papers)
    assert {name for paper in papers for name in paper[1:]} == {"t/b", "t/c", "t/two"}
    assert attempts.draw_quiz(session, quiz, 7) == attempts.draw_quiz(session, quiz, 7)


def test_once_a_student_begins_only_a_regrade_changes_the_questions(room, session):
    quiz = room.quiz()
    attempts.start_preview(session, room.instructor, quiz)
    quizzes.add_item(session, quiz, ["t/c"])
    room.start(quiz)
    for change in (
        lambda: quizzes.add_item(session, quiz, ["t/c"]),
        lambda: quizzes.remove_item(session, quiz, quiz.items[0].id),
        lambda: quizzes.configure(session, None, quiz, rtol=0.1),
        lambda: quizzes.remove(session, quiz),
    ):
        with pytest.raises(RefusedError):
            change()
    assert (len(quiz.items), quiz.rtol) == (3, None)


def test_new_times_reach_an_attempt_under_way_but_never_end_it_in_the_past(room, session, clock):
    quiz = room.quiz()
    attempt, began = room.start(quiz), clock.now
    quizzes.configure(session, None, quiz, time_limit_minutes=90)
    assert attempt.ends_at == began + timedelta(minutes=90)
    clock.advance(minutes=30)
    quizzes.configure(session, None, quiz, time_limit_minutes=10)
    assert attempt.ends_at == clock.now
