"""One quiz in Firefox, from logging in to its mark."""

from tests.fixtures.database import PASSWORD
from tests.web.questions import CONVOLUTION, key_of, latest_attempt, latest_questions
from tests.web.test_phone_width import CLIPPED, SETTLED

AT_ONCE = {"show_marks": "after_submit", "show_solutions": "after_submit"}
# Firefox's window is never as narrow as a phone, so the page's column is narrowed instead.
NARROW = "() => { document.querySelector('main').style.width = '390px'; }"
SPLIT_FORMULAS = """() => {
  const main = document.querySelector("main"), split = new Set();
  for (let width = 300; width <= 390; width += 3) {
    main.style.width = `${width}px`;
    for (const math of main.querySelectorAll(".math.inline math")) {
      if (math.getClientRects().length > 1) split.add(math.textContent);
    }
  }
  return [...split];
}"""


def button(label):
    return f"//button[normalize-space() = '{label}']"


def test_a_student_takes_a_quiz(firefox, live_server, session, build):
    course = build.course()
    student = build.member(course)
    build.quiz(course, [CONVOLUTION, "structures/direct-form-2"], kind="exam", title="Midterm", **AT_ONCE)
    firefox.send("Navigate", url=f"{live_server}/login?next=/courses/{course.id}/")
    firefox.type("//input[@name = 'login']", student.login)
    firefox.type("//input[@name = 'password']", PASSWORD)
    firefox.click(f"//main{button('Log in')}")
    firefox.click("//a[contains(., 'Midterm')]")
    firefox.click("//main//button[starts-with(normalize-space(), 'Start')]")
    firefox.find("//article")
    for question in latest_questions(session):
        for box, text in key_of(question).items():
            firefox.type(f"//*[@id = '{box}']", text)
            firefox.find(f"//*[@id = '{box}-reading']/*[local-name() = 'math']")
    firefox.click(button("Review and hand in"))
    firefox.click(button("Hand in"))
    firefox.find("//dd[normalize-space() = '100%']")
    assert latest_attempt(session).score == 1

    firefox.find("//*[contains(@class, 'solution')]")
    assert firefox.call(SPLIT_FORMULAS) == []
    firefox.call(NARROW)
    firefox.call(SETTLED)
    assert firefox.call(CLIPPED) == []
