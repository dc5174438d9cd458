"""Reading a formula into a syntax tree that holds only what the interpreter allows."""

import ast
import re
import threading
from dataclasses import dataclass

from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.formula.budget import MAX_FORMULA_LENGTH, MAX_INTEGER

_MAX_DEPTH = 80
STRING = r""""[^"]*"|'[^']*'"""
_PARSING = threading.Lock()
_REWRITTEN = re.compile(rf"{STRING}|\^|\s|#|[−–×·]|(?<![\w.])\.?\d[\d.]*(?![eE][-+]?\d|j\b)[A-Za-z(]")
_SPELLINGS = {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*"}
_ALLOWED = (
    *(ast.Constant, ast.Name, ast.Load, ast.Store, ast.List, ast.Tuple, ast.Subscript, ast.Slice),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow),
    *(ast.UnaryOp, ast.UAdd, ast.USub, ast.Not, ast.BoolOp, ast.And, ast.Or, ast.IfExp),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
    *(ast.Call, ast.keyword, ast.ListComp, ast.GeneratorExp, ast.comprehension),
)
_REFUSALS: dict[type[ast.AST], str] = {
    ast.Attribute: "Formulas have no attributes: write Re(x), not x.real.",
    ast.Set: "Write a list in square brackets: [1, 2].",
    ast.Dict: "Formulas have no dictionaries: index a list instead.",
    ast.Lambda: "Formulas cannot define functions: use a comprehension, or a name under [let].",
    ast.JoinedStr: 'Build a string with +, as in "W_8^" + text(r).',
    ast.Starred: "Join lists with concat(a, b).",
}


@dataclass(frozen=True)
class Formula:
    """A parsed formula, with the names that it reads and those that it calls."""

    source: str
    tree: ast.expr
    names: frozenset[str]
    calls: frozenset[str]
    line: int | None = None


def parse_formula(source: str, line: int | None = None) -> Formula:
    try:
        tree = _parse(source)
        survey = _Survey()
        survey.visit(tree, frozenset(), 0)
    except FormulaError as error:
        raise error.placed(line) from None
    return Formula(source, tree, frozenset(survey.names), frozenset(survey.calls), line)


def _parse(source: str) -> ast.expr:
    if len(source) > MAX_FORMULA_LENGTH:
        raise LimitError(f"A formula may hold at most {MAX_FORMULA_LENGTH:,} characters.")
    if not source.strip():
        raise FormulaError("The formula is empty.")
    try:
        return _python_tree(_REWRITTEN.sub(_as_python, source).strip())
    except SyntaxError as error:
        cause = error.msg.split(". ")[0]
        raise FormulaError(
            f"Cannot read `{abridged(source)}`: {cause}. Check the brackets, and write every product with *."
        ) from None
    except (ValueError, RecursionError, MemoryError):
        raise FormulaError(f"Cannot read `{abridged(source)}`.") from None


def _python_tree(source: str) -> ast.expr:
    """Some releases of Python 3.11 fail a parse that another one interrupts, as in another thread."""
    with _PARSING:
        try:
            return ast.parse(source, mode="eval").body
        except SystemError:
            return ast.parse(source, mode="eval").body


def abridged(source: str) -> str:
    text = " ".join(source.split())
    return text if len(text) <= 60 else text[:59] + "…"


def bound_names(target: ast.expr) -> list[str]:
    """The names that the target of a `for` binds."""
    if isinstance(target, ast.Name):
        return [target.id]
    if isinstance(target, ast.Tuple | ast.List):
        return [name for item in target.elts for name in bound_names(item)]
    raise FormulaError("Only names can follow `for`.")


def _as_python(match: re.Match[str]) -> str:
    token = match.group()
    if token[0] in "'\"":
        return repr(token[1:-1])  # Strings hold LaTeX, so a backslash is never an escape.
    if token == "#":
        raise FormulaError("A comment goes outside the formula's quotes.")
    if token[0] in "0123456789.":
        raise FormulaError(f"Write every product with *, as in {token[:-1]}*{token[-1]}….")
    return _SPELLINGS.get(token, " ")


class _Survey:
    """Refuses what is not allowed, and collects the names that the formula does not bind itself."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.calls: set[str] = set()

    def visit(self, node: ast.AST, bound: frozenset[str], depth: int) -> None:
        _check_node(node, depth)
        children: list[ast.AST] = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Name) and node.id not in bound:
            self.names.add(node.id)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            self.calls |= {node.func.id} - bound
            children = [*node.args, *node.keywords]
        elif isinstance(node, ast.ListComp | ast.GeneratorExp):
            children = [node.elt]
            for clause in node.generators:
                self.visit(clause.iter, bound, depth + 1)
                bound = bound.union(bound_names(clause.target))
                children += clause.ifs
        for child in children:
            self.visit(child, bound, depth + 1)


def _check_node(node: ast.AST, depth: int) -> None:
    if depth > _MAX_DEPTH:
        raise LimitError(f"A formula may nest at most {_MAX_DEPTH} operations. Name a piece under [let].")
    if not isinstance(node, _ALLOWED):
        raise FormulaError(_REFUSALS.get(type(node), f"Formulas do not allow {type(node).__name__}."))
    if isinstance(node, ast.Call) and not isinstance(node.func, ast.Name | ast.Attribute):
        raise FormulaError("Write every product with *, as in (a + b)*(c + d).")
    if isinstance(node, ast.keyword) and node.arg is None:
        raise FormulaError("Give each argument by its name.")
    if isinstance(node, ast.Constant):
        if not isinstance(node.value, int | float | complex | str):
            raise FormulaError(f"{node.value!r} is not a value that formulas know.")
        if isinstance(node.value, int) and node.value > MAX_INTEGER:
            raise LimitError("A whole number may have at most 30 digits.")
