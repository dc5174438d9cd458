import pytest
from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.sitting import answering, attempts, submission, tries, viewing
from quizdsp.store.models.attempts import Attempt, Question, UnreadableInput
from tests.courses.classroom import race


@pytest.fixture
def question(room):
    return room.questions(room.start(room.quiz()))[0]


@pytest.fixture
def homework(room):
    return room.questions(room.start(room.quiz("homework", ["t/two", "t/a"], tries=2)))[0]


@pytest.fixture
def save(room, session, question):
    def save(text, version, **options):
        saved = answering.save_answer(
            session, room.student.id, question.id, "x", text, version=version, **options
        )
        return saved.status, saved.version, saved.text

    return save


def test_a_save_is_one_statement_and_tells_how_to_read_the_text(room, session, question, count_queries):
    with count_queries() as queries:
        saved = answering.save_answer(session, room.student.id, question.id, "x", " 1/2 ", version=0)
    assert len(queries) == 1
    assert saved.format.read(saved.text).value == 0.5
    assert room.questions(question.attempt)[0].texts == {"x": " 1/2 "}


def test_a_stale_tab_cannot_overwrite_unless_it_has_seen_the_newer_answer(save):
    assert save("1", 0, tab="laptop", sequence=1) == ("saved", 1, "1")
    assert save("2", 0, tab="phone", sequence=9) == ("stale", 1, "1")
    assert save("2", 0) == ("stale", 1, "1")
    assert save("2", 1, tab="phone", sequence=10) == ("saved", 2, "2")
    assert save("3", 1, tab="laptop", sequence=2) == ("stale", 2, "2")


def test_a_lost_reply_or_a_late_duplicate_does_no_harm(save):
    save("1", 0, tab="laptop", sequence=1)
    assert save("12", 0, tab="laptop", sequence=2) == ("saved", 2, "12")
    assert save("1", 0, tab="laptop", sequence=1) == ("saved", 2, "12")


def test_the_servers_clock_ends_saving_after_a_short_grace(save, clock):
    clock.advance(minutes=60, seconds=4)
    assert save("1", 0) == ("saved", 1, "1")
    clock.advance(seconds=1)
    assert save("2", 1) == ("closed", 1, "1")


def test_nobody_saves_into_anothers_box_or_past_the_limits(room, session, question, save):
    for user_id, question_id, part in (
        (room.instructor.id, question.id, "x"),
        (room.student.id, question.id, "no such part"),
        (room.student.id, 10**30, "x"),
    ):
        with pytest.raises(NotFoundError):
            answering.save_answer(session, user_id, question_id, part, "1", version=0)
    with pytest.raises(RefusedError, match="at most"):
        save("1" * 2001, 0)
    assert save("1", 10**30, sequence=10**30, seconds=-5) == ("stale", 0, "")


def test_whatever_is_acknowledged_in_a_race_with_submission_is_graded(room, database, session):
    quiz, user_id = room.quiz(max_attempts=None, templates=["t/a"]), room.student.id
    for _ in range(8):
        attempt = room.start(quiz)
        (question,) = room.questions(attempt)

        def type_on(own, question_id=question.id):
            for version in range(1000):
                saved = answering.save_answer(own, user_id, question_id, "x", str(version), version=version)
                if saved.status != "saved":
                    return str(version - 1) if version else ""
            return str(version)

        def hand_in(own, attempt_id=attempt.id):
            submission.submit(own, own.get(Attempt, attempt_id))

        acknowledged, _ = race(database, type_on, hand_in)
        (question,) = room.questions(attempt)
        assert [graded.answers["x"] for graded in question.tries] == ([acknowledged] if acknowledged else [])


def test_blank_unreadable_and_unchanged_answers_cost_no_try(room, session, homework):
    assert not tries.check(session, homework).counted
    right = str(homework.stored.drawn_values["a"])
    for _ in range(2):
        checked = room.check(homework, x="2 +", y=right)
        assert (checked.counted, list(checked.unreadable)) == (False, ["x"])
    assert viewing.view_question(session, homework).answers["y"].grade is None
    assert session.scalars(select(UnreadableInput.text)).all() == ["2 +"]
    assert room.check(homework, x="1") == tries.Checked(counted=True, unsolved=("x",))
    assert answering.saved_texts(session, homework.attempt)[homework.id, "x"] == "1"
    assert not room.check(homework, x=" 1 ").counted
    assert (homework.tries_used, homework.score) == (1, 0.5)


def test_the_best_try_counts_and_the_last_closes_the_question(room, session, homework):
    room.check(homework, times=2)
    room.check(homework, times=0.5)
    assert (homework.score, stored_variants.grade_of(homework.tries[1]).parts["x"].mistake) == (0.5, "halved")
    assert room.type(homework, times=7)["x"].status == "closed"
    submission.submit(session, homework.attempt)
    assert (homework.tries_used, homework.attempt.score) == (2, 0.25)


def test_racing_checks_use_one_try(room, database, homework):
    room.type(homework, times=7)
    question_id = homework.id
    outcomes = race(database, *[lambda own: tries.check(own, own.get(Question, question_id)).counted] * 5)
    assert sum(outcomes) == room.questions(homework.attempt)[0].tries_used == 1


def test_an_exam_offers_no_check_hint_or_solution(session, question):
    for ask in (tries.check, tries.reveal_solution, lambda *both: tries.use_hint(*both, "x")):
        with pytest.raises(RefusedError):
            ask(session, question)


def test_practice_records_hints_time_and_giving_up_and_then_ends_by_itself(room, session):
    attempt = attempts.start_practice(session, room.student, ["t/a", "t/b"])
    solved, abandoned = room.questions(attempt)
    tries.use_hint(session, solved, "x")
    answering.save_answers(session, solved, {"x": "1"}, seconds=40)
    room.check(solved)
    assert attempt.submitted_at is None
    tries.reveal_solution(session, abandoned)
    assert (solved.hinted_parts, solved.seconds, solved.solution_revealed) == (["x"], 40, False)
    assert (abandoned.solution_revealed, attempt.score) == (True, 0.5)
