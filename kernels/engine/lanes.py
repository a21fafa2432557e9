"""Named fields over blocks of SIMD lanes.

A block is a float64 array of shape (fields, LANES). A `Fields` class names its rows. In a kernel,
`block[j]` is lane j, and `block[j].A` compiles to one load at a fixed offset, so a loop over j reads
consecutive memory and vectorises.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from types import SimpleNamespace
from typing import Any, ClassVar, get_args, get_origin, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global, signature
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)
from numpy.typing import NDArray

LANES = 64
VECTOR = 8  # lanes that the widest instruction takes

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Fields:
    """A layout. Annotate with `float`, another layout, or `Annotated[list[...], length]`."""

    lanes: ClassVar[int] = LANES


def _size(hint: Any) -> int:
    if hint is float:
        return 1
    if isinstance(hint, type):
        return sum(_size(member) for _, member in _members(hint).values())
    listed, length = get_args(hint)
    return _size(get_args(listed)[0]) * int(length)


@cache
def _members(layout: Any) -> dict[str, tuple[int, Any]]:
    members, offset = {}, 0
    for name, hint in get_type_hints(layout, include_extras=True).items():
        if get_origin(hint) is not ClassVar:
            members[name] = (offset, hint)
            offset += _size(hint)
    return members


def _paths(hint: Any, path: str) -> Iterator[str]:
    if hint is float:
        yield path[1:]
    elif isinstance(hint, type):
        for name, (_, member) in _members(hint).items():
            yield from _paths(member, f"{path}.{name}")
    else:
        listed, length = get_args(hint)
        for i in range(length):
            yield from _paths(get_args(listed)[0], f"{path}.{i}")


@cache
def rows(layout: Any) -> dict[str, int]:
    """The row of every field, by dotted path such as `internal.0.t`."""
    return {path: row for row, path in enumerate(_paths(layout, ""))}


def new_blocks(layout: Any, lanes: int = LANES, *, zeroed: bool = True) -> Floats:
    """Blocks of a layout, or of that many fields, aligned so that no vector straddles a cache line."""
    shape = (-(-lanes // LANES), layout if isinstance(layout, int) else len(rows(layout)), LANES)
    size = shape[0] * shape[1] * LANES
    memory = (np.zeros if zeroed else np.empty)(size + 8)
    skip = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[skip : skip + size].reshape(shape)


def pack(layout: Any, values: Mapping[str, float]) -> Floats:
    """One row of a layout from its fields by name. The others are 0."""
    row, places = np.zeros(len(rows(layout))), rows(layout)
    row[[places[name] for name in values]] = list(values.values())
    return row


def put(blocks: Floats, row: int, values: Floats) -> None:
    """Set one field. Pad with the last value, so that padding triggers no extra branch."""
    full, rest = divmod(len(values), LANES)
    blocks[:full, row] = values[: full * LANES].reshape(full, LANES)
    if rest:
        blocks[full, row, :rest] = values[full * LANES :]
        blocks[full, row, rest:] = values[-1]


class LaneType(types.Type):
    """One lane of a layout; `stride` float64s lie between its fields."""

    def __init__(self, layout: Any, stride: int) -> None:
        self.layout, self.stride = layout, stride
        super().__init__(f"{layout.__name__}{stride}")


class ListType(types.Type):
    """Floats or lanes, `step` float64s apart."""

    def __init__(self, item: Any, step: int) -> None:
        self.item, self.step = item, step
        super().__init__(f"{item}x{step}")


def numba_type(hint: Any) -> Any:
    """The numba type of a kernel argument: a lane for a layout, a block for a list of one."""
    if get_origin(hint) is list:
        return ListType(numba_type(get_args(hint)[0]), 1)
    return LaneType(hint, hint.lanes)


def one_lane_type(hint: Any) -> Any:
    """A block whose lanes are all one row of values. LLVM lifts what depends on it out of the lane loops."""
    return ListType(LaneType(get_args(hint)[0], 1), 0)


def _field_type(hint: Any, stride: int) -> Any:
    if hint is float:
        return types.float64
    if isinstance(hint, type):
        return LaneType(hint, stride)
    item = get_args(get_args(hint)[0])[0]
    return ListType(_field_type(item, stride), _size(item) * stride)


@register_model(LaneType)
@register_model(ListType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, ir.DoubleType().as_pointer())


@infer_getattr
class _LaneAttributes(AttributeTemplate):
    key = LaneType

    def generic_resolve(self, lane: LaneType, name: str) -> Any:
        member = _members(lane.layout).get(name)
        return member and _field_type(member[1], lane.stride)


def _field_address(builder: Any, lane: LaneType, pointer: Any, name: str) -> Any:
    offset = _members(lane.layout)[name][0] * lane.stride
    return builder.gep(pointer, [ir.IntType(64)(offset)], inbounds=True)


@lower_getattr_generic(LaneType)
def _get_field(context: Any, builder: Any, lane: LaneType, pointer: Any, name: str) -> Any:
    address = _field_address(builder, lane, pointer, name)
    return builder.load(address) if _members(lane.layout)[name][1] is float else address


@lower_setattr_generic(LaneType)
def _set_field(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    value = context.cast(builder, args[1], sig.args[1], types.float64)
    builder.store(value, _field_address(builder, sig.args[0], args[0], name))


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return signature(args[0].item, args[0], types.int64) if isinstance(args[0], ListType) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        if isinstance(args[0], ListType):
            return signature(types.none, args[0], types.int64, types.float64)
        return None


def _item_address(builder: Any, sig: Any, args: Any) -> Any:
    offset = builder.mul(args[1], ir.IntType(64)(sig.args[0].step), flags=["nsw"])
    return builder.gep(args[0], [offset], inbounds=True)


@lower_builtin(operator.getitem, ListType, types.Integer)
def _get_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    address = _item_address(builder, sig, args)
    return builder.load(address) if sig.return_type == types.float64 else address


@lower_builtin(operator.setitem, ListType, types.Integer, types.Float)
def _set_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    builder.store(args[2], _item_address(builder, sig, args))
    return context.get_dummy_value()


def viewer(hint: Any) -> Any:
    """A kernel function that views memory at an address as `hint`: a lane or a block."""
    target = numba_type(hint)

    @intrinsic
    def view(typing_context: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            return builder.inttoptr(args[0], ir.DoubleType().as_pointer())

        return target(address), generate

    return view


def _from_lane(typing_context: Any, block: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return _item_address(builder, sig, args)

    return block(block, types.int64), generate


# In a kernel: the block's lanes from this one on.
from_lane: Callable[[Any, int], Any] = intrinsic(_from_lane)


def _block_of(typing_context: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return args[0]

    return ListType(lane, 1)(lane), generate


# In a kernel: `block_of(P[0].span)` is the `span` of every lane of P, as a block of its own.
block_of: Callable[[Any], Any] = intrinsic(_block_of)


def temporary(layout: Any) -> Any:
    """A kernel function that gives one zeroed lane of `layout` on the stack.

    LLVM keeps its fields in registers and drops those that are never read. A lane loop can therefore call
    rules that fill a whole layout, and pay only for the fields that it uses.
    """

    @intrinsic
    def make(typing_context: Any) -> Any:
        def generate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            size = _size(layout)
            memory = cgutils.alloca_once(builder, ir.ArrayType(ir.DoubleType(), size))
            cgutils.memset(builder, memory, ir.IntType(64)(8 * size), 0)
            return builder.bitcast(memory, ir.DoubleType().as_pointer())

        return LaneType(layout, 1)(), generate

    return make


@cache
def _reader(hint: Any) -> Callable[[Iterator[float]], Any]:
    if hint is float:
        return next
    if isinstance(hint, type):
        members = [(name, _reader(member)) for name, (_, member) in _members(hint).items()]
        return lambda values: SimpleNamespace(**{name: reader(values) for name, reader in members})
    listed, length = get_args(hint)
    item = _reader(get_args(listed)[0])
    return lambda values: [item(values) for _ in range(length)]


def read(hint: Any, values: Iterator[float]) -> Any:
    """One lane as Python objects with the layout's names, from its values in order."""
    return _reader(hint)(values)
