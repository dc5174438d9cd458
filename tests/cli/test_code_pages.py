"""Output that is redirected on Windows, where Python encodes it in the system's code page."""

import os
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from quizdsp.cli import main


def printed(*arguments, status=0):
    result = CliRunner(charset="cp1252").invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status
    return result.output_bytes.decode("utf-8")


def commands(group=main, path=()):
    yield path
    if isinstance(group, click.Group):
        for name in group.list_commands(None):
            yield from commands(group.get_command(None, name), (*path, name))


def test_a_redirected_process_writes_utf_8():
    command, variables = [sys.executable, "-m", "quizdsp", "generate", "z"], {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run(command, env=os.environ | variables, capture_output=True, check=True)
    with pytest.raises(UnicodeEncodeError):
        run.stdout.decode("utf-8").encode("cp1252")


def test_every_command_has_its_help():
    assert all("Usage:" in printed(*path, "--help") for path in commands())


def test_names_and_errors_keep_their_characters(instance, build, sqlite_only):
    login, where = build.user("李雷", login="李@example.org").login, ("--instance", str(instance.folder))
    assert "李雷" in printed("users", "export", login, *where)
    assert "李" in printed("users", "promote", login, *where)
    assert "Ω" in printed("users", "reset", "Ω", *where, status=1)
