"""Sixteen single-precision lanes as one value inside compiled code.

numba vectorises a short loop well only if it knows the length, which would mean compiling again for each
window size. Explicit lanes need one compilation, and LLVM maps them to whatever the processor has.
Arithmetic operators work on them, and a plain number stands for the same value in every lane.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fase._arrays import Array
from fase._kernels.compiling import CHECK_BOUNDS

LANES = 16
Lanes = Any

_FLOATS, _INTS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
_FUSE = ("contract",)
# Least-squares fits of 2^x and log2(1 + x) from 0 to 1, highest power first.
_EXP2 = (0.00188554074, 0.00897259802, 0.055836824, 0.240152379, 0.693152541, 1.0)
_LOG2 = (0.0452544753, -0.193486127, 0.415222762, -0.708858568, 1.4418793, 0.0)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def padded(count: int) -> int:
    """`count`, rounded up to whole sets of lanes."""
    return count + -count % LANES


def aligned(*shape: int) -> Array:
    """Zeros that start on a cache line, so that no set of lanes straddles two.

    A set of lanes of zeros lies on either side too, for `load_overhanging`.
    """
    size = math.prod(shape)
    spare = np.zeros(size + 48, np.float32)
    start = 16 + -spare.ctypes.data % 64 // 4
    return spare[start : start + size].reshape(shape)


def _shuffle(builder: Any, value: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(value, value, _INTS(list(order)))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code that spreads plain numbers over the lanes, and then calls emit(builder, *lanes)."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = []
        for value, kind in zip(arguments, signature.args, strict=True):
            if kind != _lanes:
                number = context.cast(builder, value, kind, types.float32)
                first = builder.insert_element(_FLOATS(None), number, ir.IntType(32)(0))
                value = _shuffle(builder, first, [0] * LANES)
            values.append(value)
        return emit(builder, *values)

    return lower


def _unary(emit: Callable[[Any, Any], Any], result: Any = _lanes) -> Any:
    return intrinsic(lambda _, a: (result(a), _lowering(emit)))


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    return intrinsic(lambda _, a, b: (_lanes(a, b), _lowering(emit)))


def _define_operator(name: str, instruction: str) -> None:
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSE))
    for function in getattr(operator, name), getattr(operator, f"i{name}"):
        type_callable(function)(lambda _: lambda a, b: _lanes if _lanes in (a, b) else None)
        for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
            lower_builtin(function, *pair)(lower)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(_name, _instruction)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, overhang: int = 0) -> Any:
    """The address of a set of lanes, of which `overhang` may lie beyond either end of the array."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if CHECK_BOUNDS:
        last = builder.add(array.nitems, offset.type(overhang - LANES))
        before, beyond = (
            builder.icmp_signed("<", offset, offset.type(-overhang)),
            builder.icmp_signed(">", offset, last),
        )
        with cgutils.if_unlikely(builder, builder.or_(before, beyond)):
            message = f"lanes are out of bounds in {context.fndesc.qualname}"
            context.call_conv.return_user_exc(builder, IndexError, (message,))
    return builder.bitcast(builder.gep(array.data, [offset]), _FLOATS.as_pointer())


def _is_floats(array: Any) -> bool:
    return bool(array.dtype == types.float32 and array.layout == "C")


def _loader(overhang: int) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, overhang), align=4)

    return intrinsic(lambda _, array, offset: (_lanes(array, offset), lower) if _is_floats(array) else None)


def _store(_: Any, array: Any, offset: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return (types.void(array, offset, _lanes), lower) if _is_floats(array) else None


def _if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _maximum(builder: Any, a: Any, b: Any) -> Any:
    return _if_less(builder, b, a, a, b)


def _across(combine: Callable[[Any, Any, Any], Any]) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        for distance in 8, 4, 2, 1:
            value = combine(builder, value, _shuffle(builder, value, [i ^ distance for i in range(LANES)]))
        return builder.extract_element(value, ir.IntType(32)(0))

    return _unary(emit, types.float32)


def _lowest_place(builder: Any, starts: Any) -> Any:
    places = builder.add(builder.fptosi(starts, _INTS), _INTS(list(range(LANES))))
    for distance in 8, 4, 2, 1:
        others = _shuffle(builder, places, [i ^ distance for i in range(LANES)])
        places = builder.select(builder.icmp_signed("<", places, others), places, others)
    return builder.extract_element(places, ir.IntType(32)(0))


def _call(builder: Any, name: str, value: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v16f32"), [value])


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    value = _FLOATS(coefficients[0])
    for coefficient in coefficients[1:]:
        value = builder.fadd(builder.fmul(value, x, flags=_FUSE), _FLOATS(coefficient), flags=_FUSE)
    return value


def _exp2(builder: Any, x: Any) -> Any:
    """The whole part goes into the exponent's bits, and a polynomial gives the rest to 2e-7."""
    whole = _call(builder, "floor", x)
    rest = _polynomial(builder, builder.fsub(x, whole), _EXP2)
    exponent = builder.shl(builder.fptosi(whole, _INTS), _INTS(23))
    return builder.bitcast(builder.add(builder.bitcast(rest, _INTS), exponent), _FLOATS)


def _log2(builder: Any, x: Any) -> Any:
    """The exponent's bits give the whole part, and a polynomial the rest to 2e-5."""
    bits = builder.bitcast(x, _INTS)
    whole = builder.sub(builder.lshr(bits, _INTS(23)), _INTS(127))
    mantissa = builder.bitcast(builder.sub(bits, builder.shl(whole, _INTS(23))), _FLOATS)
    rest = _polynomial(builder, builder.fsub(mantissa, _FLOATS(1.0)), _LOG2)
    return builder.fadd(builder.sitofp(whole, _FLOATS), rest)


#: load(array, offset) and store(array, offset, lanes) count through the flattened array.
#: They check no bounds, except under CHECK_BOUNDS.
load, store = _loader(0), intrinsic(_store)
#: A load that may reach beyond either end, so only for a part of an array from `aligned`.
load_overhanging = _loader(LANES - 1)
#: if_less(a, b, then, otherwise), lane by lane.
if_less = intrinsic(lambda _, a, b, then, otherwise: (_lanes(a, b, then, otherwise), _lowering(_if_less)))
spread = _unary(lambda _, value: value)
#: count_from(n) is n, n + 1, … n + 15.
count_from = _unary(lambda builder, value: builder.fadd(value, _FLOATS([float(i) for i in range(LANES)])))
reverse = _unary(lambda builder, value: _shuffle(builder, value, range(LANES)[::-1]))
swap_pairs = _unary(lambda builder, value: _shuffle(builder, value, [i ^ 1 for i in range(LANES)]))
sqrt = _unary(lambda builder, value: _call(builder, "sqrt", value))
absolute = _unary(lambda builder, value: _call(builder, "fabs", value))
#: exp2 needs −126 < x < 127, and log2 needs x > 0.
exp2, log2 = _unary(_exp2), _unary(_log2)
maximum = _binary(_maximum)
#: These two give one number from all the lanes.
largest, total = _across(_maximum), _across(lambda builder, a, b: builder.fadd(a, b))
#: The least of each lane's value plus the lane's number. It adds integers, which stay exact beyond 2²⁴.
lowest_place = _unary(_lowest_place, types.int32)
