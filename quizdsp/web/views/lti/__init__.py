"""The pages of the LTI tool: launches from an LMS, and what administrators and instructors see of it."""

from flask import Blueprint

from quizdsp.web.views.lti import admin, arrival, course, protocol, registration

bp = Blueprint("lti", __name__)
for _area in (admin, arrival, course, protocol, registration):
    bp.register_blueprint(_area.bp)
