def add(world):
    world.overrides["insight.question"] = {"template": world.quiz.items[0].template_ids[0]}
