"""Released functions that nothing here calls any more. `moved` serves them at their old paths."""

from typing import Any

from werkzeug.datastructures import MultiDict

from quizdsp.authoring.variants.variant import Variant
from quizdsp.figures import inputs
from quizdsp.figures.labels import caption


def read_answers(variant: Variant, form: MultiDict[str, str], prefix: str = "answer-") -> dict[str, str]:
    """Part name to text, from a form's answer boxes."""
    return {part.name: ", ".join(form.getlist(prefix + part.name)) for part in variant.parts}


def gain_texts(values: Any, name: str, most: int) -> list[str]:
    return [caption(value, name) for value in inputs.items(values, name, most)]
