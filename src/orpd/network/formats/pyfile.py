"""A PYPOWER case file, read from its syntax tree and never run."""

import ast
import math
import operator
import warnings
from collections.abc import Callable
from typing import Any

from orpd.errors import InputError
from orpd.files.text import MEGABYTE

MAX_BYTES = 4 * MEGABYTE  # Python's syntax tree takes about 200 times the size of the text

_CONSTANTS = {"inf": math.inf, "Inf": math.inf, "nan": math.nan, "NaN": math.nan, "pi": math.pi}
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_ADVICE = "case files are not run, so save this case as .mat with PYPOWER's savecase"


def parse_python(text: str, file: object) -> dict[str, Any]:
    """What the file's one function returns, or else its variables."""
    reader = _Reader(file)
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(text)
        return reader.block(module.body)
    except SyntaxError as error:
        raise InputError(f"is not valid Python: {error.msg}", file, error.lineno) from None
    except (RecursionError, MemoryError):
        raise InputError("is nested too deeply, or too large, to be read", file) from None


class _Reader:
    def __init__(self, file: object) -> None:
        self.file = file
        self.variables: dict[str, Any] = {}

    def block(self, statements: list[ast.stmt]) -> dict[str, Any]:
        function = None
        for statement in statements:
            match statement:
                case ast.Import() | ast.ImportFrom() | ast.Expr(ast.Constant()) | ast.Pass():
                    pass
                case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()]), orelse=[]):
                    pass  # importing the case would not run it either
                case ast.FunctionDef(decorator_list=[]) if function is None:
                    function = statement
                case ast.Assign([ast.Name(name)], value):
                    self.variables[name] = self.value(value)
                case ast.Assign([ast.Subscript(ast.Name(name), ast.Constant(str(key)))], value) if (
                    isinstance(self.variables.get(name), dict)
                ):
                    self.variables[name][key] = self.value(value)
                case ast.Return(ast.Tuple(values)) if len(values) >= 4:
                    fields = zip(("baseMVA", "bus", "gen", "branch"), values, strict=False)
                    return {field: self.value(node) for field, node in fields} | {"version": "1"}
                case ast.Return(ast.expr() as returned):
                    return {"case": self.value(returned)}
                case _:
                    raise self.error(f"this statement is not read; {_ADVICE}", statement)
        return self.block(function.body) if function else self.variables

    def value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(str(text)):
                return text
            case ast.Name(name) if name in self.variables:
                return self.variables[name]
            case ast.Dict(keys, values) if all(isinstance(key, ast.Constant) for key in keys):
                names = [str(key.value) for key in keys if isinstance(key, ast.Constant)]
                return dict(zip(names, map(self.value, values), strict=True))
            case ast.List(items) | ast.Tuple(items):
                return self.rows(items)
            case ast.Call(ast.Name("array") | ast.Attribute(attr="array"), [rows], keywords) if all(
                ast.unparse(keyword).endswith(("float", "float64")) for keyword in keywords
            ):
                return self.value(rows)
        return self.number(node)

    def rows(self, items: list[ast.expr]) -> list[Any]:
        """A list, or a list of lists, written out: names of lists could multiply its size."""
        rows: list[Any] = []
        for item in items:
            if isinstance(item, ast.List | ast.Tuple):
                rows.append([self.cell(cell) for cell in item.elts])
                if isinstance(rows[0], list) and len(rows[-1]) != len(rows[0]):
                    cause = f"this row has {len(rows[-1])} cells where the first has {len(rows[0])}"
                    raise self.error(cause, item)
            else:
                rows.append(self.cell(item))
        return rows

    def cell(self, node: ast.expr) -> float | str:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return node.value
        return self.number(node)

    def number(self, node: ast.expr) -> float:
        try:
            match node:
                case ast.Constant(int(number) | float(number)):
                    return float(number)
                case ast.Name(name) if isinstance(self.variables.get(name), float):
                    return float(self.variables[name])
                case ast.Name(name) | ast.Attribute(ast.Name(), name) if name in _CONSTANTS:
                    return _CONSTANTS[name]
                case ast.Call(ast.Name("float"), [ast.Constant(str(text))]):
                    return float(text)
                case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                    return _OPERATORS[type(sign)](self.number(operand))
                case ast.BinOp(left, symbol, right) if type(symbol) in _OPERATORS:
                    return _OPERATORS[type(symbol)](self.number(left), self.number(right))
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise self.error("the result here is not a real number", node) from None
        raise self.error(f"this expression is not read; {_ADVICE}", node)

    def error(self, cause: str, node: ast.expr | ast.stmt) -> InputError:
        return InputError(cause, self.file, node.lineno)
