"""`backup`, `restore` and `move`, from and to both kinds of database."""

import json
import shutil
import sqlite3
import threading
import zipfile
from contextlib import ExitStack, closing
from datetime import UTC, datetime

import pytest
from click.testing import CliRunner
from sqlalchemy import delete, func, inspect, select, text

from quizdsp.cli import main
from quizdsp.store import copying, schema
from quizdsp.store.database import Database, writing
from quizdsp.store.instance import DATABASE_FILE, SECRET_KEY_FILE, open_instance, sqlite_url
from quizdsp.store.models.accounts import Setting, User
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.exchange import CourseFile
from tests.fixtures.database import Builder, postgres_database
from tests.store.contents import contents_of, url_text

AWKWARD = {"z": "\x00 \ud800 π \\u0041 '", "a": [1e-320, 2**70, None]}


class Site:
    """A folder and a database, as the commands are told of them."""

    def __init__(self, folder, url=None):
        self.folder, self.url = folder, url or sqlite_url(folder)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"

    def run(self, *arguments, fails=None, **variables):
        variables["QUIZDSP_DATABASE_URL"] = None if self.is_sqlite else url_text(self.url)
        line = [*map(str, arguments), "--instance", str(self.folder)]
        result = CliRunner().invoke(main, line, env=variables, catch_exceptions=False)
        assert result.exit_code == (1 if fails else 0), result.output
        assert not fails or (fails in result.output and result.output.count("\n") == 1), result.output
        return result.output

    def open(self):
        return closing(open_instance(self.folder, database_url=self.url).database)

    def execute(self, statement):
        with closing(Database(self.url)) as database, database.engine.begin() as connection:
            result = connection.execute(text(statement))
            return result.all() if result.returns_rows else None

    @property
    def key(self):
        return (self.folder / SECRET_KEY_FILE).read_text()


@pytest.fixture
def site(instance, room, session, build):
    """A stopped site with marks, awkward values, and a newest user who has been deleted."""
    room.sit(room.quiz(), 2, 3)
    build.add(Setting(name="awkward", value=AWKWARD))
    moment = datetime(2030, 3, 31, 1, 30, 0, 123456, UTC)
    file = {
        "name": "é\r\n",
        "description": "",
        "size": 2**40,
        "expires_at": moment,
        "data": bytes(range(256)),
    }
    build.add(CourseFile(course_id=room.course.id, **file))
    site = Site(instance.folder, instance.database.url)
    site.last_id = build.user().id
    with writing(session):
        session.execute(delete(User).filter_by(id=site.last_id))
    (instance.folder / SECRET_KEY_FILE).write_text(instance.secret_key)
    session.close()
    instance.database.close()
    return site


@pytest.fixture
def backup(site, tmp_path):
    site.run("backup", tmp_path)
    (path,) = tmp_path.glob("quizdsp-*.zip")
    return path


@pytest.fixture
def empty(request, tmp_path):
    """Makes a site of the given kind that has nothing yet."""

    def make(kind):
        if kind == "sqlite":
            return Site(tmp_path / "new")
        request.getfixturevalue("migrated_postgres")
        return Site(tmp_path / "new", stack.enter_context(postgres_database()))

    with ExitStack() as stack:
        yield make


def next_user_id(site):
    with site.open() as database, database.session() as session:
        return Builder(session).user("Newcomer").id


def repacked(backup, change):
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(backup, "w") as archive:
        for name, data in (members | change(members)).items():
            archive.writestr(name, data)


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_backup_brings_back_every_row_the_key_and_the_next_id(site, backup, empty, kind):
    new = empty(kind)
    assert "kept" not in new.run("restore", backup)
    assert (contents_of(new.url), new.key) == (contents_of(site.url), site.key)
    assert next_user_id(new) == site.last_id + 1
    assert {path.stat().st_mode & 0o077 for path in (backup, *new.folder.iterdir())} == {0}


