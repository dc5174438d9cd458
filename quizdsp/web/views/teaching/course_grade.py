"""How the course grade is made up: its categories, what each quiz counts towards, and one student's sum."""

from typing import Any

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access
from quizdsp.courses.planning import categories, quizzes
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.results import gradebook
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules
from quizdsp.web.context import db
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import edits

bp = Blueprint("course_grade", __name__, url_prefix="/courses/<int:course_id>/gradebook")

_EMPTY_ROWS = 3
# One list box sets both `for_credit` and `category`: its value is this, or `_IN` and the category's name.
_NO_CREDIT, _IN = "nothing", "in:"


@bp.route("/categories", methods=["GET", "POST"])
@rules.course("instructor")
def weights(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _category_fields(course), course, together=True):
                posted = {row: one for row in range(_row_count(course)) if (one := _posted_category(row))}
                old = enumerate(categories.names(course))
                renamed = {name: posted[row].name if row in posted else "" for row, name in old}
                categories.save(db(), course, list(posted.values()), renamed)
            flash("Categories saved.")
            return redirect(url_for(".weights"))
    return _weights_page(course)


@bp.post("/categories/quizzes")
@rules.course("instructor")
def place(course: Course) -> ResponseReturnValue:
    held = quizzes.of_course(db(), course)
    with refusals():
        with edits.editing(lambda: _quiz_fields(held), course, *held):
            for quiz in held:
                with inputs.row(quiz.id):
                    quizzes.set_credit(db(), quiz, **posted_credit(f"category-{quiz.id}", quiz))
        flash("Saved.")
        return redirect(url_for(".weights"))
    return _weights_page(course)


@bp.get("/students/<int:user_id>")
@rules.course("assistant")
def student(course: Course, user_id: int) -> ResponseReturnValue:
    book = gradebook.table(db(), course, [access.member_of(db(), course.id, user_id)])
    (row,) = book.rows
    return render_template(
        "teaching/student_grade.html", row=row, grade=book.grade(row), final=book.grade(row, final=True)
    )


@bp.app_template_global()
def credit_options(course: Course) -> list[tuple[str, str]]:
    named = [(_IN + name, name) for name in categories.names(course)]
    return [*named, (_IN, "No category yet" if named else "The course grade"), (_NO_CREDIT, "Nothing")]


def credit_field(quiz: Quiz) -> str:
    return _IN + quiz.category if quiz.for_credit else _NO_CREDIT


def posted_credit(name: str, quiz: Quiz) -> dict[str, Any]:
    """The two settings. A form that lacks the field leaves them as they are."""
    chosen = inputs.text(name) or credit_field(quiz)
    if chosen == _NO_CREDIT:
        return {"for_credit": False, "category": quiz.category}
    return {"for_credit": True, "category": chosen.removeprefix(_IN)}


def _posted_category(row: int) -> Category | None:
    """A row with no name is none, unless it is new and has been given figures."""
    name, weight, drop = (f"{field}-{row}" for field in ("name", "weight", "drop_lowest"))
    if not inputs.text(name).strip():
        if row >= len(g.course.categories) and (inputs.text(weight) or inputs.text(drop)):
            raise RefusedError("Give this category a name.", name)
        return None
    with inputs.row(row):
        return categories.validated(
            Category(inputs.text(name), inputs.number(weight), inputs.optional_whole(drop) or 0)
        )


def _row_count(course: Course) -> int:
    return len(course.categories) + _EMPTY_ROWS


def _category_fields(course: Course) -> edits.Fields:
    typed = [
        (one.name, f"{one.weight:.10g}", one.drop_lowest or None) for one in categories.of_course(course)
    ]
    return {
        f"{name}-{row}": value
        for row, values in enumerate([*typed, *[(None, None, None)] * _EMPTY_ROWS])
        for name, value in zip(("name", "weight", "drop_lowest"), values, strict=True)
    }


def _quiz_fields(held: list[Quiz]) -> edits.Fields:
    return {f"category-{quiz.id}": credit_field(quiz) for quiz in held}


def _weights_page(course: Course) -> str:
    held = quizzes.of_course(db(), course)
    return render_template(
        "teaching/categories.html",
        categories=categories.of_course(course),
        rows=_row_count(course),
        category_fields=_category_fields(course),
        quizzes=held,
        quiz_fields=_quiz_fields(held),
        unplaced=categories.unplaced(course, held),
    )
