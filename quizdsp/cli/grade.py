"""`quizdsp grade`"""

from dataclasses import asdict
from functools import lru_cache
from typing import IO, TYPE_CHECKING, Any

import click

from quizdsp.cli.json_lines import Request, answer_lines, as_text, field

if TYPE_CHECKING:
    from quizdsp.authoring.format.template import Template


@click.command()
@click.argument("file", type=click.File("rb"), default="-")
@click.option("--bank", "banks", multiple=True, help="A template file, folder or zip to look in first.")
def command(file: IO[bytes], banks: tuple[str, ...]) -> None:
    """Grade answers to drawn questions.

    Reads JSON lines from FILE or standard input, each with template, seed and answers (part name to text).
    Writes score and parts for each, or error for a line that is at fault.
    """
    from quizdsp.authoring.catalog import find_templates, load_builtin
    from quizdsp.authoring.variants.generation import draw_variant
    from quizdsp.authoring.variants.grading import grade

    own: dict[str, Template] = {template.id: template for template in find_templates(banks)}
    draw = lru_cache(maxsize=256)(draw_variant)

    def respond(request: Request) -> dict[str, Any]:
        name = field(request, "template", str)
        variant = draw(own.get(name) or load_builtin(name), field(request, "seed", int))
        given = field(request, "answers", dict).items()
        return asdict(grade(variant, {part: as_text(part, text) for part, text in given if text is not None}))

    answer_lines(file, respond)
