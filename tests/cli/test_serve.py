import re
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.web.serving.rates import Rate
from tests.faults.sitting import Student
from tests.fixtures.database import PASSWORD


def test_serve_makes_an_instance_prints_its_addresses_and_stops_cleanly(tmp_path):
    command = [sys.executable, "-m", "quizdsp", "serve", "--port", "0", "--instance", str(tmp_path / "new")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            site, setup = (
                re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0] for _ in range(2)
            )
            opener = build_opener(ProxyHandler({}))
            with opener.open(f"{site}/healthz") as health, opener.open(setup) as form:
                assert health.status == 200
                assert b"Create administrator" in form.read()
        finally:
            server.terminate()
    assert server.returncode == 0
    assert (tmp_path / "new" / "quizdsp.sqlite3").exists()


def test_a_port_in_use_is_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["serve", "--port", str(port), "--instance", str(tmp_path)])
    assert (result.exit_code, result.output) == (
        1,
        f"Error: Port {port} is already in use. Choose another with --port.\n",
    )


def test_an_unwritable_folder_is_one_line(tmp_path):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(main, ["serve", "--instance", str(tmp_path / "file" / "instance")])
    assert result.exit_code == 1
    assert re.fullmatch(r"Error: Cannot write to the instance folder .*\n", result.output)


@pytest.mark.parametrize(("options", "refused"), [([], True), (["--no-rate-limits"], False)])
def test_rate_limits_can_be_switched_off(tmp_path, monkeypatch, options, refused):
    def hammer(server):
        with server._listener:
            client = server._app.test_client()
            statuses.extend(client.post("/preview", json={}).status_code for _ in range(3))

    statuses = []
    monkeypatch.setattr("quizdsp.web.serving.rates.STRANGERS_PREVIEWS", Rate(per_second=0.001, burst=2))
    monkeypatch.setattr("quizdsp.web.serving.server.Server.run", hammer)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    CliRunner().invoke(
        main, ["serve", "--port", "0", "--workers", "1", "--instance", str(tmp_path), *options]
    )
    assert statuses == [400, 400, 429 if refused else 400]


def test_behind_a_proxy_the_log_holds_no_secret(start_server, instance, build, sqlite_only):
    server = start_server(QUIZDSP_PUBLIC_URL="https://quiz.example.org", QUIZDSP_HSTS_DAYS="2")
    with build_opener(ProxyHandler({})).open(f"{server.url}/healthz") as health:
        assert health.headers["Strict-Transport-Security"] == "max-age=172800"
    student = Student(build.user(), server.port)
    assert [student.log_in(password).status == 302 for password in ("mistyped", PASSWORD)] == [False, True]
    assert server.kill().splitlines() == [
        f"quizdsp is running at {server.url}",
        "To create the first administrator, run: quizdsp users setup",
    ]
