from dataclasses import replace

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import part_marks, rubrics
from quizdsp.courses.planning import extra_time
from quizdsp.courses.results import gradebook, marking_piles, overrides, regrading
from quizdsp.courses.sitting import attempts, photos, submission, tries, viewing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.marks import Mark
from tests.courses.classroom import race
from tests.courses.writing import EXPLAINED, hand_in, written_quiz
from tests.figures.uploads import picture_file


def standing(room, quiz, student=None):
    mark = room.session.get(Mark, (quiz.id, (student or room.student).id), populate_existing=True)
    return pytest.approx(mark.score), mark.waiting


def tick(room, question, *names, **options):
    rubrics.mark(room.session, room.instructor, question, "why", names, **options)


def regrade(room, quiz, **plan):
    regrading.start(room.session, room.instructor, quiz, regrading.Plan(None, **plan), dry_run=False)
    room.run_jobs()


def test_a_written_answer_waits_and_earns_nothing_until_it_is_marked(room):
    quiz = written_quiz(room)
    question = hand_in(room, quiz)
    assert standing(room, quiz) == (0.25, True)
    tick(room, question, "other", comment="Name the factor.")
    assert standing(room, quiz) == (0.75, False)
    change = gradebook.audit_trail(room.session, room.course).items[0]
    assert (change.cause, change.actor, change.new_score) == ("marking", room.instructor, pytest.approx(0.75))
    part_marks.award(room.session, room.instructor, question, "why", None)
    assert standing(room, quiz) == (0.25, True)


def test_no_points_is_a_mark_and_a_blank_does_not_wait(room, build):
    quiz, other = written_quiz(room), build.member(room.course)
    tick(room, hand_in(room, quiz))
    hand_in(room, quiz, " \n", other)
    assert standing(room, quiz) == standing(room, quiz, other) == (0.25, False)


def test_a_photo_alone_is_an_answer_and_is_fixed_by_handing_in(room, session):
    quiz = written_quiz(room)
    attempt = room.start(quiz)
    (question,) = room.questions(attempt)
    for colour in ("red", "red", "green", "blue"):
        photos.attach(session, question, "why", picture_file(colour=colour))
    with pytest.raises(RefusedError, match="at most 3 photos"):
        photos.attach(session, question, "why", picture_file(colour="black"))
    submission.submit(session, attempt)
    assert standing(room, quiz) == (0, True)
    (held,) = photos.of_questions(session, [question.id]).values()
    with pytest.raises(RefusedError, match="finished"):
        photos.remove(session, question, "why", held[0].id)
    tick(room, question, "factor", "other")
    assert standing(room, quiz) == (0.75, False)


def test_any_parts_points_can_be_set_and_outlast_a_regrade(room, session):
    quiz = written_quiz(room)
    question = hand_in(room, quiz, times=3)
    tick(room, question, "factor")
    regrade(room, quiz)
    assert standing(room, quiz) == (0.25, False)
    room.sources["t/copy"] = EXPLAINED.replace('"2 * a"', '"3 * a"')
    regrade(room, quiz, corrections={"t/why": "t/copy"})
    assert standing(room, quiz) == (0.5, False)
    part_marks.award(session, room.instructor, question, "x", 0.5)
    regrade(room, quiz)
    assert standing(room, quiz) == (0.375, False)
    assert rubrics.scheme_for(session, question, "why").lines[0].name == "factor"


def test_a_changed_rubric_reaches_all_who_were_marked_by_it(room, session, build, monkeypatch):
    quiz, students = written_quiz(room), [build.member(room.course) for _ in range(3)]
    first, second, third = (hand_in(room, quiz, student=student) for student in students)
    tick(room, first, "factor")
    tick(room, second, "factor", "other")
    part_marks.award(session, room.instructor, third, "why", 1 / 3)
    factor, other = rubrics.scheme_for(session, first, "why").lines
    rubrics.change(session, room.instructor, first, "why", [replace(factor, share=2 / 3), other], 0)
    assert [standing(room, quiz, who) for who in students] == [(0.75, False), (1, False), (0.5, False)]
    assert str(second.stored.drawn_values["a"]) in rubrics.scheme_for(session, second, "why").lines[1].text

    with pytest.raises(RefusedError, match="changed the rubric meanwhile"):
        rubrics.change(session, room.instructor, first, "why", [], 0)
    monkeypatch.setattr(rubrics, "_SECONDS_AT_ONCE", 0)
    rubrics.change(session, room.instructor, first, "why", [other], 1)
    room.run_jobs()
    assert [standing(room, quiz, who)[0] for who in students] == [0.25, 0.75, 0.5]
    with pytest.raises(RefusedError, match="left the rubric"):
        tick(room, third, "factor")


