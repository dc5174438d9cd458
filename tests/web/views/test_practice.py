from dataclasses import replace

import pytest

from quizdsp.authoring.markup import render_markdown
from quizdsp.courses import stored_variants
from quizdsp.courses.people import site
from quizdsp.courses.sitting import attempts
from quizdsp.store.instance import open_instance
from tests.fixtures.web import make_app
from tests.web.questions import (
    CONVOLUTION,
    RESIDUES,
    fields_of,
    key_of,
    latest_attempt,
    latest_questions,
    press,
    words_of,
)


def practise(client, template=RESIDUES):
    return client.post("/practice/one", data={"template": template}, follow_redirects=True)


@pytest.fixture
def opened(client, session):
    """A guest's page, and the question on it."""
    return practise(client), latest_questions(session)[0]


def test_right_answers_get_full_marks_and_the_solution(client, opened):
    page, question = opened
    marked = words_of(press(client, page, f"/questions/{question.id}/check", key_of(question)))
    assert marked.count("Correct.") == 2
    assert "100%" in marked and "Worked solution" in marked


def test_nothing_secret_is_in_the_page_until_it_is_asked_for(client, opened):
    page, question = opened
    variant = stored_variants.current(question)
    hint, solution = (
        render_markdown(variant.parts[0].hint),
        render_markdown(variant.solution, variant.figures),
    )
    assert "<svg" in solution
    page = press(client, page, f"/questions/{question.id}/check", dict.fromkeys(key_of(question), "123"))
    assert "Incorrect." in page.text
    for secret in (hint, solution, "<svg", variant.parts[1].reference, "Answer:", str(variant.seed)):
        assert secret not in page.text
    page = press(client, page, f"/questions/{question.id}/hint/{variant.parts[0].name}")
    assert hint in page.text and solution not in page.text
    assert solution in press(client, page, f"/questions/{question.id}/solution").text


def test_a_recognised_mistake_is_explained(client, opened):
    page, question = opened
    part = next(part for part in stored_variants.current(question).parts if part.mistakes)
    typed = {f"answer-{question.id}-{part.name}": part.mistakes[0].answer}
    assert (
        render_markdown(part.mistakes[0].feedback)
        in press(client, page, f"/questions/{question.id}/check", typed).text
    )


def test_an_unreadable_answer_keeps_its_text_and_costs_no_try(client, session, opened):
    page, question = opened
    box = next(iter(key_of(question)))
    page = press(client, page, f"/questions/{question.id}/check", {box: '(1 + "><b>'})
    assert fields_of(page)[box] == '(1 + "><b>'
    assert "<b>" not in page.text
    assert "no try used" in page.text and 'class="unreadable"' in page.text
    assert latest_questions(session)[0].tries_used == 0


def test_a_quiz_comes_from_the_chosen_topics_in_equal_shares(client, session):
    client.post("/practice/quiz", data={"topic": ["z", "math"], "count": 6})
    drawn = [question.template_id for question in latest_questions(session)]
    assert len(set(drawn)) == 6
    assert sorted(name.partition("/")[0] for name in drawn) == ["math"] * 3 + ["z"] * 3


@pytest.mark.parametrize(
    ("path", "data", "status", "cause"),
    [
        ("one", {"template": "z/nothing"}, 404, "Unknown template"),
        ("quiz", {"count": 21}, 400, "1 to 20 questions"),
        ("quiz", {"topic": "cooking"}, 400, "no questions"),
        ("needed", {"count": 0}, 400, "1 to 20 questions"),
        ("mock", {"minutes": "soon"}, 400, "whole number of minutes"),
    ],
)
def test_a_bad_choice_is_named_and_stores_nothing(client, session, path, data, status, cause):
    response = client.post(f"/practice/{path}", data=data)
    assert response.status_code == status and cause in response.text
    assert latest_attempt(session) is None
    assert client.get("/session").json["user"] is None


def test_history_survives_a_restart_and_a_closed_browser(tmp_path):
    def visit(cookie=None):
        client = make_app(open_instance(tmp_path)).test_client()
        if cookie:
            client.set_cookie(cookie.key, cookie.value)
        return client, client.application.extensions["instance"].database

    client, database = visit()
    practise(client, CONVOLUTION)
    database.close()
    later, database = visit(client.get_cookie("quizdsp_guest"))
    assert "/attempts/1" in later.get("/practice/history").text
    database.close()


def test_guest_practice_can_be_switched_off(client, session, opened):
    site.save(session, replace(site.load(session), guest_practice=False))
    assert client.get("/formulas").location == "/login?next=/formulas"
    assert client.post("/practice/quiz").status_code == 401
    assert client.get(f"/attempts/{opened[1].attempt_id}").status_code == 403
    assert "Take a quiz" not in client.get("/").text


def test_practice_and_formulas_are_closed_during_ones_exam(client, session, build):
    course = build.course()
    student = build.member(course)
    earlier = practise(client.log_in(student)).request.path
    attempts.start_quiz(session, student, build.quiz(course, [RESIDUES], kind="exam"))
    for path in ("/practice/", "/formulas", "/practice/revise", earlier):
        assert client.get(path).status_code == 403
    assert client.get("/typing-answers").status_code == 200


def test_a_mock_exam_holds_feedback_back_until_time_is_up(client, session, clock):
    page = client.post("/practice/mock", data={"topic": "z", "count": 2, "minutes": 5}, follow_redirects=True)
    first = latest_questions(session)[0]
    assert 'data-seconds-left="300.0"' in page.text and ">Hint<" not in page.text
    assert press(client, page, f"/questions/{first.id}/check", key_of(first)).status_code == 400
    clock.advance(minutes=6)
    review = words_of(client.get(f"/attempts/{first.attempt_id}"))
    assert "Time ran out" in review and "Score50%" in review
    assert review.count("Worked solution") == 2


def test_giving_up_puts_the_formula_on_the_map_and_the_page_to_revise(client, opened):
    page, question = opened
    assert "Nothing to revise" in client.get("/practice/revise").text
    press(client, page, f"/questions/{question.id}/solution")
    assert "Weak 1" in words_of(client.get("/practice/mastery"))
    assert f'id="{RESIDUES}"' in client.get("/practice/revise").text


def test_history_makes_no_more_queries_as_it_grows(client, count_queries):
    counts = []
    for _ in range(3):
        practise(client)
        with count_queries() as queries:
            client.get("/practice/history")
        counts.append(len(queries))
    assert len(set(counts)) == 1


def test_the_reference_searches_and_links_to_practice(client):
    found = client.get("/formulas?q=partial+fractions&topic=z").text
    assert f'name="template" value="{RESIDUES}"' in found
    assert "Check your formula sheet" in found
    assert "Decibels" not in found
    assert "Nothing matches" in client.get("/formulas?q=<zzz>").text
