"""Pictures in pages. A question's picture has an address only for someone who was shown the question."""

import io
from collections.abc import Sequence
from dataclasses import replace

from flask import Response, current_app, g, send_file, url_for
from itsdangerous import BadSignature, URLSafeSerializer
from markupsafe import Markup

from quizdsp.authoring.variants.variant import Figure, Variant
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import pictures
from quizdsp.figures.pictures import shown_size
from quizdsp.store.models.pictures import BankPicture, StoredPicture
from quizdsp.web.context import db, user


def picture_response(picture: StoredPicture) -> Response:
    response = send_file(io.BytesIO(picture.data), picture.media_type)
    response.headers["Cache-Control"] = "no-store"
    return response


def address_of(picture: BankPicture) -> str:
    """It opens for this account alone, and does not hold the file's name, which may hint at an answer."""
    return url_for("banks.pictures.show", ticket=_signer().dumps([user().id, picture.id]))


def at_address(ticket: str) -> BankPicture:
    try:
        user_id, picture_id = _signer().loads(ticket)
    except BadSignature:
        user_id = picture_id = None
    if user_id == user().id and (picture := db().get(BankPicture, picture_id)):
        return picture
    raise NotFoundError("There is no such picture, or it is not open to you.")


def linked(text: str, figures: Sequence[Figure]) -> Sequence[Figure]:
    """The figures, with markup for the pictures that the text places, which are this page's course's."""
    return [
        replace(one, svg=_image(one, g.course.id)) if not one.svg and f"(figure:{one.name})" in text else one
        for one in figures
    ]


def linked_in(course_id: int, variant: Variant) -> Variant:
    """A variant from another course's bank, with markup for its pictures there."""
    figures = (replace(one, svg=_image(one, course_id)) if one.picture else one for one in variant.figures)
    return replace(variant, figures=tuple(figures))


def _image(figure: Figure, course_id: int) -> str:
    picture = pictures.find(db(), course_id, figure.picture)
    if picture is None:
        return Markup('<span class="notice warning">A picture is missing: {}</span>').format(figure.alt)
    size = shown_size(picture.width, picture.height)
    return Markup('<img src="{}" alt="{}" width="{}" height="{}">').format(
        address_of(picture), figure.alt, *size
    )


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="picture")
