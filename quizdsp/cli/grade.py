"""`quizdsp grade`"""

from dataclasses import asdict
from functools import lru_cache
from typing import IO, TYPE_CHECKING, Any

import click

from quizdsp.cli.json_lines import Request, answer_lines, as_text, field
from quizdsp.follow_through_rules import DEFAULT, HELP, RULES, FollowThrough

if TYPE_CHECKING:
    from quizdsp.authoring.format.template import Template


@click.command()
@click.argument("file", type=click.File("rb"), default="-")
@click.option("--bank", "banks", multiple=True, help="A template file, folder or zip to look in first.")
@click.option("--follow-through", type=click.Choice(RULES), default=DEFAULT, show_default=True, help=HELP)
def command(file: IO[bytes], banks: tuple[str, ...], follow_through: FollowThrough = DEFAULT) -> None:
    """Grade answers to drawn questions.

    Reads JSON lines from FILE or standard input, each with template, seed and answers (part name to text).
    Writes score and parts for each, or error for a line that is at fault.
    """
    from quizdsp.authoring.catalog import find_templates, load_builtin
    from quizdsp.authoring.variants.generation import draw_variant
    from quizdsp.authoring.variants.grading import grade

    own: dict[str, Template] = {template.id: template for template in find_templates(banks, pictures=False)}
    draw = lru_cache(maxsize=256)(draw_variant)

    def respond(request: Request) -> dict[str, Any]:
        name = field(request, "template", str)
        variant = draw(own.get(name) or load_builtin(name), field(request, "seed", int))
        given = field(request, "answers", dict).items()
        typed = {part: as_text(part, text) for part, text in given if text is not None}
        return asdict(grade(variant, typed, follow_through=follow_through))

    answer_lines(file, respond)
