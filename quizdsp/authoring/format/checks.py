"""Reading a filter part's checks: the conditions that a design has to meet, and what each is worth."""

from dataclasses import dataclass

from quizdsp.authoring.format.fields import Fields
from quizdsp.authoring.format.text import Text, parse_text
from quizdsp.authoring.formula.syntax import Formula, parse_formula

MAX_CHECKS = 12
_MAX_NAME_LENGTH = 50
_NUMBER_KEYS = ("unit", "rtol", "atol", "form")


@dataclass(frozen=True)
class CheckTemplate:
    """In `test`, the part's name stands for the design that is being graded."""

    name: str
    text: Text
    test: Formula
    weight: float


def read_checks(part: Fields, kind: str) -> tuple[CheckTemplate, ...]:
    tables = part.tables("checks")
    if not (1 <= len(tables) <= MAX_CHECKS if kind == "filter" else not tables):
        example = """{ name = "stable", text = 'Stable', test = "meets_stability(H)" }"""
        raise part.error("checks", f"A filter part, and no other, has 1 to {MAX_CHECKS} checks: {example}.")
    for key in _NUMBER_KEYS if tables else ():
        if key in part.keys():  # noqa: SIM118
            raise part.error(key, f"Its checks grade a filter part, so it has no '{key}'.")
    checks: dict[str, CheckTemplate] = {}
    for fields in tables:
        fields.allow_only(("name", "text", "test", "weight"))
        name, source = fields.required("name"), fields.required("test")
        if name in checks or len(name) > _MAX_NAME_LENGTH:
            raise fields.error(
                "name", f"Each check has its own name, of up to {_MAX_NAME_LENGTH} characters."
            )
        weight = fields.number("weight", 1000)
        if weight == 0:
            raise fields.error("weight", "'weight' must be more than 0.")
        words = fields.get("text", str) or name
        text = parse_text(words, fields.line_of("text", words))
        checks[name] = CheckTemplate(
            name, text, parse_formula(source, fields.line_of("test", source)), weight or 1.0
        )
    return tuple(checks.values())
