import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from click.testing import CliRunner
from sqlalchemy import CheckConstraint, inspect

from quizdsp.cli import main
from quizdsp.store import schema
from quizdsp.store.database import StorageError
from quizdsp.store.instance import DATABASE_FILE, open_instance
from quizdsp.store.models.base import Base
from tests.store.contents import contents_of, url_text

NEXT_REVISION = """
import sqlalchemy as sa
from alembic import op

revision = "next"
down_revision = "{head}"

def upgrade():
    with op.batch_alter_table("users", recreate="always") as users:
        users.add_column(sa.Column("nickname", sa.Text()))
    {last_step}
"""


def query(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.fixture
def old_file(tmp_path):
    """A database of this release, with a user and a row that depends on them."""
    open_instance(tmp_path).database.close()
    path = tmp_path / DATABASE_FILE
    query(
        path,
        "INSERT INTO users (id, name, session_key, is_guest, is_admin, can_teach, created_at) "
        "VALUES (1, 'Student 01', 'key', 0, 0, 0, '2026-01-01')",
    )
    query(path, "INSERT INTO account_links (token_hash, user_id, expires_at) VALUES ('a', 1, '2026-01-01')")
    return path


@pytest.fixture
def release_next(old_file, tmp_path, monkeypatch):
    def release(last_step=""):
        head = ScriptDirectory.from_config(schema.alembic_config()).get_current_head()
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "next.py").write_text(NEXT_REVISION.format(head=head, last_step=last_step))
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return release


def test_models_and_migrations_agree(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_migrations_have_the_check_constraints_that_alembic_does_not_compare(database):
    inspector = inspect(database.engine)
    for table in Base.metadata.tables.values():
        declared = {check.name for check in table.constraints if isinstance(check, CheckConstraint)}
        assert {check["name"] for check in inspector.get_check_constraints(table.name)} == declared


@pytest.mark.parametrize("journal", ["WAL", "DELETE"])
def test_a_database_from_a_newer_release_is_refused_untouched(old_file, journal):
    query(old_file, f"PRAGMA journal_mode = {journal}")
    query(old_file, "UPDATE alembic_version SET version_num = '9999'")
    before = old_file.read_bytes()
    with pytest.raises(StorageError, match="newer release"):
        open_instance(old_file.parent)
    assert old_file.read_bytes() == before


def test_an_upgrade_keeps_a_copy_and_every_row(old_file, release_next):
    release_next()
    open_instance(old_file.parent).database.close()
    assert query(old_file, "SELECT name, nickname FROM users") == [("Student 01", None)]
    assert query(old_file, "SELECT user_id FROM account_links") == [(1,)]
    (copy,) = old_file.parent.glob("*.backup")
    assert query(copy, "SELECT name FROM users") == [("Student 01",)]
    assert query(copy, "SELECT * FROM alembic_version") != [("next",)]


def test_without_room_for_the_copy_there_is_no_upgrade(old_file, release_next):
    resource = pytest.importorskip("resource")
    release_next()
    before, limits = set(old_file.parent.iterdir()), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (old_file.stat().st_size // 2, limits[1]))
    try:
        with pytest.raises(StorageError, match="Cannot back up the database"):
            open_instance(old_file.parent)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert query(old_file, "SELECT * FROM alembic_version") != [("next",)]
    assert set(old_file.parent.iterdir()) == before


def test_every_command_refuses_a_newer_database_of_either_kind(instance, build, tmp_path):
    login, url = build.user().login, instance.database.url
    with instance.database.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    before = contents_of(url)
    variables = {"QUIZDSP_DATABASE_URL": url_text(url), "QUIZDSP_SECRET_KEY": instance.secret_key}
    for line in (["serve", "--port", "0"], ["users", "delete", login, "--yes"], ["backup", str(tmp_path)]):
        result = CliRunner().invoke(main, [*line, "--instance", str(instance.folder)], env=variables)
        assert (result.exit_code, "newer release" in result.stderr) == (1, True)
    assert contents_of(url) == before


def test_a_failed_upgrade_changes_nothing(old_file, release_next):
    before = query(old_file, "SELECT sql FROM sqlite_master")
    release_next("op.execute('SELECT * FROM missing')")
    with pytest.raises(StorageError, match="no such table: missing"):
        open_instance(old_file.parent)
    assert query(old_file, "SELECT sql FROM sqlite_master") == before
