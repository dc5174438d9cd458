"""One or several options, named by their keys."""

import re

from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Tolerance
from quizdsp.answers.limits import MAX_ITEMS, MAX_NESTING, TOO_DEEP, TOO_MANY
from quizdsp.answers.notation.labels import without_full_stop
from quizdsp.answers.notation.printing import typeset_words
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.options import options_named

_LABEL = re.compile(r"^(?:(?:answers?|ans|options?|choices?)\b\s*[:=]?|=)\s*(?=\S)", re.IGNORECASE)
_SEPARATOR = re.compile(r"(?:[\s,;&+()[\]{}'\"]|\band\b|\.(?!\w))+", re.IGNORECASE)
_KEY = re.compile(r"[\w.-]{1,40}")


class ChoiceGrader(Grader[tuple[str, ...]]):
    """All or nothing, since any partial credit would pay for guessing."""

    def read(self, text: Text) -> tuple[str, ...]:
        listed = {key.strip() for key in text.string.split(",", MAX_ITEMS - 1)}
        if listed <= set(self.setting.options):
            return tuple(sorted(listed))
        if re.search(rf"[([{{]{{{MAX_NESTING + 1}}}", text.string):
            raise text.error(TOO_DEEP)
        text, texts = without_full_stop(text.sub(_LABEL, "")), self.setting.wording.options
        if texts and (named := options_named(text, self.setting.options, texts)):
            return tuple(sorted(named))
        words = [word for word in text.split(_SEPARATOR) if word]
        if not words:
            raise text.error("Choose an option.")
        if len(words) > MAX_ITEMS:
            raise text.error(TOO_MANY)
        return tuple(sorted({key for word in words for key in self.keys_in(word)}))

    def keys_in(self, word: Text) -> list[str]:
        options = self.setting.options
        if word.string in options:
            return [word.string]
        if word.string.lower() == "or":
            raise word.error("Choose definitely: list the options that you mean, without “or”.")
        if not options:
            # A capital can be longer than its letter, or carry a separate accent.
            if not _KEY.fullmatch(key := word.string.upper()):
                raise word.error("Name each option by its key, such as A.")
            return [key]
        by_case = {key.lower(): key for key in options}
        typed = word.string.lower()
        if typed in by_case:
            return [by_case[typed]]
        # AC is A and C, but a word that happens to be spelt with keys, such as "bad", is not three.
        distinct = list(typed) == sorted(set(typed)) or (
            word.string.isupper() and len(set(typed)) == len(typed)
        )
        if typed.isalpha() and distinct and set(typed) <= by_case.keys():
            return [by_case[letter] for letter in typed]
        raise word.error(f"This is not one of the options. Choose from {', '.join(options)}.")

    def show(self, value: tuple[str, ...]) -> str:
        return ", ".join(value)

    def typeset(self, value: tuple[str, ...]) -> str:
        return typeset_words(self.show(value))

    def mark(self, reference: tuple[str, ...], answer: tuple[str, ...], tolerance: Tolerance) -> Mark:
        return RIGHT if answer == reference else Mark(0.0)

    def example(self) -> str:
        return "the option's letter, or several separated by commas"
