"""Grade files for an LMS or a spreadsheet."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook
from quizdsp.courses.sitting import submission
from quizdsp.exchange.files import file_stem
from quizdsp.exchange.grades import totals
from quizdsp.exchange.grades.layouts import LAYOUTS, columns_for, with_blackboard_headings
from quizdsp.exchange.grades.questions import question_rows
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules, security
from quizdsp.web.context import db
from quizdsp.web.downloads import csv_download
from quizdsp.web.forms import refusals
from quizdsp.web.views.exchange.uploads import uploaded

bp = Blueprint("grades", __name__, url_prefix="/courses/<int:course_id>")

SECONDS_TO_CATCH_UP = 2


@bp.route("/gradebook/export", methods=["GET", "POST"])
@security.accepts_upload
@rules.course("assistant", even_if_archived=True)
def index(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            name = inputs.text("layout")
            validation.one_of(name, LAYOUTS, "layout", "The layout")
            chosen = request.form.getlist("quiz", type=int)
            own = {quiz.id for quiz in quizzes.of_course(db(), course)}
            submission.catch_up(
                db(), own if name == "plain" else own.intersection(chosen), SECONDS_TO_CATCH_UP
            )
            book = gradebook.table(db(), course)
            columns = [column for column in columns_for(book.quizzes) if column.quiz_id in chosen]
            if not columns:
                raise RefusedError("Tick at least one quiz.")
            if name == "blackboard" and request.files.get("file"):
                columns = with_blackboard_headings(columns, uploaded()[1])
            layout = LAYOUTS[name]
            return csv_download(
                f"{file_stem(course.title)}-grades-{name}.csv",
                totals.grade_file(name, book, columns),
                byte_order_mark=layout.byte_order_mark,
            )
    return render_template("exchange/grades.html", book=gradebook.table(db(), course), layouts=LAYOUTS)


@bp.get("/manage/quizzes/<int:quiz_id>/export/questions.csv")
@rules.course("assistant")
def questions(course: Course, quiz: Quiz) -> ResponseReturnValue:
    submission.catch_up(db(), [quiz.id], SECONDS_TO_CATCH_UP)
    return csv_download(
        f"{file_stem(quiz.title)}-questions.csv", question_rows(gradebook.question_marks(db(), quiz))
    )
