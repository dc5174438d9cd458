"""Small templates, built around the one thing that a test is about."""

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.formula.syntax import parse_formula
from quizdsp.authoring.variants.generation import draw_scope, draw_variant


def part(name="y", answer="1", kind="number", extra=""):
    return f"[[part]]\nname = '{name}'\nask = 'Find it'\nkind = '{kind}'\nanswer = '''{answer} '''\n{extra}\n"


def source(*parts, prompt="A question", top="", draw="", let=""):
    head = f"title = 'Test'\n{top}\nprompt = '''{prompt} '''\n[draw]\n{draw}\n[let]\n{let}\n"
    return head + "".join(parts or [part()])


def template(*parts, **sections):
    return parse_template("test", source(*parts, **sections))


def variant(*parts, seed=0, **sections):
    return draw_variant(template(*parts, **sections), seed)


def value_of(formula):
    return draw_scope(template(), 0).evaluate(parse_formula(formula))


def written(prose, let=""):
    return variant(prompt=prose, let=let).prompt
