"""Ids of a course's templates. Each is also a file's path, so it must suit every file system."""

import itertools
import re
import unicodedata
from collections.abc import Container

from quizdsp.courses.errors import RefusedError

MAX_LENGTH = 100
_SEGMENT = re.compile(r"\w([\w.-]*\w)?")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_OTHER_FILES = ("pyproject", "syllabus")


def checked(typed: str) -> str:
    """In lower case and composed form, with hyphens for spaces."""
    name = "-".join(unicodedata.normalize("NFC", typed).lower().split()).removesuffix(".toml")
    segments = name.split("/")
    if len(name) > MAX_LENGTH or not all(map(_SEGMENT.fullmatch, segments)):
        raise RefusedError(
            f"An id has up to {MAX_LENGTH} letters, digits and hyphens, with / after a topic, "
            "as in z/my-question.",
            "name",
        )
    if segments[-1] in _OTHER_FILES or any(map(_DEVICES.fullmatch, segments)):
        raise RefusedError(f"'{name}' cannot be a template's file name. Choose another id.", "name")
    return name


def from_path(path: str) -> str:
    """The nearest id to a file's path, such as `week-1/gain-2` for `Week 1/Gain (2)`."""
    segments = unicodedata.normalize("NFC", path).split("/")
    return checked("/".join(re.sub(r"[^\w.-]+", "-", segment).strip(".-") for segment in segments))


def from_title(topic: str, title: str) -> str:
    stem = _slug(title, 50)
    if not stem or stem in _OTHER_FILES or _DEVICES.fullmatch(stem):
        stem = "question"
    folder = _slug(topic, 30)
    return f"{folder}/{stem}" if folder not in ("", "other") and not _DEVICES.fullmatch(folder) else stem


def unused(name: str, taken: Container[str]) -> str:
    numbered = (f"{name}-{number}" for number in itertools.count(2))
    return next(candidate for candidate in itertools.chain([name], numbered) if candidate not in taken)


def _slug(text: str, length: int) -> str:
    return "-".join(re.findall(r"\w+", unicodedata.normalize("NFC", text).lower()))[:length].strip("-")
