"""Take the screenshots of a typed and a drawn answer from the real app. Needs the dev extra and Chromium.

python -m docs.images.practice
"""

import random
import tempfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from quizdsp.authoring.variants.plots import drawn_marks
from quizdsp.courses import stored_variants
from quizdsp.store.instance import open_instance
from tests.fixtures.browser import launched_chromium, watched_page
from tests.fixtures.web import make_app, serving
from tests.web.questions import latest_questions
from tests.web.test_drawing import Plot

SEED = 3
WINDOW = {"width": 1000, "height": 700}


def practise(page, database, template):
    """Open a question, and give its variant."""
    page.goto(f"/formulas?topic={template.partition('/')[0]}")
    with patch("random.SystemRandom", lambda: random.Random(SEED)):
        page.locator(f'button[value="{template}"]').click()
        page.get_by_role("button", name="Check").wait_for()
    with database.session() as session:
        return stored_variants.current(latest_questions(session)[0])


def type_a_slip(page, variant):
    """Part (a) holds a mistake that the author foresaw, and part (b) carries it on correctly."""
    p, q = variant.values["p"], variant.values["q"]
    residue = float(variant.parts[0].mistakes[0].answer)
    boxes = page.locator("[data-notation]")
    boxes.first.fill(f"{residue:.4g}")
    boxes.last.fill(f"({residue:.4g}({p})^n + {1 - residue:.4g}({q})^n) u[n]")
    boxes.last.press("Enter")
    page.locator(".verdict").first.wait_for()


def sketch(page, variant):
    (part,) = variant.parts
    Plot(page).draw(drawn_marks(part, part.reference))
    page.get_by_text("Read as").wait_for()


def photograph(page, name):
    page.evaluate("document.fonts.ready.then(() => document.activeElement.blur())")
    page.locator(".question").screenshot(path=Path(__file__).with_name(f"{name}.png"))


def main():
    with tempfile.TemporaryDirectory() as folder:
        instance = open_instance(Path(folder))
        with (
            closing(instance.database),
            serving(make_app(instance)) as url,
            launched_chromium() as browser,
            watched_page(browser, url, viewport=WINDOW, device_scale_factor=1.5) as page,
        ):
            type_a_slip(page, practise(page, instance.database, "z/partial-fractions"))
            photograph(page, "practice")
            sketch(page, practise(page, instance.database, "multirate/sketch-downsampled-spectrum"))
            photograph(page, "drawn")


if __name__ == "__main__":
    main()
