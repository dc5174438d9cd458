"""A new instance with one large class, and `quizdsp serve` running on it."""

import os
import re
import secrets
import subprocess
import sys
import tempfile
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from sqlalchemy import insert, select

from quizdsp.authoring import catalog
from quizdsp.courses.people import accounts, membership, passwords
from quizdsp.courses.planning import quizzes
from quizdsp.store.database import Database, writing
from quizdsp.store.instance import open_instance, sqlite_url
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Membership
from quizdsp.web.app import create_app

PASSWORD = "a benchmark's password"
# Each question of the exam is drawn from one of these topics, so figures and every kind of answer come up.
TOPICS = ("signals", "lti", "sampling", "dtft", "z", "dft", "fft", "fir", "iir", "structures")


class Campus:
    def __init__(self, instance, session, students):
        self.instance, self.session = instance, session
        self.instructor = accounts.create(session, login="instructor", name="Instructor", can_teach=True)
        self.course = membership.create_course(session, self.instructor, title="Benchmark", time_zone="UTC")
        same = {"password_hash": passwords.hashed(PASSWORD)}
        people = [
            same | {"name": f"Student {number:04}", "login": f"s{number}"} for number in range(students)
        ]
        with writing(session):
            ids = session.scalars(insert(User).returning(User.id), people).all()
            member = insert(Membership).values(course_id=self.course.id, role="student", confirmed=True)
            session.execute(member, [{"user_id": each} for each in ids])
        self.students = session.scalars(select(User).where(User.id.in_(ids)).order_by(User.id)).all()
        app = create_app(instance)
        self._cookies = app.session_interface.get_signing_serializer(app)

    def quiz(self, preset="exam", **settings):
        quiz = quizzes.create(self.session, self.course, preset, title=preset.title(), **settings)
        for topic in TOPICS:
            pool = [name for name in catalog.builtin_ids() if name.startswith(f"{topic}/")]
            quizzes.add_item(self.session, quiz, pool)
        quizzes.set_published(self.session, quiz, True)
        return quiz

    def logged_in(self, person):
        return {"quizdsp_session": self._cookies.dumps({"_user_id": accounts.session_token(person)})}

    def serving(self, *options):
        url = self.instance.database.url.render_as_string(hide_password=False)
        arguments = ("serve", "--port", "0", "--instance", self.instance.folder, *options)
        return serving("quizdsp", *arguments, QUIZDSP_DATABASE_URL=url)

    @contextmanager
    def keys(self):
        """The driver's own connection, which costs the load generator least."""
        with self.instance.database.engine.connect().execution_options(
            isolation_level="AUTOCOMMIT"
        ) as pooled:
            yield pooled.connection.driver_connection


def add_postgres_option(parser):
    parser.add_argument("--postgres", metavar="URL", help="a server on which to make and drop a database")


@contextmanager
def campus(students, postgres=None):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url = stack.enter_context(_new_database(postgres)) if postgres else sqlite_url(folder)
        instance = open_instance(folder, database_url=url)
        with closing(instance.database) as database, database.session() as session:
            yield Campus(instance, session, students)


@contextmanager
def _new_database(server_url):
    name = f"quizdsp_benchmark_{secrets.token_hex(6)}"
    with closing(Database(server_url)) as server, server.engine.connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            yield server.url.set(database=name)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


def stolen_seconds():
    """On a virtual machine, a run in which this grows by much measures the host more than the server."""
    return int(Path("/proc/stat").read_text().split()[8]) / 100


class Served:
    """A server's port, and what Linux says that its processes use."""

    def __init__(self, process):
        self._process = process
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)", process.stdout.readline())[1])

    def megabytes(self):
        """Proportional set size: a page that several processes share is counted once."""
        sizes = (re.search(r"^Pss: +(\d+)", text, re.MULTILINE) for text in self._read("smaps_rollup"))
        return sum(int(size[1]) for size in sizes if size) * 1024 / 1e6

    def cpu_seconds(self):
        return sum(int(ticks) for text in self._read("stat") for ticks in text.split()[13:15]) / 100

    def _read(self, name):
        waiting = [str(self._process.pid)]
        while waiting:
            folder = Path("/proc", waiting.pop())
            try:
                yield (folder / name).read_text()
                waiting += [
                    pid for task in folder.glob("task/*/children") for pid in task.read_text().split()
                ]
            except OSError:  # It has just ended.
                continue


@contextmanager
def serving(module, *arguments, **variables):
    command = [sys.executable, "-m", module, *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | variables) as process:
        try:
            yield Served(process)
        finally:
            process.terminate()
