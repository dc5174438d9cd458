"""Real failures, logged as `serve` logs them."""

import logging

import pytest
from sqlalchemy.exc import IntegrityError

from quizdsp.cli import logs
from quizdsp.courses.people import links, passwords
from quizdsp.store.database import Database, StorageError
from quizdsp.store.instance import open_instance
from tests.fixtures.database import PASSWORD


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(logs.formatter())
    return caplog


def test_a_fault_on_a_password_link_logs_neither_the_link_nor_the_password(
    app, client, build, session, log, monkeypatch, sqlite_only
):
    token = links.issue(session, build.user())
    app.config["PROPAGATE_EXCEPTIONS"] = False
    monkeypatch.setattr(passwords, "hashed", lambda *_: 1 / 0)
    assert client.post(f"/welcome/{token}", data={"password": PASSWORD}).status_code == 500
    assert "/welcome/[hidden]" in log.text
    assert "ZeroDivisionError" in log.text
    assert token not in log.text
    assert PASSWORD not in log.text


def test_a_refused_row_is_not_quoted(build, log):
    secret = "argon2-" + "hash"
    try:
        build.user(name=None, email="two\nlines", password_hash=secret)
    except IntegrityError:
        logging.getLogger("quizdsp").exception("Failed")
    assert "INSERT INTO users" in log.text
    assert secret not in log.text


@pytest.mark.parametrize(
    "url", ["postgresql://me:hunter2@{}/quiz", "postgresql://me@{}/quiz?password=hunter2"]
)
def test_a_databases_password_is_in_no_message(url, tmp_path, migrated_postgres):
    url = url.format(f"{migrated_postgres.host}:{migrated_postgres.port}")
    with pytest.raises(StorageError, match="Cannot open the database") as refusal:
        open_instance(tmp_path, database_url=url)
    assert "hunter2" not in f"{refusal.value} {Database(url)}"
