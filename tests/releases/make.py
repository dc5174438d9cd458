"""Keep a populated site of this release, for every later one to open: python -m tests.releases.make

It replaces the files of the current version number, so raise that first once the version is released.
"""

import json
import os
import tempfile
from contextlib import closing
from pathlib import Path

from quizdsp import __version__
from quizdsp.authoring import catalog
from quizdsp.store import backups, clock
from quizdsp.store.instance import open_instance
from tests.fixtures.database import PASSWORD, Builder
from tests.releases.populating import Populated

FOLDER = Path(__file__).parent


def varied_templates():
    """Between them, they have every topic and every kind of answer."""
    seen, chosen = set(), []
    for name in catalog.builtin_ids():
        traits = {name.partition("/")[0], *(part.kind for part in catalog.load_builtin(name).parts.values())}
        if not traits <= seen:
            seen |= traits
            chosen.append(name)
    return chosen


def main(folder=FOLDER):
    os.environ.pop("QUIZDSP_DATABASE_URL", None)
    os.environ["QUIZDSP_SECRET_KEY"] = "the key of a site that is only for tests"
    with tempfile.TemporaryDirectory() as scratch:
        with closing(open_instance(Path(scratch)).database) as database, database.session() as session:
            site = Populated(Builder(session), varied_templates())
            facts = {
                "made_at": clock.now().isoformat(),
                "password": PASSWORD,
                "api_token": site.api_token,
                "password_link": site.password_link,
                "lti_ticket": site.lti_ticket,
            }
        rows = backups.create(Path(scratch), Path(scratch, "backup.zip"), __version__, lambda *_: None)
        if empty := [table for table, count in rows.items() if not count]:
            raise SystemExit(f"Give these tables rows in populating.py: {', '.join(empty)}")
        (folder / f"{__version__}.zip").write_bytes(Path(scratch, "backup.zip").read_bytes())
    (folder / f"{__version__}.json").write_text(json.dumps(facts, indent=2) + "\n")
    print(f"Kept {sum(rows.values())} rows of {len(rows)} tables as release {__version__}.")


if __name__ == "__main__":
    main()
