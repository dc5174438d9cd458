"""The app factory."""

from collections.abc import Callable, MutableMapping
from typing import Any

from flask import Flask
from flask.templating import Environment

from quizdsp import registry
from quizdsp.store.instance import Instance
from quizdsp.web import api, assets, context, errors, rules, security, templating, views
from quizdsp.web.serving import rates


class _Templates(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own is a `ChainMap`, which it walks name by name at every import and every page."""
        return super().make_globals(d) if d else self.globals


class _App(Flask):
    """Flask, without the work that it would repeat for nothing in every request and every link."""

    jinja_environment = _Templates

    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """No view or hook is a coroutine."""
        return func

    def inject_url_defaults(self, endpoint: str, values: dict[str, Any]) -> None:
        """Defaults only fill in what an address lacks."""
        routes = self.url_map.iter_rules(endpoint) if endpoint in self.view_functions else ()
        if any(route.arguments - values.keys() for route in routes):
            super().inject_url_defaults(endpoint, values)


def create_app(instance: Instance, **config: Any) -> Flask:
    """The WSGI app for one instance. Keyword arguments override Flask's configuration."""
    registry.load(registry.LISTENERS + registry.JOBS_AND_TASKS)  # Before any fork, and outside any request.
    app = _App("quizdsp.web", static_url_path=assets.url_prefix(), instance_path=str(instance.folder))
    app.secret_key = instance.secret_key
    context.init_app(app, instance)
    for layer in (security, rates, rules, errors, assets, templating, views, api):
        layer.init_app(app)
    app.config.update(config)
    return app
