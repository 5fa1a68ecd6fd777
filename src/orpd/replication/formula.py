"""Formulas in a paper's file. They look like Python, but are walked as a tree and never run.

They have numbers, text, lists, mappings, arithmetic, comparisons, f-strings and comprehensions.
They can call only the functions that they are given, and see only the public parts of a `View`.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from orpd.errors import InputError, suggestion

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.BitAnd: operator.and_,
    ast.USub: operator.neg,
    ast.Invert: operator.invert,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_FAILURES = ArithmeticError, LookupError, RecursionError, SyntaxError, TypeError, ValueError


class View:
    """An object whose public attributes a formula may use."""


@dataclass(frozen=True)
class Named:
    """A formula that stands for a name, and is worked out where the name is used."""

    text: str


class Formula:
    """A formula with its names.

    A bootstrap asks for its value a thousand times. `draws` counts the resamples of trials so far,
    and a part during which that count stands still is worked out only once.
    """

    def __init__(
        self, text: str, names: Mapping[str, Any], draws: Callable[[], int] = lambda: 0
    ) -> None:
        self._text, self._names, self._draws = text, names, draws
        self._fixed: dict[ast.expr | None, Any] = {None: None}

    def value(self) -> Any:
        try:
            return self._of(_parse(self._text))
        except InputError:
            raise
        except _FAILURES as error:
            cause = f"the formula {self._text!r} fails: {type(error).__name__}: {error}"
            raise InputError(cause) from None

    def _of(self, node: ast.expr | None) -> Any:
        if node in self._fixed:
            return self._fixed[node]
        before, value = self._draws(), self._worked_out(node)
        if self._draws() == before:
            self._fixed[node] = value
        return value

    def _worked_out(self, tree: Any) -> Any:
        of, names = self._of, self._names
        match tree:
            case ast.Call(function, arguments, keywords):
                given = {str(each.arg): of(each.value) for each in keywords}
                return of(function)(*map(of, arguments), **given)
            case ast.Attribute(owner, name):
                view = of(owner)
                if not isinstance(view, View) or name[0] == "_" or not hasattr(type(view), name):
                    raise InputError(f"'{ast.unparse(owner)}' has no '{name}'")
                return getattr(view, name)
            case ast.Name(name):
                if name not in names:
                    hint = suggestion(name, names)
                    raise InputError(f"a formula has the unknown name '{name}'{hint}")
                found = names[name]
                return of(_parse(found.text)) if isinstance(found, Named) else found
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if (
                type(op) in _OPERATORS
            ):
                return _OPERATORS[type(op)](of(left), of(right))
            case ast.UnaryOp(unary, operand) if type(unary) in _OPERATORS:
                return _OPERATORS[type(unary)](of(operand))
            case ast.Constant(value):
                return value
            case ast.Subscript(whole, part):
                return of(whole)[of(part)]
            case ast.Slice(start, stop, None):
                return slice(of(start), of(stop))
            case ast.List(items):
                return list(map(of, items))
            case ast.Dict(keys, values):
                return dict(zip(map(of, keys), map(of, values), strict=True))
            case ast.ListComp(item, [ast.comprehension(ast.Name(name), among, [])]):
                scopes = ({**names, name: each} for each in of(among))
                return [Formula(self._text, scope, self._draws)._of(item) for scope in scopes]
            case ast.JoinedStr(parts):
                return "".join(map(of, parts))
            case ast.FormattedValue(inner, _, spec):
                return format(of(inner), of(spec) or "")
        raise InputError(f"a formula cannot have '{ast.unparse(tree)}'")


@cache
def _parse(text: str) -> ast.expr:
    return ast.parse(f"({text}\n)", mode="eval").body
