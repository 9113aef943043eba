"""Kernels."""

import copy
import math
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _native
from ._arguments import (
    Complexes,
    Effort,
    Engine,
    Form,
    Method,
    Names,
    Options,
    Reals,
    folded,
    frozen,
    number,
    position,
    reals,
    thread_count,
)
from ._circuit import Circuit, Netlist, circuit_from
from ._lazy import lazy
from ._messages import warn
from ._pickles import Recipe
from ._result import Layout, Result

Input = TypeVar("Input")
Parameters = Mapping[str, ArrayLike] | ArrayLike | None

# With fewer sets, a vector is better filled with several frequencies.
_MIN_GRID_SETS = 16


class KernelInfo(NamedTuple):
    """How a kernel was compiled. `operations` counts real operations per point. `lanes` is the SIMD width."""

    method: str
    engine: str
    lanes: int
    operations: int
    reasons: list[str]
    warnings: list[str]


class Kernel(Recipe):
    """A compiled response, from `compile`. Any number of threads may call it.

    It pickles as its netlist and options, and is compiled again for the local processor on its first use.
    """

    def __init__(self, circuit: Circuit, options: Options, has_output_axis: bool) -> None:
        self._recipe = dict(circuit=circuit, options=options, has_output_axis=has_output_axis)
        warn(self.info.warnings)
        warn(
            f"{name}= in a call does not set the parameter of that name; pass that parameter in a mapping"
            for name in self.parameters
            if name in ("out", "threads")
        )

    @property
    def circuit(self) -> Circuit:
        """The compiled circuit. ``kernel.circuit.frequencies`` has the frequencies of the ``.ac`` card."""
        circuit: Circuit = self._recipe["circuit"]
        return circuit

    @lazy
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in the order of the derivatives."""
        return tuple(self._core.parameters())

    @lazy
    def nominal(self) -> Reals:
        """The nominal values of the parameters. A call uses them for the parameters that it omits."""
        return frozen(self._core.nominal())

    @lazy
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(self._core.outputs())

    @property
    def info(self) -> KernelInfo:
        """The method and the engine, and why they were chosen."""
        return KernelInfo(*self._core.info())

    def empty(self, shape: int | tuple[int, ...] = ()) -> Result:
        """An uninitialised result for points of this shape, to pass as `out`."""
        axes = (shape,) if isinstance(shape, (int, np.integer)) else shape
        return Result(_allocate((self._rows, *axes)), self._layout)

    def __call__(
        self,
        frequency: ArrayLike,
        parameters: Parameters = None,
        /,
        *,
        out: Result | None = None,
        threads: int | None = 1,
        **named: ArrayLike,
    ) -> Result:
        """Evaluates the points to which the frequency and the parameters broadcast, without holding the GIL.

        Args:
            frequency: In hertz.
            parameters: A mapping from names to values, which also allows names such as "X1.R1"; or an array
                whose last axis has a value for each of `Kernel.parameters`, as an optimiser passes it.
            out: A result from `empty` or from an earlier call. It is filled and returned.
            threads: The number of threads, or None for all cores. The results do not depend on this number.
            **named: Parameters by name. Names are not case-sensitive. These values override an array.
        """
        operands, vector = self._inputs(frequency, parameters, named)
        if out is None:
            out = self.empty(_shape_of(operands, vector))
        elif not isinstance(out, Result) or out._layout != self._layout:
            raise ValueError("out does not fit this kernel; make it with kernel.empty(shape)")
        else:
            operands = {k: _unaliased(value, out) for k, value in operands.items()}
            vector = _unaliased(vector, out)
        return _reported(out, self._core.evaluate(out._data, vector, operands, thread_count(threads)))

    def grid(
        self,
        frequencies: ArrayLike,
        parameters: Parameters = None,
        /,
        *,
        threads: int | None = 1,
        **named: ArrayLike,
    ) -> Result:
        """Evaluates many sets of parameters at the same frequencies, faster than a call that broadcasts.

        The parameters are given as in a call, and broadcast to the sets. The result has the axes of the sets,
        and then those of the frequencies. The grid may use another formula than a call, so the last digits
        differ. Its first use derives that formula, which can take a second.
        """
        operands, vector = self._inputs(0, parameters, named)
        del operands[0]
        hertz, shape = reals(frequencies), _shape_of(operands, vector)
        if vector is not None and vector.shape[-1:] != self.nominal.shape:
            raise ValueError("the last axis of the parameters needs a value for each of kernel.parameters")
        rows = np.empty((len(self.parameters), *shape))
        np.moveaxis(rows, 0, -1)[...] = self.nominal if vector is None else vector
        for operand, value in operands.items():
            rows[operand - 1] = value
        rows = rows.reshape(len(self.parameters), math.prod(shape))
        sets, flat, count = rows.shape[1], np.array(hertz).ravel(), thread_count(threads)
        data = _allocate((self._rows, flat.size, sets))
        if sets < _MIN_GRID_SETS:
            counts = self._core.evaluate(data, rows.T, {0: flat[:, None]}, count)
        else:
            counts = self._grid.evaluate(data, flat, rows, count)
        by_set = data.swapaxes(1, 2).reshape(self._rows, *shape, *hertz.shape)
        return _reported(Result(by_set, self._layout), counts)

    @property
    def grid_info(self) -> KernelInfo:
        """The same as `info`, for `grid`. The reasons say which form was chosen."""
        return KernelInfo(*self._grid.info())

    def __repr__(self) -> str:
        return (
            f"<symsens.Kernel of {', '.join(self.outputs)} with {len(self.parameters)} parameters, "
            f"order {self._layout.order}>"
        )

    @lazy
    def _core(self) -> _native.Kernel:
        return _native.Kernel(self.circuit._core, self._recipe["options"])

    @lazy
    def _grid(self) -> _native.Grid:
        return _native.Grid(self._core)

    @lazy
    def _layout(self) -> Layout:
        options = self._recipe["options"]
        return Layout(
            self.outputs,
            self._recipe["has_output_axis"] or len(self.outputs) > 1,
            len(self.parameters) + bool(options["by_s"]),
            options["order"],
        )

    @lazy
    def _rows(self) -> int:
        return self._layout.rows()

    @lazy
    def _operands(self) -> dict[str, int]:
        """Operand 0 is the frequency."""
        return {
            spelling: 1 + p for p, name in enumerate(self.parameters) for spelling in (name, folded(name))
        }

    @lazy
    def _held(self) -> set[int]:
        """The operands that also set constants. Each is removed after the caller was warned about it."""
        held = set() if self._recipe["options"]["hold_bias"] else set(self.circuit._core.held_parameters())
        return {1 + p for p, name in enumerate(self.parameters) if name in held}

    def _inputs(
        self, frequency: ArrayLike, parameters: Parameters, named: dict[str, ArrayLike]
    ) -> tuple[dict[int, float | Reals], Reals | None]:
        """The operands that have a value of their own, and the array with all parameters if there is one."""
        if isinstance(parameters, (dict, Mapping)):
            vector, given = None, [*parameters.items(), *named.items()]
        else:
            vector, given = None if parameters is None else reals(parameters), [*named.items()]
        operands = {0: _operand(frequency)}
        for name, value in given:
            operands[self._operands.get(name) or self._find(name)] = _operand(value)
        if len(operands) <= len(given):
            raise TypeError(f"one parameter is given twice among {', '.join(str(name) for name, _ in given)}")
        if self._held:
            self._warn_of_held(operands, vector)
        return operands, vector

    def _find(self, name: str) -> int:
        if folded(name) in self._operands:
            return self._operands[folded(name)]
        is_fixed = folded(name) in map(
            folded, [*self.circuit.parameters, *(x.name for x in self.circuit.parts)]
        )
        return position(
            name, self.parameters, "parameter", "it is fixed in this kernel; add it to wrt" * is_fixed
        )

    def _warn_of_held(self, operands: dict[int, float | Reals], vector: Reals | None) -> None:
        moved = np.zeros(1 + len(self.parameters), bool)
        if vector is not None and vector.shape[-1:] == self.nominal.shape:
            moved[1:] = (vector != self.nominal).reshape(-1, len(self.nominal)).any(0)
        for k in self._held.intersection(operands):
            moved[k] = np.any(operands[k] != self.nominal[k - 1])
        if held := sorted(self._held.intersection(np.flatnonzero(moved).tolist())):
            self._held.difference_update(held)
            listed = ", ".join(self.parameters[k - 1] for k in held)
            message = f"some constants of the circuit stay nominal, and do not follow {listed}"
            warn([f"{message}\n  help: compile with values={{...}} to change those constants"])


def _reported(result: Result, counts: tuple[int, int, int]) -> Result:
    result.redone, result.singular, unconverged = counts
    if unconverged:
        warn([f"no operating point was found at {unconverged} points, whose results are NaN"])
    if result.singular > unconverged:
        warn(["the circuit has no finite answer at some points, whose results are NaN"])
    return result


def _allocate(shape: tuple[int, ...]) -> Complexes:
    """Allocates results. A large array is aligned, so that the kernel's stores do not cross cache lines."""
    size = math.prod(shape)
    if size < 4096 or min(shape) < 0:
        return np.empty(shape, np.complex128)
    block = np.empty(size + 3, np.complex128)
    start = -block.ctypes.data % 64 // 16
    return block[start:][:size].reshape(shape)


