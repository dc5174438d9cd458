"""Pictures in pages. A question's picture has an address only for someone who was shown the question."""

import io
from collections.abc import Sequence
from dataclasses import replace

from flask import Response, current_app, g, send_file, url_for
from itsdangerous import BadSignature, URLSafeSerializer
from markupsafe import Markup

from quizdsp.authoring.variants.variant import Figure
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
    return url_for("pictures.show", ticket=_signer().dumps([user().id, picture.id]))


def at_address(ticket: str) -> BankPicture:
    try:
        user_id, picture_id = _signer().loads(ticket)
    except BadSignature:
        user_id = picture_id = None
    if user_id == user().id and (picture := db().get(BankPicture, picture_id)):
        return picture
    raise NotFoundError("There is no such picture, or it is not open to you.")


def linked(text: str, figures: Sequence[Figure], course_id: int | None = None) -> Sequence[Figure]:
    """The figures, with markup for the pictures that the text places. By default the page's course's."""
    return [
        replace(figure, svg=_image(figure, course_id or g.course.id))
        if not figure.svg and f"(figure:{figure.name})" in text
        else figure
        for figure in figures
    ]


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
