from dataclasses import replace

import pytest

from quizdsp.courses.banks import drafts
from quizdsp.courses.banks.drafts import Text
from tests.courses.classroom import race


@pytest.fixture
def save(room):
    return lambda text: drafts.text_of(drafts.save(room.session, room.instructor, room.course.id, text))


def sources(room):
    return sorted(draft.source for draft in drafts.of_user(room.session, room.instructor, room.course.id))


def test_a_page_whose_replies_are_lost_keeps_one_draft_with_its_latest_text(room, save):
    for sequence, source in ((1, "one"), (3, "three"), (2, "two"), (3, "three")):
        save(Text(source, tab="a", sequence=sequence))
    assert sources(room) == ["three"]


@pytest.mark.parametrize("tabs", [("a", "b"), ("", "")], ids=["by script", "by form"])
def test_two_tabs_on_one_draft_keep_both_texts(room, save, tabs):
    opened = save(Text("start"))
    first, second = (
        save(replace(opened, source=source, tab=tab, sequence=1))
        for source, tab in zip(("left", "right"), tabs, strict=True)
    )
    assert first.draft_id == opened.draft_id != second.draft_id
    save(replace(first, source="left again", tab=tabs[0], sequence=2))
    save(replace(second, source="right again", tab=tabs[1], sequence=2))
    assert sources(room) == ["left again", "right again"]


def test_saves_at_the_same_moment_keep_every_text(room, save, database):
    opened = save(Text("start"))

    def saver(tab):
        text = replace(opened, source=tab, tab=tab, sequence=1)
        return lambda session: drafts.save(session, session.merge(room.instructor), room.course.id, text)

    race(database, *map(saver, "abcd"))
    assert sources(room) == list("abcd")


def test_a_draft_changed_since_it_was_seen_is_not_discarded(room, save):
    seen = save(Text("one"))
    later = save(replace(seen, source="two"))
    assert not drafts.discard(room.session, room.instructor, seen.draft_id, seen.revision)
    assert not drafts.discard(room.session, room.student, later.draft_id, later.revision)
    assert drafts.discard(room.session, room.instructor, later.draft_id, later.revision)
    save(replace(later, source="a tab that was still open"))
    assert sources(room) == ["a tab that was still open"]


def test_a_draft_may_hold_anything(room, save):
    save(Text("\ufeff\r\n[[ \0 \ud800" + "x" * 150_000))
    assert sources(room) == ["\n[[ \ufffd \ufffd" + "x" * 150_000]