def test_a_backup_taken_amid_writes_is_of_one_moment(site, tmp_path, empty):
    def enrol(database):
        with database.session() as session:
            build, course_id = Builder(session), session.scalar(select(Membership.course_id))
            while not done.wait(0.002):
                with writing(session):
                    user = build.user("Newcomer")
                    build.add(Membership(course_id=course_id, user_id=user.id, role="student"))
                begun.set()

    begun, done = threading.Event(), threading.Event()
    with site.open() as database:
        writer = threading.Thread(target=enrol, args=[database])
        writer.start()
        try:
            assert begun.wait(30)
            site.run("backup", tmp_path / "live.zip")
        finally:
            done.set()
            writer.join()
    new = empty("sqlite")
    new.run("restore", tmp_path / "live.zip")
    restored = contents_of(new.url)
    assert 2 < len(restored["users"]) == len(restored["memberships"]) < len(contents_of(site.url)["users"])


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_an_older_database_is_backed_up_as_it_is(empty, tmp_path, kind):
    old = empty(kind)
    old.folder.mkdir()
    with closing(Database(old.url)) as database, schema.sole_migrator(database) as connection:
        schema.migrate(connection, "0001")
    old.run("backup", tmp_path / "old.zip", fails="Cannot read the secret key")
    old.run("backup", tmp_path / "old.zip", QUIZDSP_SECRET_KEY="k" * 32)
    assert "is not the backup's key" in old.run("restore", tmp_path / "old.zip", QUIZDSP_SECRET_KEY="x" * 32)
    assert (old.execute("SELECT * FROM alembic_version"), old.key) == ([("0001",)], "k" * 32)


def test_a_backup_overwrites_nothing_and_leaves_nothing_behind(site, backup, tmp_path, sqlite_only):
    site.run("backup", backup, fails="already exists")
    site.run("backup", tmp_path / "missing" / "a.zip", fails="No such file or directory")
    site.run("backup", f"{tmp_path}/missing/", fails="No such file or directory")
    Site(tmp_path / "mistyped").run("backup", tmp_path, fails="There is no quizdsp database")
    assert "is whole" in Site(tmp_path / "unmade").run("restore", "--check", backup)
    assert list(tmp_path.iterdir()) == [backup]


def test_restoring_keeps_what_it_replaces(site, backup):
    saved = contents_of(site.url)
    next_user_id(site)
    (site.folder / SECRET_KEY_FILE).write_text("n" * 32)
    report = site.run("restore", backup)
    assert contents_of(site.url) == saved
    (attic,) = site.folder.glob("replaced-*")
    assert str(attic) in report
    assert Site(attic).key == "n" * 32 != site.key
    if site.is_sqlite:
        assert len(contents_of(sqlite_url(attic))["users"]) == 3
    else:
        assert site.execute(f"SELECT count(*) FROM {report.split('schema ')[1].split()[0]}.users") == [(3,)]
    site.run("restore", backup)
    assert next_user_id(site) == site.last_id + 1


def test_a_site_in_use_is_not_restored(site, backup):
    next_user_id(site)
    before = contents_of(site.url)
    with site.open():
        site.run("restore", backup, fails="is in use")
    assert contents_of(site.url) == before


def test_a_ruined_file_and_its_log_give_way(site, backup, sqlite_only):
    saved = contents_of(site.url)
    (site.folder / DATABASE_FILE).write_bytes(b"ruined" * 1000)
    site.run("restore", backup)
    assert contents_of(site.url) == saved
    assert next(site.folder.glob(f"replaced-*/{DATABASE_FILE}")).read_bytes() == b"ruined" * 1000


def test_a_bare_file_from_a_crash_is_restored_with_its_log(site, empty, tmp_path, sqlite_only):
    with site.open() as database, database.session() as session:
        Builder(session).user("Newcomer")
        for suffix in ("", "-wal"):
            shutil.copy(f"{database}{suffix}", tmp_path / f"crashed{suffix}")
    new = empty("sqlite")
    new.run("restore", tmp_path / "crashed")
    assert contents_of(new.url) == contents_of(site.url)


