"""The one table of modules that have moved since a release, and the import hook that honours it."""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# Both sides are under `quizdsp`. A package takes its modules with it.
MOVED = {
    "answers.notation.conditions": "answers.phrases.cases",
    "authoring.algebra": "authoring.isolation.algebra",
    "authoring.decoding": "authoring.format.decoding",
    "authoring.drawing": "authoring.variants.generation",
    "authoring.fields": "authoring.format.fields",
    "authoring.figures": "figures",
    "authoring.folders": "authoring.format.folders",
    "authoring.follow_through": "authoring.variants.follow_through",
    "authoring.grading": "authoring.variants.grading",
    "authoring.names": "authoring.format.names",
    "authoring.process_limits": "authoring.isolation.process_limits",
    "authoring.references": "authoring.variants.references",
    "authoring.sandbox": "authoring.isolation.sandbox",
    "authoring.scope": "authoring.variants.scope",
    "authoring.selftest.marking": "authoring.selftest.verdicts",
    "authoring.storing": "authoring.variants.stored_values",
    "authoring.template": "authoring.format.template",
    "authoring.text": "authoring.format.text",
    "authoring.toml_errors": "authoring.format.toml_errors",
    "authoring.trials": "authoring.isolation.trials",
    "authoring.variant": "authoring.variants.variant",
    "authoring.writing": "authoring.variants.prose",
    "courses.access": "courses.people.access",
    "courses.accounts": "courses.people.accounts",
    "courses.administration": "courses.people.administration",
    "courses.answering": "courses.sitting.answering",
    "courses.api_allowance": "courses.sitting.api_allowance",
    "courses.api_tokens": "courses.people.api_tokens",
    "courses.attempts": "courses.sitting.attempts",
    "courses.banks.checking": "courses.banks.previews",
    "courses.checking": "courses.sitting.tries",
    "courses.extra_time": "courses.planning.extra_time",
    "courses.gradebook": "courses.results.gradebook",
    "courses.guest_storage": "courses.study.guest_storage",
    "courses.hooks": "courses.background.hooks",
    "courses.jobs": "courses.background.jobs",
    "courses.join_codes": "courses.people.join_codes",
    "courses.links": "courses.people.links",
    "courses.loading": "courses.sitting.loading",
    "courses.mastery": "courses.study.mastery",
    "courses.membership": "courses.people.membership",
    "courses.overrides": "courses.results.overrides",
    "courses.overview": "courses.sitting.overview",
    "courses.passback": "courses.marks.passback",
    "courses.passwords": "courses.people.passwords",
    "courses.practice": "courses.study.practice",
    "courses.preparation": "courses.sitting.preparation",
    "courses.quizzes": "courses.planning.quizzes",
    "courses.reference": "courses.study.reference",
    "courses.regrading": "courses.results.regrading",
    "courses.release": "courses.timing.release",
    "courses.remarking": "courses.results.student_regrade",
    "courses.reviews": "courses.marks.reviews",
    "courses.schedule": "courses.timing.schedule",
    "courses.scoring": "courses.marks.scoring",
    "courses.sheets": "courses.sitting.dealing",
    "courses.site": "courses.people.site",
    "courses.spacing": "courses.study.spacing",
    "courses.submission": "courses.sitting.submission",
    "courses.templates": "courses.planning.templates",
    "courses.throttle": "courses.people.throttle",
    "courses.variants": "courses.stored_variants",
    "courses.viewing": "courses.sitting.viewing",
    "courses.worker": "courses.background.worker",
    "exchange.paper.marking": "exchange.paper.sheet_grading",
    "exchange.paper.sheets": "exchange.paper.answer_sheets",
    "web.bodies": "web.serving.bodies",
    "web.event_loop": "web.serving.event_loop",
    "web.marks": "web.view_facts",
    "web.proxy": "web.serving.proxy",
    "web.questions": "web.showing.questions",
    "web.rates": "web.serving.rates",
    "web.rush": "web.serving.rush",
    "web.server": "web.serving.server",
}
# Old paths, and the function that each still gives from `quizdsp.retired`.
RETIRED = {"authoring.figures.symbols": "gain_texts", "web.questions": "read_answers"}


def new_home(name: str) -> str | None:
    """The full name of the module once called `name`, or None if it has not moved."""
    package, *path = name.split(".")
    if package == "quizdsp":
        for length in range(len(path), 0, -1):
            if home := MOVED.get(".".join(path[:length])):
                return ".".join([package, home, *path[length:]])
    return None


class _OldNames:
    """A finder that answers an old name with the very module that has the new one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        home = new_home(name)
        return ModuleSpec(name, _Alias(home)) if home and find_spec(home) else None


class _Alias(Loader):
    def __init__(self, home: str) -> None:
        self._home = home

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = home = import_module(self._home)
        if name := RETIRED.get(module.__name__.removeprefix("quizdsp.")):
            setattr(home, name, getattr(import_module("quizdsp.retired"), name))


def keep_old_names() -> None:
    # First, or the usual finder would load a moved package's modules a second time under their old names.
    sys.meta_path.insert(0, _OldNames())
