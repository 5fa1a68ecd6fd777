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


class View:
    """An object whose public attributes a formula may use."""


@dataclass(frozen=True)
class Named:
    """A formula that stands for a name, and is worked out where the name is used."""

    text: str


def evaluate(text: str, names: Mapping[str, Any]) -> Any:
    try:
        return _value(_parse(text), names)
    except InputError:
        raise
    except (ArithmeticError, LookupError, RecursionError, SyntaxError, TypeError, ValueError) as e:
        raise InputError(f"the formula {text!r} fails: {type(e).__name__}: {e}") from None


@cache
def _parse(text: str) -> ast.expr:
    return ast.parse(f"({text}\n)", mode="eval").body


def _value(tree: ast.expr, names: Mapping[str, Any]) -> Any:
    if type(tree) is ast.Constant:  # the bootstrap evaluates a formula a thousand times
        return tree.value

    def of(node: ast.expr | None) -> Any:
        return None if node is None else _value(node, names)

    match tree:
        case ast.Name(name):
            if name not in names:
                raise InputError(
                    f"a formula has the unknown name '{name}'{suggestion(name, names)}"
                )
            found = names[name]
            return of(_parse(found.text)) if isinstance(found, Named) else found
        case ast.Attribute(owner, name):
            view = of(owner)
            if not isinstance(view, View) or name[0] == "_" or not hasattr(type(view), name):
                raise InputError(f"'{ast.unparse(owner)}' has no '{name}'")
            return getattr(view, name)
        case ast.Call(function, arguments, keywords):
            return of(function)(*map(of, arguments), **{str(k.arg): of(k.value) for k in keywords})
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if (
            type(op) in _OPERATORS
        ):
            return _OPERATORS[type(op)](of(left), of(right))
        case ast.UnaryOp(unary, operand) if type(unary) in _OPERATORS:
            return _OPERATORS[type(unary)](of(operand))
        case ast.Subscript(whole, part):
            return of(whole)[of(part)]
        case ast.Slice(start, stop, None):
            return slice(of(start), of(stop))
        case ast.List(items):
            return list(map(of, items))
        case ast.Dict(keys, values):
            return dict(zip(map(of, keys), map(of, values), strict=True))
        case ast.ListComp(item, [ast.comprehension(ast.Name(name), among, [])]):
            return [_value(item, {**names, name: each}) for each in of(among)]
        case ast.JoinedStr(parts):
            return "".join(map(of, parts))
        case ast.FormattedValue(inner, _, spec):
            return format(of(inner), of(spec) or "")
    raise InputError(f"a formula cannot have '{ast.unparse(tree)}'")