def _flip_a_byte(backup):
    data = bytearray(backup.read_bytes())
    data[len(data) // 2] ^= 1
    backup.write_bytes(data)


def _from_a_later_format(backup):
    repacked(backup, lambda _: {"manifest.json": json.dumps({"format": 2})})


def _with_another_database(backup):
    repacked(backup, lambda members: {DATABASE_FILE: members[DATABASE_FILE].replace(b"Student", b"Stoodnt")})


def _bare(statement):
    def damage(backup):
        with zipfile.ZipFile(backup) as archive:
            data = archive.read(DATABASE_FILE)
        backup.write_bytes(data)
        with closing(sqlite3.connect(backup)) as connection, connection:
            connection.execute(statement)

    return damage


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (_flip_a_byte, "is damaged"),
        (lambda backup: backup.write_bytes(backup.read_bytes()[:-100]), "is damaged"),
        (lambda backup: backup.write_bytes(b""), "not a quizdsp backup"),
        (_with_another_database, "does not match its checksum"),
        (_from_a_later_format, "newer release"),
        (_bare("UPDATE alembic_version SET version_num = '9999'"), "newer release"),
        (_bare("DELETE FROM users"), "refers to one that is missing"),
        (_bare("DROP TABLE alembic_version"), "holds no quizdsp site"),
    ],
)
def test_a_bad_backup_changes_nothing(site, backup, damage, cause, sqlite_only):
    before = {path: path.read_bytes() for path in site.folder.iterdir()}
    damage(backup)
    site.run("restore", backup, fails=cause)
    assert {path: path.read_bytes() for path in site.folder.iterdir()} == before


def test_another_programs_tables_are_left_alone(site, backup, empty, sqlite_only):
    new = empty("postgres")
    new.execute("CREATE TABLE users (id int)")
    new.run("restore", backup, fails="another program's tables")
    site.run("move", url_text(new.url), fails="has tables already")


def test_a_moved_site_is_whole_and_its_old_file_is_never_used_by_mistake(site, empty, sqlite_only, tmp_path):
    new, before = Site(site.folder, empty("postgres").url), contents_of(site.url)
    with site.open():
        site.run("move", url_text(new.url), fails="is in use")
    site.run("move", url_text(new.url))
    assert contents_of(new.url) == before
    assert contents_of(site.url.set(database=f"{site.url.database}.moved")) == before
    assert next_user_id(new) == site.last_id + 1
    new.execute("DELETE FROM users")
    assert contents_of(new.url)["answers"] == []  # The foreign keys came along.
    site.run("backup", tmp_path, fails="has moved to PostgreSQL")
    site.run("serve", "--port", "0", fails="has moved to PostgreSQL")


def test_a_move_that_changes_a_value_is_undone(site, empty, sqlite_only, monkeypatch):
    def tamper_first(connection, table):
        if table.name == "marks":
            connection.execute(table.update().values(score=func.abs(table.c.score) + 1e-15))
        return tally(connection, table)

    new, tally = empty("postgres"), copying.tally
    monkeypatch.setattr(copying, "tally", tamper_first)
    site.run("move", url_text(new.url), fails="the table marks differs")
    with closing(Database(new.url)) as database:
        assert inspect(database.engine).get_table_names() == []
    assert contents_of(site.url)["marks"]


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_no_site_goes_into_a_database_that_is_not_utf_8(
    site, backup, migrated_postgres, sqlite_only, tmp_path, encoding
):
    with postgres_database(options=f"ENCODING '{encoding}' LOCALE 'C'") as url:
        refusal = f"has the encoding {encoding}, and quizdsp needs UTF8"
        site.run("move", url_text(url), fails=refusal)
        Site(tmp_path / "new", url).run("restore", backup, fails=refusal)
        Site(tmp_path / "new", url).run("serve", "--port", "0", fails=refusal)
    assert contents_of(site.url)["marks"]
