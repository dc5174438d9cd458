"""Take the screenshots of the instructor's guide from the sample course. Needs the dev extra and Chromium.

python -m docs.images.instructors
"""

import tempfile
from contextlib import closing
from pathlib import Path

from quizdsp.courses import sample
from quizdsp.courses.background import jobs
from quizdsp.courses.people import accounts
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import regrading
from quizdsp.store.instance import open_instance, sqlite_url
from tests.fixtures.browser import launched_chromium, log_in, watched_page
from tests.fixtures.web import make_app, serving

WINDOW = {"width": 1100, "height": 720}


def prepare(database):
    """The instructor, their password, and the path of each picture's page."""
    with database.session() as session:
        made = sample.create(session, students=6, seed=2)
        instructor = accounts.find(session, made.logins[0].login)
        *_, midterm, _, final = quizzes.of_course(session, made.course)
        plan = regrading.Plan(None, dropped=midterm.items[0].template_ids, comment="Not covered in class")
        dry_run = regrading.start(session, instructor, midterm, plan, dry_run=True)
    jobs.run_pending(database)
    course = f"/courses/{made.course.id}"
    paths = {
        "quiz": f"{course}/manage/quizzes/{final.id}/",
        "gradebook": f"{course}/gradebook/",
        "regrade": f"{course}/manage/quizzes/{midterm.id}/regrade/{dry_run.id}",
    }
    return instructor, made.logins[0].password, paths


def main():
    with tempfile.TemporaryDirectory() as folder:
        instance = open_instance(Path(folder), database_url=sqlite_url(Path(folder)))
        with (
            closing(instance.database),
            serving(make_app(instance)) as url,
            launched_chromium() as browser,
            watched_page(browser, url, viewport=WINDOW) as page,
        ):
            instructor, password, paths = prepare(instance.database)
            log_in(page, instructor, password)
            for name, path in paths.items():
                page.goto(path)
                page.evaluate("document.fonts.ready")
                area = page.get_by_role("main").bounding_box() | {"height": WINDOW["height"]}
                page.screenshot(path=Path(__file__).with_name(f"{name}.png"), full_page=True, clip=area)


if __name__ == "__main__":
    main()
