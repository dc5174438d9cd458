def add(world):
    """Neither campus sign-in nor email is set up here. tests/web/entry/ has sites with each."""
    world.absent |= {"entry.campus.begin", "entry.campus.finish", "entry.links.forgotten"}
    world.overrides["entry.merging.on_site"] = {"other": world.people["another student"].login}
