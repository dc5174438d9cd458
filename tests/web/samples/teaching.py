from quizdsp.courses.background import jobs
from quizdsp.courses.marks import reviews
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import regrading


def add(world):
    session, instructor = world.session, world.people["instructor"]
    world.admitted["teacher"] = {"instructor", "outsider", "admin"}
    plan = regrading.Plan(None, dropped=world.quiz.items[0].template_ids)
    job = regrading.start(session, instructor, world.quiz, plan, dry_run=True)
    jobs.run_pending(session.info["database"])
    reviews.request(session, world.attempt.questions[0], "Please look at this again.")
    draft = quizzes.duplicate(session, world.quiz)
    for view in ("regrading.outcome", "regrading.apply", "jobs.show", "jobs.progress", "jobs.retry"):
        world.overrides[f"teaching.{view}"] = {"job_id": job.id}
    world.overrides |= {
        "teaching.quizzes.show": {"quiz_id": draft.id},
        "teaching.quizzes.publish": {"quiz_id": draft.id},
        "teaching.questions.change": {"quiz_id": draft.id, "item_id": draft.items[0].id},
        "teaching.questions.sample": {"template": draft.items[0].template_ids[0]},
    }
