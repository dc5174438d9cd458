"""Authors' errors. A student's unreadable answer is never one of these."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from quizdsp.errors import QuizdspError


class FormulaError(Exception):
    """A formula cannot be read or worked out."""

    line: int | None = None

    def placed(self, line: int | None, context: str = "") -> "FormulaError":
        """Say where it happened, unless a formula further in has said so already."""
        if self.line is None:
            self.line, self.args = line, (context + str(self),)
        return self


class LimitError(FormulaError):
    """A formula is past a limit of time or size, so that another draw would not help."""


class TemplateError(QuizdspError):
    """A fault in a template, with the line where one can be named."""

    def __init__(self, cause: str, line: int | None = None, template: str | None = None) -> None:
        super().__init__(cause, line, template)
        self.cause = cause
        self.line = line
        self.template = template

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.template, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class UnknownTemplateError(QuizdspError, LookupError):
    """No template has the id that was asked for."""


class UnknownPartError(QuizdspError, LookupError):
    """An answer was given for a part that the question does not have."""


@contextmanager
def blamed_on(template: str) -> Iterator[None]:
    """Let every author's error out as a TemplateError that names the template."""
    try:
        yield
    except FormulaError as error:
        raise TemplateError(str(error), error.line, template) from None
    except TemplateError as error:
        raise TemplateError(error.cause, error.line, template) from None
    except RecursionError:
        raise TemplateError("The template nests too deeply.", None, template) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing if none is near."""
    nearest = get_close_matches(word[:100], list(known), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""
