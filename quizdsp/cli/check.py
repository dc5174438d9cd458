"""`quizdsp check`"""

from typing import IO, Any

import click

from quizdsp.cli.json_lines import Request, answer_lines, as_text, field


@click.command()
@click.argument("file", type=click.File("rb"), default="-")
def command(file: IO[bytes]) -> None:
    """Check typed answers against references.

    Reads JSON lines from FILE or standard input, each with kind, reference and answer, and optionally
    variables, unit, rtol, atol, form, options and start. Writes verdict, score, read_as and message for
    each, or error for a line that is at fault.
    """
    answer_lines(file, _check)


def _check(request: Request) -> dict[str, Any]:
    from quizdsp.answers import check

    result = check(
        field(request, "kind", str),
        field(request, "reference", str),
        field(request, "answer", str),
        variables=_names(request, "variables"),
        unit=field(request, "unit", str, required=False),
        rtol=field(request, "rtol", float, required=False),
        atol=field(request, "atol", float, required=False),
        form=field(request, "form", str, required=False),
        options=_names(request, "options"),
        start=field(request, "start", int, required=False),
    )
    return {
        name: getattr(result, name) for name in ("verdict", "score", "read_as", "message", "slip", "fault")
    }


def _names(request: Request, name: str) -> tuple[str, ...]:
    """Options may also be given as `generate` writes them, each with its key."""
    listed = field(request, name, list, required=False) or []
    return tuple(as_text(name, item.get("key") if isinstance(item, dict) else item) for item in listed)
