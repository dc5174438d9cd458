from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.isolation import trials
from quizdsp.authoring.selftest import Finding
from quizdsp.courses.background import jobs
from quizdsp.courses.banks import drafts, publishing, sharing, starting
from quizdsp.courses.planning import pictures
from quizdsp.exchange.banks import transfer
from quizdsp.store.database import writing
from tests.figures.uploads import picture_file

NAME = "lti/own-gain"


def add(world):
    session, course, instructor = world.session, world.course, world.people["instructor"]
    first = starting.example().source
    for owner, source in (
        (world.other_course, first),
        (course, first),
        (course, first.replace("2, 9", "2, 8")),
    ):
        summary = trials.summary_of(parse_template(NAME, source))
        remark = Finding("hint", "There is no hint.", severity="weak")
        publishing.store(
            session, instructor, owner.id, publishing.Tested(summary, source, (remark,)), "A note"
        )
    sharing.share(session, world.people["outsider"], world.other_course, sharing.Audience(everyone=True))
    draft = drafts.save(
        session, instructor, course.id, drafts.Text(first.replace("1 - a)", "1 - c)"), NAME, 2)
    )
    outcomes = [
        {"path": f"{NAME}.toml", "name": NAME, "status": "updated"},
        {
            "path": "a.toml",
            "name": "a",
            "status": "draft",
            "draft_id": draft.id,
            "message": "line 1: A fault.",
        },
    ]
    with writing(session):
        job = jobs.enqueue(session, transfer.KIND, {}, title="Import of questions", course_id=course.id)
        job.status, job.state = "done", {"outcomes": outcomes}
    pictures.add(session, course.id, "circuit.png", picture_file())
    world.absent.add("banks.pictures.show")
    world.overrides |= {
        "banks.browsing.question": {"template": NAME},
        "banks.browsing.version": {"template": NAME},
        "banks.editing.edit": {"template": NAME},
        "banks.editing.draft": {"draft_id": draft.id},
        "banks.editing.discard": {"draft_id": draft.id},
        "banks.guide.show": {"page": "templates"},
        "banks.pictures.show": {"ticket": "forged"},
        "banks.files.outcome": {"job_id": job.id},
    }
