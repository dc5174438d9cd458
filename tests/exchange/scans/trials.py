"""How simulated pages are read, counted against what was put on them."""

from collections import Counter

import numpy as np

from quizdsp.exchange.paper.typesetting import PageSetup, typeset_papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.scans.simulation import TEMPLATES, UNCLEAR, Pen, printed_pages
from tests.exchange.templates import pools


class Trials:
    def __init__(self, versions, folder):
        self.exam = Exam("Midterm", draw_versions(pools(*TEMPLATES.values()), versions, 0))
        self.pdf, self.layout = typeset_papers(self.exam, PageSetup(space_cm=1))
        self.pages, self._file = printed_pages(self.pdf), folder / "page"
        self.places = [
            (version, number, fields)
            for version, pages in enumerate(self.layout.versions, 1)
            for number, fields in enumerate(pages, 1)
        ]

    def read(self, upload):
        from quizdsp.exchange.scans import reader, sources

        self._file.write_bytes(upload)
        return reader.read_page(
            sources.page_image(self._file, 0), {(self.exam.code, self.layout.key): self.layout}
        )

    def run(self, spoil, count, *, unclear=0.0, seed=0):
        """`unclear` is the share of fields that get a mark which only a person can judge.

        `plain` counts the fields that need nobody, `flagged` those of them that went to a person,
        and `misread` the fields of any kind that were read, but wrongly.
        """
        rng, counts = np.random.default_rng(seed), Counter()
        for trial in range(count):
            version, number, fields = self.places[trial % len(self.places)]
            page = self.pages[trial % len(self.places)].copy()
            pen = Pen(page, rng)
            truths = [_answer(pen, field, rng, rng.random() < unclear) for field in fields]
            seen = self.read(spoil(page, rng))
            counts.update(pages=1, unplaced=seen.status != "placed")
            counts.update(misplaced=seen.code is not None and seen.code[2:] != (version, 1, number))
            for truth, reading in zip(truths, seen.readings or (), strict=False):
                counts.update(
                    fields=1, plain=truth is not None, flagged=truth is not None and reading is None
                )
                counts.update(misread=reading not in (None, truth))
        return counts


def _answer(pen, field, rng, unclear):
    """Mark a field at random, and say how it should be read."""
    if field.kind == "box":
        if not unclear and rng.random() < 0.5:
            return []
        pen.faint_stroke(field.area) if unclear else pen.write(field.area, "0.25")
        return None
    odd, *others = rng.permutation(len(field.bubbles)).tolist()
    filled = sorted(others[: 1 if field.kind == "digit" else rng.integers(3)])
    for index in filled:
        pen.fill(field.bubbles[index])
    if unclear:
        pen.fill(field.bubbles[odd], rng.choice(UNCLEAR))
    return None if unclear else filled
