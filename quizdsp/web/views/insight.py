"""Statistics for staff: a class by topic, a quiz, and one of its questions."""

from datetime import timedelta

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.insight import measures, reports, topics
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import navigation, rules
from quizdsp.web.context import db
from quizdsp.web.templating import duration

bp = Blueprint("insight", __name__, url_prefix="/courses/<int:course_id>")

_QUIZ = "/manage/quizzes/<int:quiz_id>/insight"


@bp.app_template_filter()
def time_taken(seconds: float) -> str:
    return duration(timedelta(seconds=seconds))


@bp.app_template_global()
def small_sample_limit() -> int:
    return measures.SMALL_SAMPLE


@bp.get("/insight")
@navigation.entry("course", "Insight by topic", order=58)
@rules.course("assistant")
def course(course: Course) -> ResponseReturnValue:
    return render_template(
        "insight/course.html",
        topics=topics.of_course(db(), course),
        secure=topics.SECURE,
        developing=topics.DEVELOPING,
        quizzes=quizzes.of_course(db(), course),
        progress=gradebook.progress(db(), course),
    )


@bp.get(_QUIZ)
@navigation.entry("quiz", "Insight", order=35)
@rules.course("assistant")
def quiz(course: Course, quiz: Quiz) -> ResponseReturnValue:
    return render_template("insight/quiz.html", quiz=quiz, report=reports.of_quiz(db(), quiz))


@bp.get(f"{_QUIZ}/question")
@rules.course("assistant")
def question(course: Course, quiz: Quiz) -> ResponseReturnValue:
    detail = reports.of_question(db(), quiz, request.args.get("template", ""))
    return render_template("insight/question.html", quiz=quiz, detail=detail)


@bp.get("/insight/examples/<int:question_id>")
@rules.course("assistant")
def example(course: Course, question: Question) -> ResponseReturnValue:
    anchor = f"question-{question.number}"
    return redirect(url_for("teaching.marking.attempt", attempt_id=question.attempt_id, _anchor=anchor))
