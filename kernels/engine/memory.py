"""What drivers do with bare addresses."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _call_stage(typing_context: Any, addresses: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        address, *blocks = (builder.extract_value(arguments[0], i) for i in range(5))
        pointer = ir.DoubleType().as_pointer()
        function = builder.inttoptr(address, ir.FunctionType(ir.VoidType(), [pointer] * 4).as_pointer())
        builder.call(function, [builder.inttoptr(block, pointer) for block in blocks])
        return context.get_dummy_value()

    return types.none(types.UniTuple(types.int64, 5)), generate


call_stage: Callable[[tuple[Any, ...]], None] = intrinsic(_call_stage)


def _copy_memory(typing_context: Any, target: Any, source: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        target, source = (builder.inttoptr(address, cgutils.voidptr_t) for address in arguments[:2])
        cgutils.raw_memcpy(builder, target, source, arguments[2], 1)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), generate


# A loop would stay scalar, since a driver's arrays may overlap.
copy_memory: Callable[[int, int, int], None] = intrinsic(_copy_memory)


def _prefetch(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        to_write_data = map(cgutils.int32_t, (1, 3, 1))
        builder.call(function, [builder.inttoptr(arguments[0], cgutils.voidptr_t), *to_write_data])
        return context.get_dummy_value()

    return types.none(types.int64), generate


# Only a hint: any address will do.
prefetch: Callable[[int], None] = intrinsic(_prefetch)
