"""What a `meets_…` function gives: a condition that can explain itself."""

from dataclasses import dataclass

from quizdsp.figures.masks import Limit


@dataclass(frozen=True)
class Outcome:
    """`remark` says what was measured. A `limit` on the gain becomes part of the mask."""

    met: bool
    remark: str
    limit: Limit | None = None

    def __bool__(self) -> bool:
        return self.met
