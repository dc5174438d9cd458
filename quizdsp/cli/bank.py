"""`quizdsp bank`"""

import os
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import click

from quizdsp.cli.json_lines import print_json

if TYPE_CHECKING:
    from quizdsp.authoring.catalog import Located
    from quizdsp.authoring.selftest import Report


@click.group()
def command() -> None:
    """List and test templates."""


@command.command("list")
@click.option("--json", "as_json", is_flag=True, help="Write a JSON line for each template.")
def list_templates(as_json: bool) -> None:
    """List the built-in templates."""
    from quizdsp.authoring.catalog import builtin_summaries

    summaries = builtin_summaries()
    width = max(len(summary.id) for summary in summaries)
    for summary in summaries:
        if as_json:
            print_json(asdict(summary))
        else:
            click.echo(f"{summary.id:{width}}  {'*' * summary.difficulty:3}  {summary.title}")


@command.command("functions")
def list_functions() -> None:
    """List the functions that formulas may call."""
    from quizdsp.authoring.formula.library import function_list

    category = None
    for entry in function_list():
        if entry.category != category:
            click.echo(f"\n## {(category := entry.category)}")
        click.echo(f"{entry.signature}\n    {' '.join(entry.description.split())}")


@command.command("test")
@click.argument("names", nargs=-1, metavar="[ID or PATH]...")
@click.option(
    "--seeds", type=click.IntRange(min=1), default=100, show_default=True, help="Seeds to try on each."
)
@click.option("--jobs", type=click.IntRange(min=1), help="Processes to use.  [default: one for each core]")
def test_templates(names: tuple[str, ...], seeds: int, jobs: int | None) -> None:
    """Run the self-test on built-in templates or topics (by default all), or on files, folders or zips."""
    from tqdm import tqdm

    from quizdsp.authoring.catalog import builtin_ids, locate

    sources = locate(names or builtin_ids())
    faulty = 0
    reports = _reports(sources, seeds, min(jobs or os.cpu_count() or 1, len(sources)))
    for report in tqdm(reports, total=len(sources), unit="template", disable=None, leave=False):
        faulty += bool(report.faults)
        for label, findings in (("fault", report.faults), ("advice", report.warnings)):
            for finding in findings:
                tqdm.write(f"{report.template}: {label}: {finding}")
    click.echo(
        f"{len(sources)} tested on {seeds} seeds each: {len(sources) - faulty} clean, {faulty} with faults."
    )
    if faulty:
        raise SystemExit(1)


def _reports(sources: list["Located"], seeds: int, jobs: int) -> Iterator["Report"]:
    from concurrent.futures import ProcessPoolExecutor

    if jobs == 1:
        yield from map(partial(_test_source, seeds), sources)
    else:
        with ProcessPoolExecutor(jobs) as pool:
            yield from pool.map(partial(_test_source, seeds), sources)


def _test_source(seeds: int, source: "Located") -> "Report":
    from quizdsp.authoring.errors import TemplateError
    from quizdsp.authoring.isolation.trials import finding_of
    from quizdsp.authoring.selftest import Report, self_test

    try:
        return self_test(source.load(), seeds)
    except TemplateError as error:
        return Report(source.id, (finding_of(error),))
