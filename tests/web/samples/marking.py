from quizdsp.courses.banks import publishing
from quizdsp.courses.sitting import answering, attempts, photos, submission
from tests.courses.writing import EXPLAINED, as_tested
from tests.figures.uploads import picture_file


def add(world):
    session = world.session
    publishing.store(session, None, world.course.id, as_tested("own/why", EXPLAINED))
    quiz = world.build.quiz(world.course, ["own/why"], kind="homework")
    (question,) = attempts.start_quiz(session, world.people["student"], quiz).questions
    answering.save_answers(session, question, {"why": "It is $2a$."})
    photos.attach(session, question, "why", picture_file())
    submission.submit(session, question.attempt)
    part = {"question_id": question.id, "part": "why"}
    photo = {
        "question_id": question.id,
        "picture_id": photos.of_questions(session, [question.id])[question.id, "why"][0].id,
    }
    world.overrides |= {
        "photos.show": part,
        "photos.remove": part | photo,
        "photos.picture": photo,
        "teaching.marking_screen.index": {"quiz_id": quiz.id},
        "teaching.marking_screen.show": part,
        "teaching.marking_screen.picture": photo,
    }
