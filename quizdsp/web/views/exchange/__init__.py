"""The pages that bring rosters in, and send grades, paper exams and question banks out."""

from flask import Blueprint

from quizdsp.web.views.exchange import exports, grades, papers, rosters, scans

bp = Blueprint("exchange", __name__)
for _area in (exports, grades, papers, rosters, scans):
    bp.register_blueprint(_area.bp)
