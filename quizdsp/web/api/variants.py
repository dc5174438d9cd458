"""A drawn question and its verdicts, as JSON. With its key, it has the command line's fields."""

from typing import get_args

from quizdsp import answers
from quizdsp.figures.grids import Shape
from quizdsp.web.api import fields


class FigureSchema(fields.Reply):
    name = fields.text("A text places the figure with `![alt](figure:NAME)`.")
    svg = fields.text()
    alt = fields.text()


class OptionSchema(fields.Reply):
    key = fields.text("What to answer with. Several are joined by commas.")
    text = fields.text()


class MistakeSchema(fields.Reply):
    name = fields.text()
    answer = fields.text()
    feedback = fields.text()


class CriterionSchema(fields.Reply):
    name = fields.text()
    text = fields.text()
    points = fields.number("Its weight among the part's criteria.")


class AxisSchema(fields.Reply):
    low = fields.number()
    high = fields.number()
    step = fields.number("A drawing snaps to its multiples.")


class GridSchema(fields.Reply):
    shape = fields.choice(get_args(Shape))
    x = fields.nested(AxisSchema)
    y = fields.nested(AxisSchema)
    label = fields.text("The name of the vertical axis.")
    axis = fields.text("The name of the horizontal axis.")
    marks = fields.text("On a plane, `poles` or `zeros`.", null=True)
    angle_step = fields.number("If given, roots snap by angle, and by the step of `x` in radius.", null=True)


class LimitSchema(fields.Reply):
    start = fields.number("In rad/sample, like `end`.")
    end = fields.number()
    low = fields.number("The least gain in dB.", null=True)
    high = fields.number("The greatest gain in dB.", null=True)
    fs = fields.number("The sampling rate in Hz, if the question has one.", null=True)


class DesignCheckSchema(fields.Reply):
    name = fields.text()
    text = fields.text()
    weight = fields.number("Its weight among the part's checks.")
    limits = fields.list_of(LimitSchema, "Its share of the mask.")


class _AskedPart(fields.Reply):
    name = fields.text()
    ask = fields.text()
    kind = fields.choice(answers.KINDS)
    variables = fields.list_of(fields.text())
    unit = fields.text(null=True)
    form = fields.choice(answers.FORMS, "The form that the answer must take.", null=True)
    options = fields.list_of(OptionSchema)
    multiple = fields.flag("Whether a choice may have several right options.")
    weight = fields.number()
    input = fields.choice(("text", "plot"), "Whether a page offers a plot. The answer is a text either way.")
    grid = fields.nested(GridSchema, "The plot's axes, which are the same in every variant.", null=True)


class PartSchema(_AskedPart):
    reference = fields.text("The right answer, as a student could type it.")
    reference_latex = fields.text()
    hint = fields.text()
    mistakes = fields.list_of(MistakeSchema)
    rtol = fields.number(null=True)
    atol = fields.number(null=True)
    start = fields.whole("The index of a sequence's first item, if the question states it.", null=True)
    labels = fields.list_of(fields.text(), "Computed labels to accept, besides those that `ask` shows.")
    items = fields.list_of(fields.text(), "The names of a sequence's items, where `ask` does not list them.")
    checks = fields.list_of(DesignCheckSchema, "What a filter part's design must meet.")
    rubric = fields.list_of(CriterionSchema, "What a marker looks for in a text part.")


class ShownPartSchema(_AskedPart):
    reference = fields.text_or_null("Null until the solution is shown.")
    hint = fields.text_or_null("Null until it is asked for, or the solution is shown.")


class _Asked(fields.Reply):
    prompt = fields.text()
    figures = fields.list_of(FigureSchema)


class VariantSchema(_Asked):
    title = fields.text()
    template = fields.text()
    seed = fields.whole()
    values = fields.mapping(None, "The drawn values, by name.")
    solution = fields.text()
    parts = fields.list_of(PartSchema)


class ShownVariantSchema(_Asked):
    title = fields.text_or_null("Outside practice, null until the solution is shown, since it can hint.")
    solution = fields.text_or_null("Null until it is shown.")
    parts = fields.list_of(ShownPartSchema)


class _Verdict(fields.Reply):
    verdict = fields.choice(
        get_args(answers.Verdict),
        "`invalid` means that the text could not be read, and `unmarked` that it waits for a person.",
    )
    score = fields.number()
    read_as = fields.text("How the text was understood.")
    message = fields.text()
    fault = fields.flag("Whether the grader failed, and not the student.")


class CheckResultSchema(_Verdict):
    slip = fields.text("The name of a common slip that was recognised.", null=True)


class ShownGradeSchema(_Verdict):
    follow_through = fields.flag("Whether it is right only given the student's earlier answer.")
    consistent = fields.flag("Whether it follows from a wrong earlier answer, but is not credited for that.")


class PartGradeSchema(ShownGradeSchema):
    mistake = fields.text("The name of a foreseen mistake or common slip that was recognised.", null=True)
    feedback = fields.text("The author's explanation of that mistake.")


class GradeSchema(fields.Reply):
    score = fields.number("The weighted mean of the parts, leaving out those that are unmarked.")
    unmarked = fields.number("The unmarked parts' share of the weight.")
    parts = fields.mapping(PartGradeSchema, "By part name.")
