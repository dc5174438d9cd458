"""From templates to groups of LMS questions, drawn one at a time so that memory stays flat."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from quizdsp.exchange.dealing import Pool, Progress, distinct_variants
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.lms.converting import convert
from quizdsp.exchange.lms.fields import Question
from quizdsp.exchange.lms.reports import Tally

MAX_QUESTIONS = 20_000


@dataclass(frozen=True)
class Group:
    """The variants of a pool that have a field. They can be read only once, and there may be none."""

    pool: Pool
    questions: Iterable[Question]


@dataclass(frozen=True)
class Bank:
    """`origin` is whatever decides which questions are drawn."""

    title: str
    groups: Sequence[Group]
    origin: object = None


def check_size(templates: int, count: int) -> None:
    if not 1 <= templates * count <= MAX_QUESTIONS:
        raise ExportError(f"An export holds from 1 to {MAX_QUESTIONS:,} variants, not {templates * count:,}.")


def draw_bank(
    title: str,
    pools: Sequence[Pool],
    count: int,
    seed: int,
    fit: Callable[[Question], Question],
    tally: Tally,
    progress: Progress,
) -> Bank:
    """Up to `count` distinct variants of each template. `fit` leaves out what one platform cannot hold."""
    sources = [template.source for pool in pools for template in pool.templates]
    check_size(len(sources), count)
    done, total = 0, count * len(sources)

    def questions(pool: Pool) -> Iterator[Question]:
        nonlocal done
        for template in pool.templates:
            for drawn, variant in enumerate(islice(distinct_variants(template, seed), count), 1):
                question = fit(convert(variant, pool.rtol))
                tally.add(question)
                if question.fields:
                    yield question
                progress(done + drawn, total)
            tally.end_template(template.id, count)
            done += count
            progress(done, total)

    return Bank(title, [Group(pool, questions(pool)) for pool in pools], (sources, count, seed))
