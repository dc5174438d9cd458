"""A string that remembers, through every rewrite, where each character was typed."""

import re
from collections.abc import Callable, Sequence
from typing import TypeAlias

from quizdsp.answers.errors import UnreadableAnswerError

Replacement: TypeAlias = str | Callable[[re.Match[str]], str]
Rewrites: TypeAlias = Sequence[tuple[re.Pattern[str], Replacement]]


class Text:
    """`places` holds the typed position of each character, and one more for the end."""

    __slots__ = ("places", "string")

    def __init__(self, string: str, places: Sequence[int] | None = None) -> None:
        self.string = string
        self.places = range(len(string) + 1) if places is None else places

    def __len__(self) -> int:
        return len(self.string)

    def cut(self, start: int, end: int | None = None) -> "Text":
        """A slice, without the white space at its ends."""
        piece = self.string[start:end]
        kept = piece.strip()
        start += len(piece) - len(piece.lstrip())
        return Text(kept, self.places[start : start + len(kept) + 1])

    def split(self, pattern: re.Pattern[str]) -> list["Text"]:
        return self.between([match.span() for match in pattern.finditer(self.string)])

    def between(self, gaps: Sequence[tuple[int, int]]) -> list["Text"]:
        """The pieces that remain when the spans `gaps` are taken out."""
        starts = [0, *(end for _, end in gaps)]
        ends = [*(start for start, _ in gaps), len(self.string)]
        return [self.cut(start, end) for start, end in zip(starts, ends, strict=True)]

    def sub(self, pattern: re.Pattern[str], replacement: Replacement) -> "Text":
        """Like `re.sub`. New characters take the place of the start of the match."""
        if not pattern.search(self.string):
            return self
        pieces: list[str] = []
        places: list[int] = []
        done = 0
        for match in pattern.finditer(self.string):
            new = replacement(match) if callable(replacement) else _expand(match, replacement)
            pieces += (self.string[done : match.start()], new)
            places += self.places[done : match.start()]
            places += [self.places[match.start()]] * len(new)
            done = match.end()
        return Text("".join(pieces) + self.string[done:], [*places, *self.places[done:]])

    def spliced(self, start: int, end: int, new: str) -> "Text":
        """The text with `new` in place of a slice."""
        places = [*self.places[:start], *[self.places[start]] * len(new), *self.places[end:]]
        return Text(self.string[:start] + new + self.string[end:], places)

    def rewrite(self, rewrites: Rewrites) -> "Text":
        text = self
        for pattern, replacement in rewrites:
            text = text.sub(pattern, replacement)
        return text

    def error(self, message: str, index: int = 0) -> UnreadableAnswerError:
        return UnreadableAnswerError(message, self.places[min(index, len(self.string))])


def _expand(match: re.Match[str], template: str) -> str:
    return match.expand(template) if "\\" in template else template
