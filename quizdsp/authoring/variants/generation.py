"""Making a variant: drawing values that meet the conditions, then working out its texts and references."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from quizdsp.answers import BadReferenceError, prepare
from quizdsp.authoring.errors import FormulaError, LimitError, TemplateError, blamed_on
from quizdsp.authoring.format.template import MistakeTemplate, PartTemplate, Template
from quizdsp.authoring.format.text import Text
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.library.draws import Dice, shuffle
from quizdsp.authoring.formula.scalars import whole
from quizdsp.authoring.formula.syntax import Formula, abridged
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.variants.prose import Writer
from quizdsp.authoring.variants.references import as_kind, option_key, reference_latex, reference_text
from quizdsp.authoring.variants.scope import Scope
from quizdsp.authoring.variants.specification import Specification
from quizdsp.authoring.variants.stored_values import restored_values, stored
from quizdsp.authoring.variants.variant import Criterion, Mistake, Option, Part, Variant

MAX_DRAWS = 1_000


def draw_variant(template: Template, seed: int) -> Variant:
    with blamed_on(template.id):
        return build_variant(draw_scope(template, seed), seed)


def variant_with(template: Template, values: Mapping[str, Value], seed: int = 0) -> Variant:
    """The variant whose draws are pinned to these values, whether or not they meet the conditions."""
    with blamed_on(template.id):
        if set(values) != set(template.draws):
            raise TemplateError(f"Give a value for each draw and no other name: {', '.join(template.draws)}.")
        return build_variant(Scope(template, Budget(), values), seed)


def rebuild_variant(template: Template, old: Variant) -> Variant:
    """Another version of a template on the values and option letters that a student has already seen."""
    with blamed_on(template.id):
        for name in template.draws:
            if name not in old.values:
                raise TemplateError(f"This version draws '{name}', which the stored question does not have.")
        # A draw that has since become a [let] keeps the value that the student saw.
        kept = {name: value for name, value in old.values.items() if name not in template.parts}
        scope = Scope(template, Budget(), restored_values(kept))
        variant = build_variant(scope, old.seed, {part.name: part.option_names for part in old.parts})
        return replace(variant, values=kept)


def draw_scope(template: Template, seed: int) -> Scope:
    """Draw until the conditions hold. A draw on which one is undefined does not meet it."""
    budget = Budget()
    failure = FormulaError()
    for attempt in range(MAX_DRAWS):
        scope = Scope(template, budget, {}, f"{seed}/{attempt}")
        try:
            unmet = next((condition for condition in template.require if not scope.holds(condition)), None)
            if unmet is None:
                for name in template.draws:
                    scope.lookup(name)
                return scope
            failure = _never_met(unmet)
        except LimitError:
            if attempt < 10:
                raise
            break
        except FormulaError as error:
            failure = error
    raise failure


def _never_met(condition: Formula) -> FormulaError:
    cause = f"No draw meets the conditions; the last one failed `{abridged(condition.source)}`."
    return FormulaError(cause + " Loosen it, or draw from better ranges.").placed(condition.line)


def build_variant(
    scope: Scope, seed: int, orders: Mapping[str, tuple[str, ...]] | None = None, *, solved: bool = True
) -> Variant:
    """Unless `solved`, it has no solution, no typeset answers and unsifted mistakes: see `late_solutions`."""
    template, writer = scope.template, Writer(scope)
    prompt = writer.write(template.prompt)
    parts = tuple(
        _build_part(scope, writer, part, _option_order(part, seed, (orders or {}).get(name, ())), solved)
        for name, part in template.parts.items()
    )
    return Variant(
        template=template.id,
        seed=seed,
        title=template.title,
        values={name: _stored_draw(scope, name) for name in template.draws},
        prompt=prompt,
        solution=writer.write(template.solution) if solved else "",
        figures=writer.figures,
        parts=parts,
        source=template.source,
    ).with_pictures(template.pictures)


def _stored_draw(scope: Scope, name: str) -> Any:
    try:
        return stored(scope.lookup(name))
    except FormulaError as error:
        raise error.placed(scope.template.definitions[name].line) from None


def _option_order(part: PartTemplate, seed: int, seen: tuple[str, ...]) -> tuple[str, ...]:
    for name in seen:
        if name not in part.options:
            raise TemplateError(f"Part '{part.name}' has lost the option '{name}', which students have seen.")
    new = sorted(name for name in part.options if name not in seen)
    return (*seen, *shuffle(Dice(seed, "options", part.name), new))


def _build_part(
    scope: Scope, writer: Writer, source: PartTemplate, order: tuple[str, ...], solved: bool
) -> Part:
    if source.model_answer:
        return _build_written_part(writer, source, source.model_answer)
    value = scope.lookup(source.name)
    try:
        reference = reference_text(source, value, order)
        part = Part(
            name=source.name,
            ask=writer.write(source.ask),
            kind=source.kind,
            reference=reference,
            variables=source.variables,
            unit=source.unit,
            options=tuple(
                Option(option_key(k), writer.write(source.options[name])) for k, name in enumerate(order)
            ),
            hint=writer.write(source.hint),
            weight=source.weight,
            rtol=source.rtol,
            atol=source.atol,
            form=source.form,
            multiple=source.kind == "choice" and isinstance(value, list),
            reference_latex=reference_latex(source, value, reference) if solved else "",
            option_names=order,
            start=whole(scope.evaluate(source.start)) if source.start else None,
            labels=source.labels,
            items=source.items,
            grid=source.grid,
        )
        if source.items and len(source.items) != len(value):
            raise FormulaError(f"It has {len(value)} items, but 'items' names {len(source.items)}.")
        prepare(part.expected)
    except (FormulaError, BadReferenceError) as error:
        fault = error if isinstance(error, FormulaError) else FormulaError(str(error))
        raise fault.placed(source.answer.line, f"The answer to '{source.name}': ") from None
    if source.checks:
        return _with_checks(scope, writer, source, part)
    mistakes = _build_mistakes(
        scope, writer, source, order, lambda answer: not solved or part.rejects(answer)
    )
    return replace(part, mistakes=mistakes)


def _with_checks(scope: Scope, writer: Writer, source: PartTemplate, part: Part) -> Part:
    known = {**scope.known, **{name: scope.lookup(name) for name in scope.template.draws}}
    specification = Specification(scope.template, part.name, known, scope.budget)
    checks = specification.build_checks(writer, part.reference)
    mistakes = _build_mistakes(scope, writer, source, (), lambda answer: not specification.is_met_by(answer))
    return replace(part, checks=checks, mistakes=mistakes)


def _build_written_part(writer: Writer, source: PartTemplate, model_answer: Text) -> Part:
    part = Part(
        name=source.name,
        ask=writer.write(source.ask),
        kind=source.kind,
        reference=writer.write(model_answer),
        hint=writer.write(source.hint),
        weight=source.weight,
        rubric=tuple(Criterion(one.name, writer.write(one.text), one.points) for one in source.rubric),
    )
    try:
        prepare(part.expected)
    except BadReferenceError as error:
        raise FormulaError(str(error)).placed(model_answer.line, f"The answer to '{source.name}': ") from None
    return part


def _build_mistakes(
    scope: Scope, writer: Writer, part: PartTemplate, order: tuple[str, ...], is_wrong: Callable[[str], bool]
) -> tuple[Mistake, ...]:
    """The mistakes that, in this draw, are wrong answers and differ from each other."""
    mistakes: dict[str, Mistake] = {}
    for mistake in part.mistakes:
        try:
            answer = mistaken_answer(scope, part, mistake, order)
        except LimitError:
            raise
        except FormulaError:
            continue  # Undefined in this draw. The self-test reports a mistake that never appears.
        scope.budget.check_clock()
        if not answer or answer in mistakes:
            continue
        if is_wrong(answer):
            mistakes[answer] = Mistake(mistake.name, answer, writer.write(mistake.feedback))
    return tuple(mistakes.values())


def mistaken_answer(
    scope: Scope, part: PartTemplate, mistake: MistakeTemplate, order: tuple[str, ...]
) -> str | None:
    if mistake.when and not scope.holds(mistake.when):
        return None
    return reference_text(part.loosened, as_kind(part.loosened, scope.evaluate(mistake.answer)), order)
