import pytest
from werkzeug.http import parse_options_header


@pytest.mark.parametrize(
    ("title", "stem", "plain"),
    [
        ("数字信号处理", "数字信号处理", "grades"),
        ("สัญญาณ ดิจิทัล", "สัญญาณ-ดิจิทัล", "grades"),
        ("Zoë", "zoë", "zoe-grades"),
    ],
)
def test_a_download_is_named_in_its_titles_script(build, client_for, title, stem, plain):
    course = build.course(title=title)
    quiz = build.quiz(course, ["z/partial-fractions"])
    client = client_for(build.member(course, "instructor"))
    response = client.post(
        f"/courses/{course.id}/gradebook/export", data={"layout": "plain", "quiz": quiz.id}
    )
    header = response.headers["Content-Disposition"]
    assert response.data
    assert parse_options_header(header) == ("attachment", {"filename": f"{stem}-grades-plain.csv"})
    assert f"filename={plain}-plain.csv;" in header
