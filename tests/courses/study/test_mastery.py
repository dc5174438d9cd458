import pytest

from quizdsp.courses import stored_variants
from quizdsp.courses.people import accounts
from quizdsp.courses.sitting import answering, attempts, submission, tries
from quizdsp.courses.study import mastery, practice

FORMULA = "z/partial-fractions"


@pytest.fixture
def learner(build):
    return build.user()


def ask(session, user):
    attempt = practice.start(session, user, practice.plan_one(FORMULA))
    return submission.load_questions(session, attempt)[0]


def answer(session, question, how):
    parts = stored_variants.current(question).parts
    foreseen = next(part for part in parts if part.mistakes)
    texts = {
        "right": {part.name: part.reference for part in parts},
        "wrong": {parts[-1].name: "n^3"},
        "mistaken": {foreseen.name: foreseen.mistakes[0].answer},
    }[how]
    answering.save_answers(session, question, texts)
    assert tries.check(session, question).counted


def standing(session, user):
    return next(each for each in mastery.standings(session, user) if each.formula.id == FORMULA)


def test_only_the_first_try_counts(session, learner):
    question = ask(session, learner)
    answer(session, question, "wrong")
    answer(session, question, "right")
    found = standing(session, learner)
    assert (found.level, found.asked, found.missed) == ("weak", 1, 1)


def test_a_revealed_solution_is_no_success(session, learner):
    tries.reveal_solution(session, ask(session, learner))
    assert standing(session, learner).level == "weak"


def test_a_hint_holds_a_formula_back_without_counting_as_wrong(session, learner):
    question = ask(session, learner)
    tries.use_hint(session, question, stored_variants.current(question).parts[0].name)
    answer(session, question, "right")
    assert (standing(session, learner).level, mastery.to_revise(session, learner)) == ("weak", [])


def test_a_recognised_mistake_on_any_try_brings_the_formula_back_first(session, learner, clock):
    question = ask(session, learner)
    answer(session, question, "wrong")
    assert FORMULA not in practice.plan_needed(session, learner, [], 5).template_ids
    answer(session, question, "mistaken")
    planned = practice.plan_needed(session, learner, [], 5).template_ids
    assert planned[0] == FORMULA
    assert planned[1] == "math/quadratic-roots"  # The mistake points to it.
    assert all(name.startswith("z/") for name in planned[2:])


def test_a_formula_leaves_the_page_to_revise_once_mastered(session, learner, clock):
    answer(session, ask(session, learner), "wrong")
    for days in (1, 3):
        assert FORMULA in [each.formula.id for each in mastery.to_revise(session, learner)]
        clock.advance(days=days)
        answer(session, ask(session, learner), "right")
    assert (standing(session, learner).level, mastery.to_revise(session, learner)) == ("mastered", [])


@pytest.mark.parametrize(("kind", "level"), [("homework", "learning"), ("exam", "new")])
def test_course_work_counts_only_if_its_marks_show_at_once(session, build, kind, level):
    course = build.course()
    student = build.member(course)
    attempt = attempts.start_quiz(session, student, build.quiz(course, [FORMULA], kind=kind))
    question = submission.load_questions(session, attempt)[0]
    answering.save_answers(
        session, question, {part.name: part.reference for part in stored_variants.current(question).parts}
    )
    submission.submit(session, attempt)
    assert standing(session, student).level == level


def test_a_guests_memories_merge_into_their_account(session, learner, clock):
    answer(session, ask(session, learner), "wrong")
    clock.advance(days=1)
    guest = accounts.create_guest(session, "127.0.0.1")
    answer(session, ask(session, guest), "right")
    accounts.adopt_guest(session, guest, learner)
    found = standing(session, learner)
    assert (found.level, found.asked, found.missed) == ("learning", 2, 1)


@pytest.mark.parametrize(("ending", "missed"), [("right", 0), ("wrong", 1), ("revealed", 1)])
def test_checking_part_by_part_counts_once_and_is_no_miss(session, learner, ending, missed):
    question = ask(session, learner)
    first = stored_variants.current(question).parts[0]
    answering.save_answers(session, question, {first.name: first.reference})
    assert tries.check(session, question).counted
    if ending == "revealed":
        tries.reveal_solution(session, question)
    else:
        answer(session, question, ending)
    assert (standing(session, learner).asked, standing(session, learner).missed) == (1, missed)
