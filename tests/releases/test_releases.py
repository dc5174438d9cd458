"""The site that each release left behind opens whole in this one."""

import json
import os
import zipfile
from collections import Counter
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path

import pytest
from sqlalchemy import select, update

from quizdsp import __version__
from quizdsp.authoring.format.template import parse_template
from quizdsp.courses import stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.people import accounts, links
from quizdsp.courses.sitting import attempts, submission
from quizdsp.exchange.lti import launches, tool_keys
from quizdsp.exchange.paper import papers
from quizdsp.store import backups, copying, restoring
from quizdsp.store.database import writing
from quizdsp.store.instance import open_instance
from quizdsp.store.models.attempts import Attempt, Question, TemplateVersion
from quizdsp.store.models.base import Base
from quizdsp.store.models.exchange import Paper
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.lti import LtiPlatform
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz
from tests.fixtures.database import postgres_database
from tests.fixtures.web import make_app
from tests.releases import make
from tests.store.contents import url_text

FOLDER = Path(__file__).parent


@pytest.fixture(params=sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def release(request):
    return request.param


@pytest.fixture
def upgraded(release, migrated_url, tmp_path, monkeypatch):
    with ExitStack() as stack:
        if migrated_url.get_backend_name() != "sqlite":
            monkeypatch.setenv("QUIZDSP_DATABASE_URL", url_text(stack.enter_context(postgres_database())))
        restoring.restore(release, tmp_path / "site", lambda *_: None)
        instance = open_instance(tmp_path / "site")
        stack.callback(instance.database.close)
        yield instance


def test_the_site_that_this_release_keeps_has_a_row_in_every_table(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    make.main(tmp_path)
    with zipfile.ZipFile(tmp_path / f"{__version__}.zip") as archive:
        rows = json.loads(archive.read(backups.MANIFEST))["rows"]
    assert [name for name in Base.metadata.tables if not rows.get(name)] == []


def test_a_released_site_opens_whole(release, upgraded, clock, tmp_path):
    facts = json.loads(release.with_suffix(".json").read_text())
    clock.now = datetime.fromisoformat(facts["made_at"])
    assert_every_value_is_kept(backups.unpack(release, tmp_path).file, upgraded.database)
    with upgraded.database.session() as session:
        assert_stored_questions_grade_as_they_did(session)
        assert_people_get_in_and_see_their_work(session, make_app(upgraded), facts)
        assert_unfinished_work_goes_on(session)


def assert_every_value_is_kept(old_file, database):
    """A migration that renames or rewrites a column must say here what it becomes."""
    with (
        closing(backups.sqlite_file(old_file)) as old_database,
        old_database.engine.connect() as old,
        database.engine.connect() as new,
    ):
        for name, table in copying.tables_of(old).items():
            same_columns = [Base.metadata.tables[name].c[column.name] for column in table.c]
            before, after = old.execute(select(table)), new.execute(select(*same_columns))
            assert Counter(map(repr, after)) == Counter(map(repr, before)), name


def assert_stored_questions_grade_as_they_did(session):
    for version in session.scalars(select(TemplateVersion)):
        assert parse_template("old/template", version.source).parts
    tried = session.scalars(submission.questions_query().where(Question.tries_used > 0)).all()
    assert len(tried) > 10
    for question in tried:
        last = question.tries[-1]
        grade = submission.grade_texts(stored_variants.current(question), last.answers, question.rtol)
        assert grade.score == stored_variants.grade_of(last).score, (question.template_id, last.answers)
    paper = session.scalars(select(Paper)).one()
    assert papers.exam_of(paper).code == paper.code


def assert_people_get_in_and_see_their_work(session, app, facts):
    def client_of(user):
        client = app.test_client()
        assert (
            client.post("/login", data={"login": user.login, "password": facts["password"]}).status_code
            == 302
        )
        return client

    student = links.holder(session, facts["password_link"])
    client = client_of(student)
    pages = [
        client.get(f"/attempts/{each}")
        for each in session.scalars(select(Attempt.id).filter_by(user=student))
    ]
    assert [page.status_code for page in pages] == [200, 200]
    assert any("Half for the method." in page.text for page in pages)
    assert client.get("/practice/mastery").status_code == 200
    bearer = {"Authorization": f"Bearer {facts['api_token']}"}
    assert student.name in app.test_client().get("/api/v1/me", headers=bearer).text

    instructor = client_of(accounts.find(session, "instructor03@example.org"))
    midterm = session.scalars(select(Quiz).filter_by(title="Midterm")).one()
    assert student.name in instructor.get(f"/courses/{midterm.course_id}/gradebook/").text
    with writing(session):
        session.execute(update(LtiPlatform).values(enabled=True))
    assert launches.resume(session, facts["lti_ticket"]).message.person.subject == "subject-3"
    assert tool_keys.sign(session, {}).count(".") == 2


def assert_unfinished_work_goes_on(session):
    jobs.run_pending(session.info["database"])
    dry_run = session.scalar(select(Job).order_by(Job.id.desc()))
    assert dry_run.result == {"students": 3, "gained": 0, "lost": 0, "problems": 0}

    under_way = session.scalars(select(Attempt).filter_by(submitted_at=None)).one()
    submission.submit(session, under_way)
    marks = session.scalars(select(Mark.score).order_by(Mark.quiz_id, Mark.user_id)).all()
    assert marks == [0.75, 0, 1, 0.5]
    latecomer = attempts.start_quiz(session, accounts.find(session, "student06@example.org"), under_way.quiz)
    assert [
        stored_variants.current(each).title for each in submission.load_questions(session, latecomer)
    ] == ["Doubling"] * 2
