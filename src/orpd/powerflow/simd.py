"""A number per candidate, held in vector registers: the kernel's one extension of numba.

A `Lanes` value is LANES real numbers, complex numbers or 2x2 blocks, in single or double
precision. Operators act on each lane alone, so the kernel reads like scalar code and no
candidate can affect another. A scalar operand is shared by all lanes. In memory the lanes are
the last axis of a C-ordered array of shape (n, LANES), (n, 2, LANES) or (n, 2, 2, LANES).

The functions here run at compile time: they emit LLVM's portable vector instructions.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

LANES = 8
REAL, COMPLEX, BLOCK = 1, 2, 4  # parts of a value; a block's are stored row by row

Lanes = Any  # for annotations: such values exist in compiled code only
Parts = list["_Vector"]

# The kernel allocates nothing, so it needs no reference counts, and it never raises.
compiled: Callable[[Callable[..., Any]], Any] = njit(
    nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True
)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, parts: int) -> None:
        self.dtype, self.parts = dtype, parts
        super().__init__(f"Lanes({dtype}, {parts})")


def _vector_type(dtype: Any) -> Any:
    return ir.VectorType(ir.FloatType() if dtype == types.float32 else ir.DoubleType(), LANES)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, ir.ArrayType(_vector_type(lanes.dtype), lanes.parts))


class _Vector:
    """An LLVM vector with Python's operators.

    The compiler may neither reorder nor fuse them, so the bits do not depend on its choices.
    """

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def _emit(self, instruction: str, *others: "_Vector") -> "_Vector":
        operands = (vector.value for vector in (self, *others))
        return _Vector(self.builder, getattr(self.builder, instruction)(*operands))

    def __add__(self, other: "_Vector") -> "_Vector":
        return self._emit("fadd", other)

    def __sub__(self, other: "_Vector") -> "_Vector":
        return self._emit("fsub", other)

    def __mul__(self, other: "_Vector") -> "_Vector":
        return self._emit("fmul", other)

    def __truediv__(self, other: "_Vector") -> "_Vector":
        return self._emit("fdiv", other)

    def __neg__(self) -> "_Vector":
        return self._emit("fneg")

    def exceeds(self, other: "_Vector") -> Any:
        return self.builder.fcmp_ordered(">", self.value, other.value)

    def where(self, mask: Any, other: "_Vector") -> "_Vector":
        return _Vector(self.builder, self.builder.select(mask, self.value, other.value))

    def plus(self, a: "_Vector", b: "_Vector") -> "_Vector":
        """self + a × b, rounded once on every processor that has a fused multiply-add."""
        return a.call("fmuladd", b, self)

    def call(self, function: str, *others: "_Vector") -> "_Vector":
        vector, operands = self.value.type, [each.value for each in (self, *others)]
        name = f"llvm.{function}.v{LANES}{vector.element.intrinsic_name}"
        signature = ir.FunctionType(vector, [vector] * len(operands))
        declared = cgutils.get_or_insert_function(self.builder.module, signature, name)
        return _Vector(self.builder, self.builder.call(declared, operands))


def _count(kind: Any) -> int:
    if isinstance(kind, _LanesType):
        return kind.parts
    return COMPLEX if isinstance(kind, types.Complex) else REAL


def _unpack(context: Any, builder: Any, value: Any, kind: Any, dtype: Any) -> Parts:
    """The parts of a value in the given precision; a scalar is copied to every lane."""
    vector = _vector_type(dtype)
    if isinstance(kind, _LanesType):
        parts = cgutils.unpack_tuple(builder, value, kind.parts)
        convert = builder.fptrunc if dtype == types.float32 else builder.fpext
        return [_Vector(builder, convert(part, vector)) for part in parts]
    scalars = [value]
    if isinstance(kind, types.Complex):
        scalars, kind = cgutils.unpack_tuple(builder, value, COMPLEX), kind.underlying_float
    blank, first = vector(ir.Undefined), ir.VectorType(cgutils.int32_t, LANES)(None)
    casts = (context.cast(builder, scalar, kind, dtype) for scalar in scalars)
    seeds = (builder.insert_element(blank, cast, cgutils.int32_t(0)) for cast in casts)
    return [_Vector(builder, builder.shuffle_vector(seed, blank, first)) for seed in seeds]


def _pack(builder: Any, parts: Parts) -> Any:
    return cgutils.pack_array(builder, [part.value for part in parts])


def _define(function: Any, formula: Callable[..., Parts], parts: Callable[..., int]) -> Any:
    """Make `function` compile to `formula` of its operands' parts; `parts` counts the result's.

    The result has the precision of the first operand that is not a scalar.
    """
    arity = formula.__code__.co_argcount

    def result(*kinds: Any) -> _LanesType | None:
        lanes = [kind for kind in kinds if isinstance(kind, _LanesType)]
        return _LanesType(lanes[0].dtype, parts(*map(_count, kinds))) if lanes else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        dtype = signature.return_type.dtype
        operands = zip(values, signature.args, strict=True)
        return _pack(builder, formula(*(_unpack(context, builder, *o, dtype) for o in operands)))

    typers = {
        1: lambda a: result(a),
        2: lambda a, b: result(a, b),
        3: lambda a, b, c: result(a, b, c),
        4: lambda a, b, c, d: result(a, b, c, d),
    }
    type_callable(function)(lambda _: typers[arity])
    for first in range(arity):  # the position of the first operand that is not a scalar
        pattern = [types.Number] * first + [_LanesType] + [types.Any] * (arity - first - 1)
        lower_builtin(function, *pattern)(lower)
    return function


def _function(parts: Callable[..., int]) -> Callable[[Callable[..., Parts]], Any]:
    return lambda formula: _define(formula, formula, parts)


def _add(a: Parts, b: Parts) -> Parts:
    return [p + q for p, q in zip(a, b, strict=True)]


def _subtract(a: Parts, b: Parts) -> Parts:
    return [p - q for p, q in zip(a, b, strict=True)]


def _multiply(a: Parts, b: Parts) -> Parts:
    if len(a) == len(b) == COMPLEX:
        return [(a[0] * b[0]).plus(-a[1], b[1]), (a[0] * b[1]).plus(a[1], b[0])]
    return [p * q for p in a for q in b]  # one of the two is real


def _matmul(a: Parts, b: Parts) -> Parts:
    """A block times a block, or times a complex number taken as the column (real, imaginary)."""
    width = len(b) // 2
    return [(a[i] * b[k]).plus(a[i + 1], b[width + k]) for i in (0, 2) for k in range(width)]


_define(operator.add, _add, max)
_define(operator.iadd, _add, max)
_define(operator.sub, _subtract, max)
_define(operator.mul, _multiply, max)
_define(operator.matmul, _matmul, min)
_define(operator.truediv, lambda a, b: [p / b[0] for p in a], max)  # by a real number
_define(operator.neg, lambda a: [-p for p in a], int)

real = _function(lambda _: REAL)(lambda z: z[:1])
imag = _function(lambda _: REAL)(lambda z: z[1:])
conj = _function(int)(lambda z: [z[0], -z[1]])
abs2 = _function(lambda _: REAL)(lambda z: [(z[0] * z[0]).plus(z[1], z[1])])
sqrt = _function(int)(lambda a: [a[0].call("sqrt")])
maximum = _function(max)(lambda a, b: [a[0].where(a[0].exceeds(b[0]), b[0])])
rectangular = _function(lambda *_: COMPLEX)(lambda x, y: x + y)
block = _function(lambda *_: BLOCK)(lambda left, right: [left[0], right[0], left[1], right[1]])
corner = _function(lambda _: REAL)(lambda m: m[:1])
adjugate = _function(int)(lambda m: [m[3], -m[1], -m[2], m[0]])
determinant = _function(lambda _: REAL)(lambda m: [(m[0] * m[3]).plus(-m[1], m[2])])


@_function(max)
def add_product(c: Parts, a: Parts, b: Parts) -> Parts:
    """c + a * b, of complex numbers."""
    return [c[0].plus(a[0], b[0]).plus(-a[1], b[1]), c[1].plus(a[0], b[1]).plus(a[1], b[0])]


@_function(lambda c, a, b: c)
def subtract_matmul(c: Parts, a: Parts, b: Parts) -> Parts:
    """c - a @ b."""
    width = len(b) // 2
    return [
        c[i * width + k].plus(-a[2 * i], b[k]).plus(-a[2 * i + 1], b[width + k])
        for i in (0, 1)
        for k in range(width)
    ]


@_function(lambda a, b, then, otherwise: then)
def if_greater(a: Parts, b: Parts, then: Parts, otherwise: Parts) -> Parts:
    """`then if a > b else otherwise`, lane by lane."""
    mask = a[0].exceeds(b[0])
    return [p.where(mask, q) for p, q in zip(then, otherwise, strict=True)]


def _any_greater(_: Any, a: Any, b: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        [left] = _unpack(context, builder, values[0], a, a.dtype)
        [right] = _unpack(context, builder, values[1], b, a.dtype)
        bits = builder.bitcast(left.exceeds(right), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(a, b), lower


def _element(array: Any) -> _LanesType:
    return _LanesType(array.dtype, 2 ** (array.ndim - 2))


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Where each part of `array[index]` lies, for a call whose arguments begin with those two."""
    array, element = signature.args[0], _element(signature.args[0])
    data = context.make_array(array)(context, builder, values[0]).data
    items = builder.bitcast(data, context.get_value_type(element).as_pointer())
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return [cgutils.gep_inbounds(builder, items, index, part) for part in range(element.parts)]


