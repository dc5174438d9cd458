def add(world):
    world.arguments["awaited_id"] = world.quiz.id
    world.admitted["in line"] = world.admitted["course student"]
