from quizdsp.courses.marks import passback
from quizdsp.exchange.lti import launches, outbox, platforms, registration
from quizdsp.store.models.lti import LtiContext, LtiMatch

LMS = "https://lms.example.org"


def add(world):
    """The LMS is never called: no worker runs, and none of these people is connected to it."""
    session, course = world.session, world.course
    urls = {name: f"{LMS}/{name}" for name in ("auth_url", "token_url", "keys_url")}
    typed = {"name": "Campus LMS", "issuer": LMS, "client_id": "7", "addresses": LMS, "enabled": "on"}
    platform = platforms.save(session, None, typed | urls)
    place = {"deployment_id": "1", "context_id": "1", "title": "Signals", "members_url": f"{LMS}/members"}
    context = world.build.add(LtiContext(course_id=course.id, platform_id=platform.id, **place))
    student = world.people["student"]
    world.build.add(LtiMatch(course_id=course.id, user_id=student.id, subject="s", name=student.name))
    passback.add_column(session, world.quiz, f"{LMS}/columns/1")
    column_id = next(tally.column_id for tally in outbox.tallies(session, context) if tally.column_id)
    world.arguments["platform_id"] = platform.id
    world.overrides |= {
        "lti.registration.register": {"invitation": registration.invite(session, "Second LMS", LMS)},
        "lti.course.forget_column": {"column_id": column_id},
        "lti.protocol.check_cookie": {"state": launches.begin(platform, world.app.secret_key).state},
    }
    world.absent.add("lti.protocol.login")
