from quizdsp.courses.planning import announcements, own_dates


def add(world):
    session, quiz = world.session, world.quiz
    own_dates.give(session, None, quiz, world.people["another student"].id, own_dates.Times(None, None, 90))
    made = announcements.make(session, quiz, "Take $a = 1$.", template_id=quiz.items[0].template_ids[0])
    world.arguments["announcement_id"] = made.id
    for endpoint in ("api.get_assistant_sections", "api.set_assistant_sections"):
        world.overrides[endpoint] = {"user_id": world.people["assistant"].id}
