import re
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

from click.testing import CliRunner

from quizdsp.cli import main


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
