"""Short rows of numbers as single values of compiled code, with elementwise arithmetic.

A loop over so few numbers spends most of its time in starting and ending. A row is a vector of
LLVM's, which stays in the registers of whatever processor there is.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 32
COUNTERS = 16
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
# Compiled callers do not pass the first argument, which the decorator's own type would demand.
_intrinsic: Callable[[Any], Any] = intrinsic
_ARITHMETIC = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}


class _Row(types.Type):
    pass


_ROW = _Row("row")
register_model(_Row)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(
    context: Any, builder: Any, kind: Any, array: Any, start: Any, row: Any = _VECTOR
) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), row.as_pointer())


@_intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """Return `array[start : start + WIDTH]` of a flat array of doubles, without any check."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _ROW(array, types.intp), code


@_intrinsic
def store(typing: Any, array: Any, start: Any, row: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.none(array, types.intp, row), code


def _repeated(builder: Any, value: Any, row: Any = _VECTOR) -> Any:
    if value.type == row:
        return value
    single = builder.insert_element(row(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), row.count)(None))


@_intrinsic
def add_beyond(typing: Any, array: Any, place: Any, amount: Any) -> Any:
    """Add to the 64-bit integers that follow `array[place]` within its row of `COUNTERS`."""
    row = ir.VectorType(ir.IntType(64), COUNTERS)

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counter = builder.and_(values[1], row.element(COUNTERS - 1))
        address = _address(context, builder, array, values[0], builder.sub(values[1], counter), row)
        beyond = builder.icmp_signed(
            ">", row(list(range(COUNTERS))), _repeated(builder, counter, row)
        )
        gain = builder.select(beyond, _repeated(builder, values[2], row), row(None))
        builder.store(builder.add(builder.load(address, align=8), gain), address, align=8)

    return types.none(array, types.int64, types.int64), code


def _define(functions: list[Any], build: Callable[[Any, Any, Any], Any]) -> None:
    """Let these functions take two rows, or a row and a number."""

    @_intrinsic
    def apply(typing: Any, first: Any, second: Any) -> Any:
        def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return build(builder, *(_repeated(builder, value) for value in values))

        return _ROW(
            *(operand if operand == _ROW else types.float64 for operand in (first, second))
        ), code

    def choose(first: Any, second: Any) -> Any:
        def operate(first: Any, second: Any) -> Any:
            return apply(first, second)

        return operate if _ROW in (first, second) else None

    for function in functions:
        overload(function)(choose)


def _instruction(name: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract", "arcp"])


for _name, _code in _ARITHMETIC.items():
    _define([getattr(operator, _name), getattr(operator, f"i{_name}")], _instruction(_code))
_define([min], lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_define([max], lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