def _load(_: Any, array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        return cgutils.pack_array(builder, [builder.load(at, align=4) for at in addresses])

    return _element(array)(array, index), lower


def _broadcast(_: Any, array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        items = builder.bitcast(data, ir.ArrayType(data.type.pointee, BLOCK).as_pointer())
        at = context.cast(builder, values[1], index, types.intp)
        scalars = [builder.load(cgutils.gep_inbounds(builder, items, at, k)) for k in range(BLOCK)]
        kind = array.dtype
        return _pack(builder, [_unpack(context, builder, s, kind, kind)[0] for s in scalars])

    return _LanesType(array.dtype, BLOCK)(array, index), lower


def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        parts = _unpack(context, builder, values[2], value, array.dtype)
        addresses = _addresses(context, builder, signature, values)
        for part, at in zip(parts, addresses, strict=True):
            builder.store(part.value, at, align=4)

    return types.void(array, index, value), lower


def _like(_: Any, array: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _pack(builder, _unpack(context, builder, values[1], value, array.dtype))

    return _LanesType(array.dtype, _count(value))(array, value), lower


def _zero(_: Any, array: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.get_constant_null(signature.return_type)

    return _element(array)(array), lower


any_greater = intrinsic(_any_greater)  # (a, b): whether a > b in some lane
load = intrinsic(_load)  # (array, index); the index is not checked
broadcast = intrinsic(_broadcast)  # (array of shape (n, 2, 2), index): that block in every lane
store = intrinsic(_store)  # (array, index, value), rounded to the array's precision
like = intrinsic(_like)  # (array, value): the value as lanes in the array's precision
zero = intrinsic(_zero)  # (array): a zero of the array's kind
