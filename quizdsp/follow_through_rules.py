"""When a part that is worked rightly from a wrong earlier answer earns its marks."""

from typing import Literal, get_args

from quizdsp.errors import QuizdspError

FollowThrough = Literal["explained", "always", "never"]
RULES: tuple[FollowThrough, ...] = get_args(FollowThrough)
DEFAULT: FollowThrough = "explained"
HELP = "When a part worked from a wrong earlier answer is credited: for explained slips, always or never."


class UnknownRuleError(QuizdspError, ValueError):
    """No follow-through rule has the name that was given."""


def rule_named(name: object) -> FollowThrough:
    """The rule of that name. As a switch, True is "always" and False "never"."""
    if isinstance(name, bool):
        return "always" if name else "never"
    if name not in RULES:
        raise UnknownRuleError(f"Follow-through is one of {', '.join(RULES)}, not {repr(name)[:100]}.")
    return RULES[RULES.index(name)]
