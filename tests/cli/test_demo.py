import os
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

from quizdsp.courses import sample
from quizdsp.courses.marks import reviews
from quizdsp.courses.people import accounts
from quizdsp.courses.results import gradebook


def test_the_sample_is_labelled_graded_and_open_to_its_logins(session):
    made = sample.create(session, students=2, seed=1)
    book = gradebook.table(session, made.course)
    assert "simulated" in made.course.title
    assert [len(row.scores) for row in book.rows] == [3, 2]
    assert all(book.grade(row).score is not None for row in book.rows)
    assert reviews.count_waiting(session, made.course) >= 1
    assert len({login.password for login in made.logins}) == 3
    for login in made.logins:
        assert accounts.log_in(session, login.login, login.password, "address")


def test_the_demo_serves_and_leaves_nothing_behind(tmp_path):
    environment = os.environ | {
        "TMPDIR": str(tmp_path),
        "QUIZDSP_DATABASE_URL": f"sqlite:///{tmp_path}/real.db",
    }
    command = [sys.executable, "-m", "quizdsp", "demo", "--port", "0", "--students", "1"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as demo:
        try:
            printed = ""
            while "running at" not in printed and (line := demo.stdout.readline()):
                printed += line
            assert re.search(r"instructor@example\.org +\S{12}", printed)
            with build_opener(ProxyHandler({})).open(
                re.search(r"http://\S+", printed)[0] + "/healthz"
            ) as health:
                assert health.status == 200
        finally:
            demo.terminate()
    assert list(tmp_path.iterdir()) == []
