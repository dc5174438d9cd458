"""Small templates with known answers."""

from functools import cache

from quizdsp.authoring import catalog
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.exchange.dealing import Pool

FRACTION = """
title = "Fraction"
prompt = 'Let $k = @{k}$.'
solution = 'Divide, then double.'

[draw]
k = "integer(2, 9)"

[[part]]
name = "inverse"
ask = '$1/k$'
kind = "number"
answer = "1 / k"

[[part]]
name = "twice"
ask = 'Twice that'
kind = "number"
answer = "2 * inverse"
"""


def fraction(source=FRACTION):
    return parse_template("fraction", source)


def one_part(kind, answer, extra="", *, prompt="Question @{k}.", mistakes=(), size=3):
    """`size` variants that all have this answer. The Nth mistake's feedback is "Slip N"."""
    named = "".join(
        f"[[part.mistakes]]\nname = 'm{number}'\nanswer = '''{mistake}'''\nfeedback = 'Slip {number}.'\n"
        for number, mistake in enumerate(mistakes, 1)
    )
    source = (
        f"title = 'One part'\nprompt = '''{prompt}'''\nsolution = 'Because.'\n"
        f"[draw]\nk = 'integer(1, {size})'\n"
        f"[[part]]\nname = 'x'\nask = 'The answer'\nkind = '{kind}'\nanswer = '''{answer}'''\n"
        f"{extra}\n{named}"
    )
    return parse_template("one-part", source)


def pools(*templates, **settings):
    return [Pool(template.title, (template,), **settings) for template in templates]


@cache
def bank():
    """One variant of every built-in template."""
    return [draw_variant(catalog.load_builtin(name), 0) for name in catalog.builtin_ids()]
