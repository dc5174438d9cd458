"""The pages on which a course's staff find, write, exchange and share questions."""

from flask import Blueprint

from quizdsp.web.views.banks import browsing, editing, files, guide, pictures, sharing

bp = Blueprint("banks", __name__)
for _area in (browsing, editing, files, guide, pictures, sharing):
    bp.register_blueprint(_area.bp)
