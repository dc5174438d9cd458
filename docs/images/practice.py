"""Take practice.png, the README's screenshot, from the real app. Needs the dev extra and Chromium.

python -m docs.images.practice
"""

import random
import tempfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from quizdsp.courses import stored_variants
from quizdsp.store.instance import open_instance
from tests.fixtures.browser import launched_chromium, watched_page
from tests.fixtures.web import make_app, serving
from tests.web.questions import latest_questions

TEMPLATE = "z/partial-fractions"
SEED = 3
WINDOW = {"width": 1000, "height": 700}


def photograph(page, database):
    """Part (a) holds a mistake that the author foresaw, and part (b) carries it on correctly."""
    page.goto("/formulas?topic=z")
    with patch("random.SystemRandom", lambda: random.Random(SEED)):
        page.locator(f'button[value="{TEMPLATE}"]').click()
        page.get_by_role("button", name="Check").wait_for()
    with database.session() as session:
        variant = stored_variants.current(latest_questions(session)[0])
    p, q = variant.values["p"], variant.values["q"]
    residue = float(variant.parts[0].mistakes[0].answer)
    boxes = page.locator("[data-notation]")
    boxes.first.fill(f"{residue:.4g}")
    boxes.last.fill(f"({residue:.4g}({p})^n + {1 - residue:.4g}({q})^n) u[n]")
    boxes.last.press("Enter")
    page.locator(".verdict").first.wait_for()
    page.evaluate("document.fonts.ready.then(() => document.activeElement.blur())")
    card = page.locator(".question")
    height = card.evaluate("card => card.getBoundingClientRect().bottom + scrollY + 16")
    area = {"x": 0, "y": 0, "width": WINDOW["width"], "height": height}
    page.screenshot(path=Path(__file__).with_suffix(".png"), full_page=True, clip=area)


def main():
    with tempfile.TemporaryDirectory() as folder:
        instance = open_instance(Path(folder))
        with (
            closing(instance.database),
            serving(make_app(instance)) as url,
            launched_chromium() as browser,
            watched_page(browser, url, viewport=WINDOW, device_scale_factor=1.5) as page,
        ):
            photograph(page, instance.database)


if __name__ == "__main__":
    main()