def _operand(value: ArrayLike) -> float | Reals:
    if isinstance(value, (float, int)):
        return float(value)
    return number(value) if isinstance(value, str) else reals(value)


def _unaliased(value: Input, out: Result) -> Input:
    """An input that the results might overwrite is copied first."""
    is_within = isinstance(value, np.ndarray) and np.may_share_memory(value, out._data)
    return copy.copy(value) if is_within else value


def _shape_of(operands: dict[int, float | Reals], vector: Reals | None) -> tuple[int, ...]:
    shapes = {value.shape for value in operands.values() if not isinstance(value, float)}
    if vector is not None and vector.ndim > 1:
        shapes.add(vector.shape[:-1])
    return () if not shapes else shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)


def compile(
    netlist: Netlist,
    *,
    outputs: Names | None = None,
    input: str | None = None,
    wrt: Names | None = None,
    order: int = 1,
    by_s: bool = False,
    sideband: int = 0,
    frequencies: ArrayLike | None = None,
    method: Method = "auto",
    form: Form = "auto",
    effort: Effort = "normal",
    engine: Engine = "auto",
    hold_bias: bool = False,
    precise: bool = False,
    vector_bits: int | None = None,
    **reading: Any,
) -> Kernel:
    """Derives a circuit's response with its derivatives, and compiles that to machine code.

    Args:
        netlist: A path, the text itself, or a `Circuit`.
        outputs: Such as "V(out)", "V(a,b)", "I(V1)" or "Zin(V1)", or a list of them. Default: ``.output``.
        input: A source, for the transfer function from only that source. Default: all AC sources act.
        wrt: The parameters that stay variable, in this order. The others are fixed. Default: all. Settings
            such as "temp", "VCC.dc" and "qn.bf" become parameters if they are named here.
        order: 0 for the value alone, 1 for the Jacobian too, 2 for the Hessian too.
        by_s: Whether s is an additional variable, after the last parameter. The group delay needs it.
        sideband: For a switched circuit, the output is at the input frequency plus this multiple of the
            clock frequency.
        frequencies: Tune the kernel for these, in addition to ``.ac``. A call may use any frequency.
        method: Extraction, in which no terms cancel, or guarded elimination. Default: the fastest
            method that is accurate.
        form: The form of extracted derivatives. Bode's form keeps very small sensitivities accurate.
            Default: the cheaper form.
        effort: How long to search for a short sequence of operations.
        engine: The interpreter gives the same results as machine code. It is slower, but starts sooner.
        hold_bias: Keep the nominal operating point of a nonlinear circuit, in values and in derivatives.
        precise: Compute every point in higher precision, so that each derivative has at least six correct
            digits, however small it is beside the others. A point then takes tens of times as long.
        vector_bits: 128, 256 or 512: use no wider SIMD instructions. Default: the widest of this processor.
        **reading: The options of `Circuit`, such as ``values={"R1": "4.7k"}``.

    Raises:
        Error: For an error in the netlist, an unknown name, or a singular circuit.
    """
    options = _arguments.options(
        outputs=outputs,
        input=input,
        wrt=wrt,
        order=order,
        by_s=by_s,
        sideband=sideband,
        frequencies=frequencies,
        method=method,
        form=form,
        effort=effort,
        engine=engine,
        hold_bias=hold_bias,
        precise=precise,
        vector_bits=vector_bits,
    )
    is_list = outputs is not None and not isinstance(outputs, str)
    return Kernel(circuit_from(netlist, reading), options, is_list)