def test_of_two_markers_one_is_told_and_a_repeat_is_not(room, session, database, build):
    quiz = written_quiz(room)
    question = hand_in(room, quiz)
    seen = part_marks.version_of(question, "why", part_marks.find(session, question, "why"))

    def marker(name):
        def mark(own):
            who, asked = own.get_one(User, room.instructor.id), own.get_one(Question, question.id)
            try:
                rubrics.mark(own, who, asked, "why", [name], version=seen)
            except part_marks.MarkedMeanwhileError:
                return None
            return name

        return mark

    (winner,) = filter(None, race(database, marker("factor"), marker("other")))
    assert marker(winner)(session) == winner
    assert standing(room, quiz) == ({"factor": 0.5, "other": 0.75}[winner], False)


def test_markers_are_sent_to_different_answers(room, session, build):
    quiz, assistant = written_quiz(room), build.member(room.course, "assistant")
    ids = [hand_in(room, quiz, student=build.member(room.course)).id for _ in range(2)]
    place = rubrics.Place(quiz.id, "t/why", "why")
    markers = (room.instructor, assistant, room.instructor)
    assert [marking_piles.take_next(session, who, place) for who in markers] == [ids[0], ids[1], ids[0]]


@pytest.mark.parametrize(("changed", "after"), [({"x": "1"}, (0.75, False)), ({"why": "No."}, (0.25, True))])
def test_after_reopening_points_stand_only_for_unchanged_writing(room, session, clock, changed, after):
    quiz = written_quiz(room)
    question = hand_in(room, quiz)
    tick(room, question, "factor", "other")
    extra_time.reopen(session, room.instructor, question.attempt, 5)
    clock.advance(minutes=1)
    room.type(question, **changed)
    submission.submit(session, question.attempt)
    assert standing(room, quiz) == after


def test_nothing_waits_whose_points_do_not_count(room, session):
    room.sources["t/why"] = EXPLAINED
    quiz = room.quiz("homework", ["t/why", "t/a"], counting="last", max_attempts=2)
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[0], why="Because.")
    submission.submit(session, attempt)
    question = room.questions(attempt)[0]
    overrides.override_question(session, room.instructor, question, 1, "Seen.")
    assert standing(room, quiz) == (0.5, False)
    overrides.override_question(session, room.instructor, question, None, "Undone.")
    assert standing(room, quiz) == (0, True)
    regrade(room, quiz, dropped=["t/why"])
    assert standing(room, quiz) == (0, False)
    regrade(room, quiz)
    assert standing(room, quiz) == (0, True)
    room.sit(quiz, 2, 2)
    assert standing(room, quiz) == (0.625, False)


def test_a_check_leaves_the_writing_open_and_the_best_try_gets_its_points(room, session):
    quiz = written_quiz(room, "homework", tries=5)
    (question,) = room.questions(room.start(quiz))
    room.type(question, why="First thoughts")
    assert room.check(question).unsolved == () and not question.closed_at and question.score == 0.25
    room.type(question, x="1", why="Second thoughts")
    submission.submit(session, question.attempt)
    part_marks.award(session, room.instructor, question, "x", 0)
    tick(room, question, "factor", "other")
    assert standing(room, quiz) == (1, False)


def test_a_student_sees_the_rubric_only_with_the_solutions(room, session):
    quiz = written_quiz(room, show_marks="after_submit", show_solutions="manual")
    question = hand_in(room, quiz)
    assert viewing.view_attempt(session, question.attempt).waiting
    tick(room, question, "factor", comment="Go on.")
    view = viewing.view_question(session, question)
    assert view.answers["why"].marking == viewing.MarkingView(pytest.approx(1 / 3), "Go on.", [], [])
    assert (view.variant.parts[1].reference, view.variant.parts[1].rubric) == ("", ())
    met = viewing.view_question(session, question, staff=True).answers["why"].marking.met
    assert [line.name for line in met] == ["factor"]


def test_practice_ends_with_the_model_answer_and_leaves_the_writing_out(room, session):
    room.sources["t/why"] = EXPLAINED
    (question,) = room.questions(attempts.start_practice(session, room.student, ["t/why"]))
    room.check(question)
    assert not question.closed_at
    room.type(question, why="It is even.")
    tries.check(session, question)
    view = viewing.view_question(session, question)
    assert (view.score, view.waiting) == (1, False) and "multiple of two" in view.variant.parts[1].reference


def test_a_reworded_line_cannot_give_one_student_s_number_to_the_class(room, session, build):
    quiz, by_number = written_quiz(room), {}
    while len(by_number) < 2:
        question = hand_in(room, quiz, student=build.member(room.course))
        by_number[question.stored.drawn_values["a"]] = question
    (number, first), (_, second) = by_number.items()
    factor, other = rubrics.scheme_for(session, first, "why").lines
    with pytest.raises(RefusedError, match=f"{number} is this student’s own number"):
        rubrics.change(session, room.instructor, first, "why", [replace(other, text=f"Finds {number}")], 0)
    reworded = [replace(factor, text="Finds the factor 2"), replace(other, text="Finds the other")]
    rubrics.change(session, room.instructor, first, "why", reworded, 0)
    assert [line.text for line in rubrics.scheme_for(session, second, "why").lines] == [
        line.text for line in reworded
    ]
