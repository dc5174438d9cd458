"""The app factory."""

from typing import Any

from flask import Flask

from quizdsp import registry
from quizdsp.store.instance import Instance
from quizdsp.web import api, assets, context, errors, rules, security, templating, views
from quizdsp.web.serving import rates, shortcut
from quizdsp.web.serving.framework import App


def create_app(instance: Instance, **config: Any) -> Flask:
    """The WSGI app for one instance. Keyword arguments override Flask's configuration."""
    registry.load(registry.LISTENERS + registry.JOBS_AND_TASKS)  # Before any fork, and outside any request.
    app = App("quizdsp.web", static_url_path=assets.url_prefix(), instance_path=str(instance.folder))
    app.secret_key = instance.secret_key
    context.init_app(app, instance)
    for layer in (shortcut, security, rates, rules, errors, assets, templating, views, api):
        layer.init_app(app)
    app.config.update(config)
    return app
