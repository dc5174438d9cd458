import pytest

from quizdsp.authoring import catalog
from quizdsp.authoring.errors import UnknownTemplateError
from quizdsp.courses import stored_variants
from quizdsp.courses.banks import history, naming, previews, publishing, searching, sharing, starting
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.planning import templates
from quizdsp.courses.results import regrading
from quizdsp.courses.sitting import answering, preparation
from tests.courses.banks.stock import stock
from tests.courses.classroom import DOUBLE, WRONG_KEY, race

BUILT_IN = "z/partial-fractions"
SMALL = DOUBLE.replace("@{ stem([a, x]) }", "").replace("100003, 499999", "3, 4")


def publish(room, name, source, base=None):
    return publishing.publish(room.session, room.instructor, room.course.id, name, source, base)


def offered(room, name):
    return templates.resolve(room.session, room.course.id, name).source


def test_the_example_passes_the_self_test_without_a_remark(sqlite_only, room):
    version = publish(room, "", starting.example().source)
    assert (version.template.name, version.remarks) == ("lti/dc-gain-of-a-first-order-filter", [])


def test_each_publication_is_a_version_and_a_repeat_is_none(room):
    edited = SMALL.replace("Doubling", "Twice")
    first = publish(room, "Week 1/Double", SMALL.replace("\n", "\r\n"))
    assert "different questions" in " ".join(first.remarks)
    assert [publish(room, "week-1/double", edited, 1).number for _ in range(2)] == [2, 2]
    assert offered(room, "week-1/double") == edited
    assert history.source_of(room.session, room.course.id, "week-1/double", 1) == SMALL
    changes = history.changes(room.session, room.course.id, "week-1/double", 1, 2)
    assert [(line.change, line.number, line.text) for line in changes if line.change != "same"] == [
        ("removed", 2, 'title = "Doubling"'),
        ("added", 2, 'title = "Twice"'),
    ]


def test_a_template_that_fails_on_some_draws_is_not_published(room):
    with pytest.raises(previews.BrokenError, match=r"line 13, seed \d+: .*Division by zero"):
        publish(room, "mine", SMALL.replace("2 * a", "1 / (a - 3)"))
    with pytest.raises(UnknownTemplateError):
        offered(room, "mine")


def test_nobody_publishes_over_a_version_that_they_have_not_seen(room):
    stock(room.session, room.course, "mine", DOUBLE)
    stock(room.session, room.course, "mine", WRONG_KEY)
    with pytest.raises(publishing.OvertakenError):
        publish(room, "mine", SMALL, 1)
    for taken in ("mine", BUILT_IN):
        with pytest.raises(RefusedError, match="is taken"):
            publish(room, taken, SMALL)
    assert offered(room, "mine") == WRONG_KEY


def test_versions_stored_at_the_same_moment_get_their_own_numbers(room, database):
    def storer(k):
        return lambda session: stock(session, room.course, "mine", f"{DOUBLE}# {k}").number

    assert sorted(race(database, *map(storer, range(3)))) == [1, 2, 3]


def test_an_attempt_already_begun_keeps_its_version(room):
    stock(room.session, room.course, "mine", WRONG_KEY)
    quiz = room.quiz("homework", ["mine"])
    [begun] = room.questions(room.start(quiz))
    stock(room.session, room.course, "mine", DOUBLE)
    [later] = room.questions(room.start(quiz, room.build.member(room.course)))
    assert [stored_variants.current(question).source for question in (begun, later)] == [WRONG_KEY, DOUBLE]
    assert [use.outdated for use in history.uses(room.session, room.course.id, "mine")] == [1]


@pytest.mark.parametrize("name", [BUILT_IN, f"{BUILT_IN}-copy"], ids=["stand-in", "copy"])
def test_a_corrected_built_in_template_regrades_a_quiz(room, name):
    quiz = room.quiz("homework", [BUILT_IN])
    attempt = room.start(quiz)
    [question] = room.questions(attempt)
    shown = stored_variants.current(question)
    first, *_ = shown.parts
    answering.save_answers(room.session, question, {first.name: "12345"})
    room.sit(quiz)
    assert room.mark(quiz) == 0
    original = catalog.load_builtin(BUILT_IN)
    key = original.parts[first.name].answer.source
    stock(
        room.session, room.course, name, original.source.replace(f'answer = "{key}"', 'answer = "12345"', 1)
    )
    plan = regrading.Plan(None, corrections={BUILT_IN: name})
    regrading.start(room.session, room.instructor, quiz, plan, dry_run=False)
    room.run_jobs()
    assert room.mark(quiz) == pytest.approx(first.weight / sum(part.weight for part in shown.parts))
    assert stored_variants.as_shown(question) == shown
    for elsewhere in (None, room.build.course().id):
        assert templates.resolve(room.session, elsewhere, BUILT_IN).source == original.source


