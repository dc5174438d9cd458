"""The `quizdsp` command."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from quizdsp import __version__
from quizdsp.errors import QuizdspError

# Each is the `command` of the module of that name, imported only when run, so that --help is instant.
_COMMANDS = {
    "serve": "Run the web app.",
    "demo": "Run a throwaway instance with a sample course.",
    "check": "Check typed answers against references (JSON lines).",
    "generate": "Draw questions from templates.",
    "grade": "Grade answers to drawn questions (JSON lines).",
    "bank": "List and test templates.",
    "export": "Write paper exams, Moodle XML, Canvas QTI or grades.",
    "grade-sheet": "Grade a spreadsheet of answers to a paper exam.",
    "scan": "Read the scans of a paper exam into the gradebook.",
    "users": "Look after accounts, API tokens and personal data.",
    "backup": "Back up an instance, even while it is serving.",
    "restore": "Bring a backup back.",
    "move": "Move a SQLite instance to PostgreSQL.",
}


def _allow_any_character() -> None:
    """Files and pipes get UTF-8, whatever the system's code page. A terminal escapes what it cannot show."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


class _LazyGroup(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        _allow_any_character()
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"quizdsp.cli.{cmd_name.replace('-', '_')}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except QuizdspError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="quizdsp")
def main() -> None:
    """Exam question generator and auto-grader for digital signal processing."""
