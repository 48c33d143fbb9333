"""A numba type that holds LANES floats, so that a formula runs as vector instructions.

Inside a kernel, `+ - * /` act on every lane at once and `< <=` give a mask, as in numpy, but
the values stay in registers. A plain number stands for that number in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from chaoslib.kernels import inline

# Four registers' worth, so that the processor always has an independent sum to get on with.
_FEATURES = vars(config)["CPU_FEATURES"]
if _FEATURES is None:
    _FEATURES = binding.get_host_cpu_features().flatten()
LANES = 32 if "+avx512f" in _FEATURES else 16

Lanes = Any  # numba's own types mean nothing to a type checker
Mask = Any


class _Vector(types.Type):
    """numba's view of LANES floats, or LANES truth values."""


_FLOATS, _MASK = _Vector("lanes"), _Vector("lane_mask")


def _vector(element: ir.Type) -> ir.VectorType:
    return ir.VectorType(element, LANES)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        element = ir.DoubleType() if kind == _FLOATS else ir.IntType(1)
        super().__init__(manager, kind, _vector(element))


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Copy a plain number into every lane."""
    if isinstance(kind, _Vector):
        return value
    number = context.cast(builder, value, kind, types.float64)
    blank, indices = _vector(number.type)(ir.Undefined), _vector(ir.IntType(32))(None)
    first = builder.insert_element(blank, number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, indices)


def _operation(result: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, *pair) for pair in pairs))

    return lambda *kinds: (result(*kinds), lower)


def _overload(symbol: Any, operand: _Vector, result: _Vector, emit: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _: lambda a, b: result if operand in (a, b) else None)
    lower = _operation(result, emit)(operand, operand)[1]
    for kinds in (_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector):
        lower_builtin(symbol, *kinds)(lower)


_overload(operator.add, _FLOATS, _FLOATS, ir.IRBuilder.fadd)
_overload(operator.sub, _FLOATS, _FLOATS, ir.IRBuilder.fsub)
_overload(operator.mul, _FLOATS, _FLOATS, ir.IRBuilder.fmul)
_overload(operator.truediv, _FLOATS, _FLOATS, ir.IRBuilder.fdiv)
_overload(operator.lt, _FLOATS, _MASK, lambda build, a, b: build.fcmp_ordered("<", a, b))
_overload(operator.le, _FLOATS, _MASK, lambda build, a, b: build.fcmp_ordered("<=", a, b))
_overload(operator.and_, _MASK, _MASK, ir.IRBuilder.and_)
_overload(operator.or_, _MASK, _MASK, ir.IRBuilder.or_)


def _intrinsic(function: Callable[..., Any]) -> Any:
    return intrinsic(function)


@_intrinsic
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _operation(_FLOATS, lambda build, value: value)(number)


@_intrinsic
def negate(_: Any, a: Lanes) -> Any:
    """-a, or for a mask, its opposite."""
    return _operation(a, ir.IRBuilder.not_ if a == _MASK else ir.IRBuilder.fneg)(a)


@_intrinsic
def fma(_: Any, a: Lanes, b: Lanes, c: Lanes) -> Any:
    """a * b + c, in one instruction where the processor has it."""

    def emit(build: Any, *values: Any) -> Any:
        kind = ir.FunctionType(values[0].type, [value.type for value in values])
        name = f"llvm.fmuladd.v{LANES}f64"
        return build.call(cgutils.get_or_insert_function(build.module, kind, name), values)

    return _operation(_FLOATS, emit)(a, b, c)


@_intrinsic
def where(_: Any, mask: Mask, a: Lanes, b: Lanes) -> Any:
    """a in the lanes where the mask is true, b in the others."""
    return _operation(_FLOATS, ir.IRBuilder.select)(mask, a, b)


@_intrinsic
def bits(_: Any, mask: Mask) -> Any:
    """The mask as an integer, lane 0 lowest: zero if no lane is true."""

    def emit(build: Any, value: Any) -> Any:
        return build.zext(build.bitcast(value, ir.IntType(LANES)), ir.IntType(64))

    return _operation(types.int64, emit)(mask)


@_intrinsic
def highest_bit(_: Any, number: Any) -> Any:
    """The place of an integer's highest set bit."""

    def lower(context: Any, build: Any, signature: Any, values: Any) -> Any:
        return build.sub(ir.IntType(64)(63), build.ctlz(values[0], ir.IntType(1)(0)))

    return types.int64(types.int64), lower


@_intrinsic
def lane_numbers(_: Any) -> Any:
    """0, 1, 2, ... across the lanes."""
    numbers = _vector(ir.DoubleType())([float(lane) for lane in range(LANES)])
    return _FLOATS(), lambda *_: numbers


def _address(context: Any, build: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, build, values[0])
    index = cgutils.unpack_tuple(build, values[1])
    first = cgutils.get_item_pointer(context, build, kind, array, index)
    return build.bitcast(first, _vector(context.get_data_type(kind.dtype)).as_pointer())


@_intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """LANES float64s along a row, from array[index] on. The index is a tuple, and unchecked."""

    def lower(context: Any, build: Any, signature: Any, values: Any) -> Any:
        return build.load(_address(context, build, signature, values), align=8)

    return _FLOATS(array, types.UniTuple(types.intp, array.ndim)), lower


@_intrinsic
def store(_: Any, array: Any, index: Any, a: Lanes) -> Any:
    """The reverse of `load`. It converts to the array's type."""

    def lower(context: Any, build: Any, signature: Any, values: Any) -> None:
        value, kind = values[2], _vector(context.get_data_type(array.dtype))
        if array.dtype != types.float64:
            value = (build.fptrunc if array.dtype == types.float32 else build.fptosi)(value, kind)
        build.store(value, _address(context, build, signature, values), align=4)

    return types.none(array, types.UniTuple(types.intp, array.ndim), a), lower


@_intrinsic
def _binade(_: Any, a: Lanes) -> Any:
    """The largest power of two that is at most a, and its exponent."""

    def lower(context: Any, build: Any, signature: Any, values: Any) -> Any:
        floats, words = values[0].type, _vector(ir.IntType(64))
        biased = build.lshr(build.bitcast(values[0], words), words([52] * LANES))
        power = build.bitcast(build.shl(biased, words([52] * LANES)), floats)
        narrow = build.trunc(biased, _vector(ir.IntType(32)))
        exponent = build.fsub(build.sitofp(narrow, floats), floats([1023.0] * LANES))
        return context.make_tuple(build, signature.return_type, (power, exponent))

    return types.UniTuple(_FLOATS, 2)(a), lower


@inline
def log2(a: Lanes) -> Lanes:
    """The logarithm of positive numbers, within 1e-7, by the series for atanh."""
    power, exponent = _binade(a)
    middle = power * 2**0.5
    t = (a - middle) / (a + middle)
    square = t * t
    series = fma(fma(fma(square, 1 / 7, 1 / 5), square, 1 / 3), square, 1)
    return fma(series * t, 2.8853900817779268, exponent + 0.5)  # 2 / ln 2