def test_starting_a_prepared_exam_asks_the_bank_once(room, count_queries):
    names = [stock(room.session, room.course, f"own/{k}", f"{DOUBLE}# {k}").template.name for k in range(5)]
    quiz = room.quiz("exam", names)
    preparation.prepare(room.session, quiz)
    with count_queries() as statements:
        prepared = preparation.sheet_for(room.session, quiz, room.student.id)
    assert not prepared.sources
    assert len(statements) <= 2
    stock(room.session, room.course, names[0], WRONG_KEY)
    assert WRONG_KEY in preparation.sheet_for(room.session, quiz, room.student.id).sources


def test_withdrawing_brings_a_built_in_template_back_but_never_empties_a_quiz(room):
    for name in (BUILT_IN, "used", "unused"):
        stock(room.session, room.course, name, DOUBLE)
    room.quiz("homework", [BUILT_IN, "used"])
    for name in (BUILT_IN, "unused"):
        publishing.withdraw(room.session, room.course.id, name)
    with pytest.raises(RefusedError, match="uses it"):
        publishing.withdraw(room.session, room.course.id, "used")
    assert offered(room, BUILT_IN) == catalog.load_builtin(BUILT_IN).source
    assert found(room, origin="own") == ["used"]
    assert stock(room.session, room.course, "unused", DOUBLE).number == 2
    assert found(room, origin="own") == ["unused", "used"]


def test_a_full_bank_takes_a_new_version_but_no_new_template(room, monkeypatch):
    monkeypatch.setattr(publishing, "MAX_TEMPLATES", 1)
    stock(room.session, room.course, "one", WRONG_KEY)
    assert stock(room.session, room.course, "one", DOUBLE).number == 2
    with pytest.raises(RefusedError, match="A bank may hold 1 question"):
        stock(room.session, room.course, "two", DOUBLE)


@pytest.mark.parametrize("name", ["../up", "/root", "a//b", "a\\b", "con", "z/nul.x", "pyproject", "x" * 101])
def test_an_id_must_suit_every_file_system(name):
    with pytest.raises(RefusedError):
        naming.checked(name)


def found(room, course=None, **filters):
    return [
        entry.summary.id for entry in searching.search(room.session, (course or room.course).id, **filters)
    ]


def test_search_by_topic_difficulty_and_text(room):
    stock(room.session, room.course, "z/own", "difficulty = 3" + DOUBLE.replace("Double", "Verdopple Größe"))
    hard = [one.id for one in catalog.builtin_summaries() if (one.topic, one.difficulty) == ("z", 3)]
    assert found(room, topic="z", difficulty=3) == ["z/own", *hard]
    assert found(room, text="GRO\u0308SSE verdopple") == ["z/own"]
    assert found(room, text="größe", topic="dft") == []
    assert BUILT_IN in found(room, text="partial fractions")


def test_a_bank_is_private_until_shared_and_copies_stay_as_taken(room):
    session, other, third = room.session, room.build.course(), room.build.course()
    stock(session, room.course, "mine", DOUBLE)

    def copy():
        return sharing.copy(session, room.instructor, other.id, room.course.id, None)

    assert found(room, other, origin="shared") == []
    with pytest.raises(NotFoundError):
        copy()
    with pytest.raises(RefusedError, match="courses that you teach"):
        sharing.share(session, room.instructor, room.course, sharing.Audience(course_ids=[other.id]))
    colleague = room.build.member(other, "instructor")
    sharing.share(session, colleague, room.course, sharing.Audience(course_ids=[other.id]))
    assert [found(room, course, origin="shared") for course in (other, third)] == [["mine"], []]
    assert copy() == (1, 0)
    stock(session, room.course, "mine", WRONG_KEY)
    assert copy() == (0, 1)
    sharing.share(session, colleague, room.course, sharing.Audience(everyone=True))
    assert found(room, third, origin="shared") == ["mine"]
    sharing.share(session, colleague, room.course, sharing.Audience())
    assert found(room, other, origin="shared") == []
    assert templates.resolve(session, other.id, "mine").source == DOUBLE
