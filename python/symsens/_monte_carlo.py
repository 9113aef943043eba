"""Monte Carlo analysis."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _cluster, _native
from ._arguments import Effort, Engine, Method, Names, names, thread_count
from ._circuit import Netlist, circuit_from
from ._kernel import KernelInfo
from ._lazy import lazy
from ._messages import warn
from ._pickles import Recipe
from ._tally import Study, Tally, study_from

if TYPE_CHECKING:
    from distributed import Client


class MonteCarlo(Recipe):
    """Samples the tolerances of a circuit, as ``symsens mc`` does. It pickles as its netlist and options.

    A part's value in a sample depends only on the seed, the sample's number, and its own name and tolerance.

    Args:
        netlist: A path, the text itself, or a `Circuit`.
        limits: Such as "db > -1 @ 10:1k" or "-5 < phase(V(out)) < 5", or a list of them.
        seed: From 0 to 2**64 - 1.
        wrt: The parts that vary. Default: all that have a tolerance.
        frequencies: In hertz. Default: the frequencies of the ``.ac`` card.
        operating_point: Whether the outputs are DC values, as for `symsens.operating_point`. `Tally.value`
            then has their statistics.
        outputs, input, sideband, method, effort, engine, hold_bias, vector_bits: As for `compile`.
        **reading: The options of `Circuit`, such as ``tolerances={"R*": "1%"}``.
    """

    def __init__(
        self,
        netlist: Netlist,
        *,
        limits: Names | None = None,
        seed: int = 1,
        outputs: Names | None = None,
        input: str | None = None,
        wrt: Names | None = None,
        sideband: int = 0,
        frequencies: ArrayLike | None = None,
        method: Method = "auto",
        effort: Effort = "normal",
        engine: Engine = "auto",
        hold_bias: bool = False,
        operating_point: bool = False,
        vector_bits: int | None = None,
        **reading: Any,
    ) -> None:
        options = _arguments.options(
            outputs=outputs,
            input=input,
            wrt=wrt,
            sideband=sideband,
            frequencies=frequencies,
            method=method,
            effort=effort,
            engine=engine,
            hold_bias=hold_bias,
            vector_bits=vector_bits,
        )
        options.update(limits=names(limits), seed=seed)
        if operating_point:
            options.update(operating_point=True)
        self._recipe = dict(circuit=circuit_from(netlist, reading), options=options)
        warn(self.info.warnings)

    @lazy
    def study(self) -> Study:
        """The seed, parts, outputs, frequencies and limits."""
        return study_from(self._core.study())

    @property
    def info(self) -> KernelInfo:
        """How the kernel was compiled."""
        return KernelInfo(*self._core.info())

    def run(
        self,
        samples: float = 10_000,
        *,
        first: int = 0,
        threads: int | None = None,
        client: "Client | None" = None,
    ) -> Tally:
        """Evaluates the samples, starting with number `first`, without holding the GIL.

        Args:
            threads: The number of threads on this machine. Default: all cores.
            client: The client of a Dask cluster, whose workers then do the work. The workers need this
                package, but not the netlist's files. The results do not depend on `client` or `threads`.
        """
        numbers = _numbers(first, samples)
        if client is None:
            tally = self._run(numbers, thread_count(threads))
        else:
            tally = _cluster.run(self, numbers, client)
        if tally.unconverged:
            warn(
                [
                    f"no operating point was found for {tally.unconverged} samples; they are left out of the "
                    "statistics, and fail every limit"
                ]
            )
        if singular := tally.singular - tally.unconverged * len(tally.study.frequencies):
            warn(
                [
                    f"{singular} points have no finite answer; they are left out of the statistics, "
                    "and fail the limits that cover them"
                ]
            )
        return tally

    def failures(
        self, samples: float = 10_000, *, first: int = 0, threads: int | None = None
    ) -> NDArray[np.int64]:
        """Evaluates the samples as `run` does, and returns the numbers of those that fail a limit."""
        self.study.require_limits()
        numbers = _numbers(first, samples)
        return np.array(self._core.run(numbers.start, len(numbers), thread_count(threads), True)[1], np.int64)

    def sample(self, number: int) -> dict[str, float]:
        """The values of the parts in one sample, for a kernel whose `wrt` has their names."""
        values = self._core.sample(_numbers(number, 1).start)
        return {part.name: value for part, value in zip(self.study.parts, values)}

    def __repr__(self) -> str:
        return f"<symsens.MonteCarlo of {', '.join(self.study.outputs)} with {len(self.study.parts)} parts>"

    @lazy
    def _core(self) -> _native.MonteCarlo:
        return _native.MonteCarlo(self._recipe["circuit"]._core, self._recipe["options"])

    def _run(self, numbers: range, threads: int = 1) -> Tally:
        return Tally(self._core.run(numbers.start, len(numbers), threads, False)[0])


def _numbers(first: int, count: float) -> range:
    """A count may be written as 1e6."""
    if first != int(first) or count != int(count) or first < 0 or count < 1 or first + count >= 2**63:
        raise ValueError("expected one sample or more, with whole numbers from 0 to below 2**63")
    return range(int(first), int(first) + int(count))
