"""The pages. Each module or subpackage here has a Flask blueprint named `bp`, which is found by itself."""

import pkgutil
from importlib import import_module

from flask import Flask


def init_app(app: Flask) -> None:
    for module in pkgutil.iter_modules(__path__, prefix=f"{__name__}."):
        app.register_blueprint(import_module(module.name).bp)
