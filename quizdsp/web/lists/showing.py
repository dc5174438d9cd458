"""A list as its address asks for it: `search`, `section`, `status`, `sort` and `page`."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import request

from quizdsp.courses.paging import Page
from quizdsp.courses.people.lists import listing as lists
from quizdsp.courses.people.lists.listing import NAME, NO_SECTION, Choice, Listing
from quizdsp.store.models.courses import Membership
from quizdsp.web.context import db
from quizdsp.web.forms import page_number, url_with


@dataclass(frozen=True)
class Shown:
    """`ids` are everyone who passes the filters, on any page. The options are (value, label) pairs."""

    choice: Choice
    page: Page[Membership]
    ids: Sequence[int]
    section_options: Sequence[tuple[str, str]]
    status_options: Sequence[tuple[str, str]]

    def direction(self, column: str) -> str | None:
        """As `aria-sort` says it."""
        return {column: "ascending", f"-{column}": "descending"}.get(self.choice.sort)

    def sort_url(self, column: str) -> str:
        return url_with(sort=f"-{column}" if self.choice.sort == column else column, page=None)


def shown(listing: Listing) -> Shown:
    """A bookmark may name a column or status that has gone, which then counts for nothing."""
    search, section, status, sort = (request.args.get(name, "") for name in vars(Choice()))
    is_sortable = sort.removeprefix("-") in (NAME, *listing.columns)
    choice = Choice(
        search, section, status if status in listing.statuses else "", sort if is_sortable else NAME
    )
    ids = lists.user_ids(db(), listing, choice)
    # The chosen section stays on offer once it is empty, so that the page says why it shows nobody.
    sections = dict.fromkeys(filter(None, [*lists.sections(db(), listing), section.strip()]))
    section_options = [("", "All sections"), *((name, name) for name in sections), (NO_SECTION, "No section")]
    return Shown(
        choice,
        lists.page_of(db(), listing, ids, page_number()),
        ids,
        section_options if sections or section else [],
        [("", "Any status"), *((key, status.label) for key, status in listing.statuses.items())],
    )
