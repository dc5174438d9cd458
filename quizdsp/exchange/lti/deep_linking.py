"""Telling a platform which quiz an instructor chose, and telling Canvas how to ask."""

import secrets
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy.orm import Session

from quizdsp.exchange.lti import messages, tool_keys
from quizdsp.exchange.lti.launches import Launch
from quizdsp.exchange.lti.messages import CORE, DEEP_LINKING
from quizdsp.store.models.quizzes import Quiz

# Followed by the quiz's id, this names its column, so that one whose link nobody has opened can be found.
RESOURCE_PREFIX = "quizdsp-quiz-"
_TAKE_ANY_MAXIMUM = ("canvas", "blackboardlearn", "desire2learn")
_MOODLE_MAXIMUM = 100


def response(session: Session, launch: Launch, quiz: Quiz | None, launch_url: str) -> str:
    """The signed choice. With no quiz, it says that none was made."""
    claims = {
        "iss": launch.platform.client_id,
        "sub": launch.platform.client_id,  # Blackboard requires it.
        "aud": launch.platform.issuer,
        "nonce": secrets.token_hex(16),
        CORE + "message_type": "LtiDeepLinkingResponse",
        CORE + "version": messages.VERSION,
        CORE + "deployment_id": launch.message.deployment_id,
        DEEP_LINKING + "content_items": [_link(launch, quiz, launch_url)] if quiz else [],
    }
    return tool_keys.sign(session, {**claims, **launch.message.echo})


def canvas_configuration(title: str, login_url: str, launch_url: str, keys_url: str) -> dict[str, Any]:
    """For a developer key."""
    placements: list[dict[str, Any]] = [
        {"placement": "assignment_selection", "message_type": "LtiDeepLinkingRequest"},
        {"placement": "link_selection", "message_type": "LtiDeepLinkingRequest"},
        {
            "placement": "course_navigation",
            "message_type": "LtiResourceLinkRequest",
            "windowTarget": "_blank",
        },
    ]
    settings = {
        "text": title,
        "selection_width": 800,
        "selection_height": 640,
        "placements": [placement | {"target_link_uri": launch_url} for placement in placements],
    }
    return {
        "title": title,
        "description": messages.DESCRIPTION,
        "oidc_initiation_url": login_url,
        "target_link_uri": launch_url,
        "public_jwk_url": keys_url,
        "scopes": list(messages.SCOPES),
        "extensions": [
            {
                "platform": "canvas.instructure.com",
                "domain": urlsplit(launch_url).netloc,
                "tool_id": "quizdsp",
                "privacy_level": "public",
                "settings": settings,
            }
        ],
    }


def _link(launch: Launch, quiz: Quiz, launch_url: str) -> dict[str, Any]:
    link: dict[str, Any] = {
        "type": "ltiResourceLink",
        "title": quiz.title,
        "url": launch_url,
        "custom": {messages.QUIZ_PARAMETER: str(quiz.id)},
        "lineItem": {
            "label": quiz.title,
            "scoreMaximum": _column_maximum(launch, quiz),
            "resourceId": f"{RESOURCE_PREFIX}{quiz.id}",
        },
    }
    return link | ({"window": {"targetName": "_blank"}} if launch.message.accepts_window else {})


def _column_maximum(launch: Launch, quiz: Quiz) -> float:
    """Moodle saves no link unless this is a whole number up to 100. It scales a score to its column."""
    points = float(quiz.points or 1)
    if launch.message.product in _TAKE_ANY_MAXIMUM:
        return points
    return int(points) if points.is_integer() and points <= _MOODLE_MAXIMUM else _MOODLE_MAXIMUM
