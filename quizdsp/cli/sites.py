"""A quiz or a course of an existing site, for commands that name one by its id."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

Row = TypeVar("Row")

ROW_ID = click.IntRange(1, 2**63 - 1)


@contextmanager
def opened(folder: Path, model: type[Row], row_id: int) -> Iterator[tuple["Session", Row]]:
    from quizdsp.store.instance import open_existing_instance

    with closing(open_existing_instance(folder).database) as database, database.session() as session:
        row, noun = session.get(model, row_id), model.__name__.lower()
        if row is None:
            raise click.BadParameter(
                f"There is no {noun} {row_id}. Its id is in its page's address.", param_hint=f"--{noun}"
            )
        yield session, row
