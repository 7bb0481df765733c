"""Two things that numba does not offer, written for LLVM directly."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _count_bits(_context: Any, _bits: Any) -> Any:
    return types.int64(types.int64), lambda _target, builder, _signature, values: builder.ctpop(values[0])


def _no_unrolling(_context: Any) -> Any:
    """Marks a loop of a few turns. Unrolling or vectorising it would cost more than it saves, and this forbids both."""

    def emit(target: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
        builder.call(nothing, [], attrs=("convergent", "nounwind", "readnone"))
        return target.get_dummy_value()

    return types.none(), emit


count_bits: Any = intrinsic(_count_bits)
no_unrolling: Any = intrinsic(_no_unrolling)
