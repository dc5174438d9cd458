"""Reading a written part's rubric: what a marker looks for, and what each thing is worth."""

from dataclasses import dataclass

from quizdsp.authoring.format.fields import Fields
from quizdsp.authoring.format.text import Text, parse_text

MAX_CRITERIA = 9  # One for each digit key on the marking screen.
_MAX_NAME_LENGTH = 60
_GRADER_KEYS = ("unit", "rtol", "atol", "form", "mistakes", "follow_through")


@dataclass(frozen=True)
class CriterionTemplate:
    name: str
    text: Text
    points: float


def read_rubric(part: Fields, kind: str) -> tuple[CriterionTemplate, ...]:
    """The part's criteria, each given as a table, or as a text worth one point."""
    keys = part.keys()
    if kind != "text":
        if "rubric" in keys:
            raise part.error("rubric", "Only a text part has a 'rubric'.")
        return ()
    for key in _GRADER_KEYS:
        if key in keys:
            raise part.error(key, f"A person marks a text part, so it has no '{key}'.")
    criteria: dict[str, CriterionTemplate] = {}
    for number, fields in enumerate(part.tables("rubric", shorthand="text"), 1):
        fields.allow_only(("name", "text", "points"))
        name, text = fields.get("name", str) or f"criterion-{number}", fields.required("text")
        if name in criteria or number > MAX_CRITERIA or len(name) > _MAX_NAME_LENGTH:
            cause = f"A rubric has at most {MAX_CRITERIA} criteria, each with its own name"
            raise fields.error("name", f"{cause} of up to {_MAX_NAME_LENGTH} characters.")
        points = fields.number("points", 1000)
        if points == 0:
            raise fields.error("points", "'points' must be more than 0.")
        criteria[name] = CriterionTemplate(
            name, parse_text(text, fields.line_of("text", text)), points or 1.0
        )
    return tuple(criteria.values())
