"""The pages of campus sign-in, emailed links and merging accounts."""

from flask import Blueprint

from quizdsp.web.views.entry import admin, campus, links, merging

bp = Blueprint("entry", __name__)
for _area in (admin, campus, links, merging):
    bp.register_blueprint(_area.bp)
