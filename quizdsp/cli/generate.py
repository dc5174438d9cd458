"""`quizdsp generate`"""

import re
from typing import TYPE_CHECKING

import click

from quizdsp.cli.json_lines import print_json

if TYPE_CHECKING:
    from quizdsp.authoring.variants.variant import Variant


@click.command()
@click.argument("ids", nargs=-1, metavar="[ID or PATH]...")
@click.option("--all", "everything", is_flag=True, help="Every built-in template.")
@click.option("--seed", type=int, default=0, show_default=True, help="The first seed.")
@click.option(
    "--count", type=click.IntRange(min=1), default=1, show_default=True, help="Variants of each template."
)
@click.option("--json", "as_json", is_flag=True, help="Write a JSON line for each variant.")
@click.option("--no-key", is_flag=True, help="Leave out answers and solutions (not with --json).")
def command(
    ids: tuple[str, ...], everything: bool, seed: int, count: int, as_json: bool, no_key: bool
) -> None:
    """Draw questions from built-in templates or topics, or from template files, folders or zips."""
    if everything == bool(ids):
        raise click.UsageError("Name some templates, or give --all.")
    if as_json and no_key:
        raise click.UsageError("--no-key does not go with --json.")
    from quizdsp.authoring.catalog import builtin_ids, find_templates
    from quizdsp.authoring.variants.generation import draw_variant

    for template in find_templates(ids or builtin_ids()):
        for offset in range(count):
            variant = draw_variant(template, seed + offset)
            if as_json:
                print_json(variant.to_json())
            else:
                text = _question(variant) + ("" if no_key else _key(variant))
                click.echo(re.sub(r"!\[((?:\\.|[^]\\])*)\]\(figure:\w+\)", r"[Figure: \1]", text))


def _question(variant: "Variant") -> str:
    lines = [f"## {variant.title} ({variant.template}, seed {variant.seed})", "", variant.prompt, ""]
    for part in variant.parts:
        notes = [part.kind, part.unit and f"in {part.unit}", part.form and f"form: {part.form}"]
        lines.append(f"[{part.name}] {part.ask} ({', '.join(filter(None, notes))})")
        lines += [f"    {option.key}. {option.text}" for option in part.options]
    return "\n".join([*lines, ""])


def _key(variant: "Variant") -> str:
    lines = ["", "### Key"]
    for part in variant.parts:
        lines.append(f"[{part.name}] {part.reference}")
        lines += [f"    Rubric ({criterion.points:g}): {criterion.text}" for criterion in part.rubric]
        lines += [f"    Check ({check.weight:g}): {check.text}" for check in part.checks]
        lines += [f"    Hint: {part.hint}"] if part.hint else []
        lines += [f"    Mistake {mistake.answer}: {mistake.feedback}" for mistake in part.mistakes]
    return "\n".join([*lines, "", "### Solution", variant.solution, ""])
