"""What a database holds, read through the models and so independently of the code that copies it."""

from contextlib import closing

from sqlalchemy import select

from quizdsp.store.database import Database
from quizdsp.store.models.base import Base


def contents_of(url):
    with closing(Database(url)) as database, database.engine.connect() as connection:
        return {
            name: sorted(map(repr, connection.execute(select(table))))
            for name, table in Base.metadata.tables.items()
        }


def url_text(url):
    return url.render_as_string(hide_password=False)
