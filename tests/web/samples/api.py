from quizdsp.courses.people import api_tokens


def add(world):
    student = world.people["student"]
    api_tokens.issue(world.session, student, "Notebook", days=30, read_only=True)
    world.overrides["account.revoke_token"] = {"token_id": api_tokens.of_user(world.session, student)[0].id}
    for endpoint in ("api.change_item", "api.delete_item"):
        world.overrides[endpoint] = {"item_id": world.quiz.items[0].id}
    world.bodies["api.set_assistant_sections"] = {"sections": ["A"]}
