"""Fixes how each expression rounds, so that every build of a rule gives the same bits.

LLVM's own "contract" and "arcp" fuse and invert by what lies in a loop, which differs between builds.
"""

from typing import Any

from llvmlite import ir
from numba.core import compiler_machinery, lowering, typed_passes

from slank.kernels.engine.lanes import LaneType, ListType, rows


def _is_product(value: Any) -> bool:
    return getattr(value, "opname", None) == "fmul" and value.type == ir.DoubleType()


def _is_constant(value: Any) -> bool:
    return isinstance(value, ir.Constant) or (
        getattr(value, "opname", None) in ("sitofp", "fmul") and all(map(_is_constant, value.operands))
    )


class _Builder(ir.IRBuilder):
    """Fuses a product with the sum that it is written in, and multiplies by a constant's reciprocal."""

    def _fused(self, a: Any, b: Any, c: Any) -> Any:
        kind = ir.FunctionType(a.type, [a.type] * 3)
        return self.call(self.module.declare_intrinsic("llvm.fmuladd", [a.type], kind), [a, b, c])

    def fadd(self, lhs: Any, rhs: Any, name: str = "", flags: Any = ()) -> Any:
        for product, other in ((rhs, lhs), (lhs, rhs)):
            if _is_product(product):
                return self._fused(product.operands[0], product.operands[1], other)
        return super().fadd(lhs, rhs, name, flags)

    def fsub(self, lhs: Any, rhs: Any, name: str = "", flags: Any = ()) -> Any:
        if _is_product(rhs):
            return self._fused(self.fneg(rhs.operands[0]), rhs.operands[1], lhs)
        if _is_product(lhs):
            return self._fused(lhs.operands[0], lhs.operands[1], self.fneg(rhs))
        return super().fsub(lhs, rhs, name, flags)

    def fmul(self, lhs: Any, rhs: Any, name: str = "", flags: Any = ()) -> Any:
        # numba starts x ** 2 from 1, which would hide the square from the sum.
        return rhs if lhs == ir.DoubleType()(1) else super().fmul(lhs, rhs, name, flags)

    def fdiv(self, lhs: Any, rhs: Any, name: str = "", flags: Any = ()) -> Any:
        if _is_constant(rhs):
            return self.fmul(lhs, super().fdiv(rhs.type(1), rhs))
        return super().fdiv(lhs, rhs, name, flags)


class _Lower(lowering.Lower):
    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        self.builder.__class__ = _Builder
        arguments = self.context.call_conv.get_arguments(self.function)
        for argument, kind in zip(arguments, fndesc.argtypes, strict=False):
            if not isinstance(kind, LaneType | ListType):
                break
            if isinstance(kind, LaneType) and kind.stride == 1:
                # LLVM may then load the job's fields before a loop. Loads under a condition keep it scalar.
                argument.attributes.dereferenceable, argument.attributes.align = 8 * len(rows(kind.layout)), 8


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "slank_lowering"
    lowering_class = _Lower


def round_as_written(pipeline: Any) -> Any:
    pipeline.passes = [
        (_Lowering if step is typed_passes.NativeLowering else step, about) for step, about in pipeline.passes
    ]
    pipeline.finalize()
    return pipeline
