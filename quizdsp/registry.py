"""Every module that registers a hook's listener, a kind of job or a periodic task when it is imported.

Hooks and the worker import these themselves, so that none depends on what else a process has loaded.
"""

from functools import cache
from importlib import import_module

LISTENERS = (
    "courses.marks.passback",
    "courses.study.mastery",
)
JOBS_AND_TASKS = (
    "courses.entry.outbox",
    "courses.marks.rubrics",
    "courses.marks.scoring",
    "courses.people.accounts",
    "courses.people.throttle",
    "courses.planning.extra_time",
    "courses.results.bulk_overrides",
    "courses.results.regrading",
    "courses.sitting.preparation",
    "courses.sitting.solving",
    "courses.sitting.submission",
    "courses.sitting.waiting",
    "courses.study.guest_storage",
    "courses.terms.retiring",
    "exchange.banks.transfer",
    "exchange.files",
    "exchange.jobs",
    "exchange.lti.comparing",
    "exchange.lti.launches",
    "exchange.lti.sending",
    "exchange.lti.syncing",
    "exchange.scans.uploads",
)


@cache
def load(modules: tuple[str, ...]) -> None:
    for name in modules:
        import_module(f"quizdsp.{name}")
