"""Searching the formula reference."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from quizdsp.authoring import catalog, syllabus
from quizdsp.authoring.syllabus import Formula
from quizdsp.courses.study import mastery

MAX_QUERY_LENGTH = 200

_SAME_WORDS = {"analogue": "analog", "ω": "omega", "π": "pi", "δ": "delta"}


@dataclass(frozen=True)
class Entry:
    """A formula, a built-in question, or most often both under one id."""

    id: str
    title: str
    topic: str
    formula: Formula | None
    has_question: bool


@cache
def entries() -> dict[str, Entry]:
    """By id, topic by topic, with each topic's formulas before its other questions."""
    questions = {summary.id: summary for summary in catalog.builtin_summaries()}
    found = [
        Entry(item.id, item.title, item.topic, item, item.id in questions) for item in syllabus.formulas()
    ]
    listed = {entry.id for entry in found}
    found += [
        Entry(item.id, item.title, item.topic, None, True)
        for item in questions.values()
        if item.id not in listed
    ]
    topics = list(catalog.TOPICS)
    return {entry.id: entry for entry in sorted(found, key=lambda entry: topics.index(entry.topic))}


def formulas_for(template_id: str) -> list[Formula]:
    """Those that a built-in template rests on, its own first."""
    names = dict.fromkeys([template_id, *mastery.formulas_of(template_id)])
    return [entry.formula for name in names if (entry := entries().get(name)) and entry.formula]


def search(query: str = "", topic: str | None = None) -> list[Entry]:
    """The entries in which each word of the query begins some word, whatever its case or accents."""
    wanted = [f" {word}" for word in _words(query[:MAX_QUERY_LENGTH])]
    return [
        entry
        for entry in entries().values()
        if topic in (None, entry.topic) and all(word in _searchable(entry) for word in wanted)
    ]


@cache
def _searchable(entry: Entry) -> str:
    texts = [entry.id, entry.title, catalog.TOPICS[entry.topic]]
    if entry.formula:
        texts += [entry.formula.latex, entry.formula.note, entry.formula.misprint]
    return "".join(f" {word}" for word in _words(" ".join(texts)))


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    # Plurals, possessives and -ize spellings are folded alike in the query and in the text.
    words = re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", plain).replace("iz", "is"))
    return [_SAME_WORDS.get(word) or re.sub(r"(?<=\w{3})s$", "", word) for word in words]
