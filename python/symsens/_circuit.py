"""Netlists."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Union

from . import _native
from ._arguments import Names, Reals, frozen, names, number
from ._lazy import lazy
from ._messages import warn
from ._pickles import Recipe

Path = str | os.PathLike[str]
Netlist = Union[Path, "Circuit"]


def encoded_paths(paths: Path | Iterable[Path]) -> list[bytes]:
    return [os.fsencode(path) for path in ([paths] if isinstance(paths, (str, os.PathLike)) else paths)]


def encoded_root(root: Path | None) -> bytes:
    """Empty if there is no restriction."""
    if root is not None and not os.path.isdir(root):
        raise ValueError(f"include_root must be an existing folder, not {os.fspath(root)!r}")
    return b"" if root is None else os.fsencode(root)


class Part(NamedTuple):
    """A parameter that has a tolerance, which applies in both directions and is in the parameter's unit."""

    name: str
    nominal: float
    tolerance: float
    distribution: str


class Circuit(Recipe):
    """A netlist, read and checked. It is immutable. Its pickle contains the text of all included files.

    Args:
        netlist: A path, or the text itself if it has a line break. Its first line is the title.
            It may also be an LTspice schematic.
        values: Nominal values by name, as numbers or as SPICE writes them. They also set the bias.
        tolerances: By name or pattern, such as ``{"R*": "1%", "C1": "5%:gauss"}``. Later rules win.
        include_paths: Further folders in which to look for included files.
        include_root: If given, ``.include`` and ``.lib`` read only files inside this folder, after symbolic
            links are resolved. Any other file counts as missing. Use it for netlists that you do not trust.
        inductor_resistance: Whether the inductors of an LTspice export get their default 1 milliohm.
        coil_resistance: Another name for `inductor_resistance`.
        bias_timeout: The time limit, in seconds, for ngspice, where it is needed.
        check_bias: Compare the small-signal circuit with ngspice's AC analysis, and warn of a difference.
        dialect: The simulator whose rules apply where simulators disagree: "ltspice", "pspice", "hspice",
            "ngspice" or "xyce". With "auto", it is what the file shows.

    Raises:
        Error: For an error in the netlist. Smaller problems cause a `CircuitWarning`.
    """

    def __init__(
        self,
        netlist: Path,
        *,
        values: Mapping[str, float | str] | None = None,
        tolerances: Mapping[str, str] | Names | None = None,
        include_paths: Path | Iterable[Path] = (),
        include_root: Path | None = None,
        inductor_resistance: bool = True,
        coil_resistance: bool = True,
        bias_timeout: float = 60,
        check_bias: bool = False,
        dialect: str = "auto",
    ) -> None:
        if isinstance(tolerances, Mapping):
            tolerances = [f"{pattern}={tolerance}" for pattern, tolerance in tolerances.items()]
        if not bias_timeout > 0:
            raise ValueError("bias_timeout must be a number of seconds above 0")
        options = dict(
            values=[(str(name), number(value)) for name, value in (values or {}).items()],
            tolerances=names(tolerances),
            include_paths=encoded_paths(include_paths),
            coil_resistance=bool(inductor_resistance and coil_resistance),
            bias_timeout=float(bias_timeout),
        )
        if dialect != "auto":
            options["dialect"] = str(dialect).lower()
        # A pickle does not need the root, because it has the text of the included files.
        reading = dict(options, check_bias=bool(check_bias), include_root=encoded_root(include_root))
        if isinstance(netlist, str) and "\n" in netlist:
            self._core = _native.parse(netlist, reading)
        else:
            self._core = _native.read(os.fsencode(netlist), reading)
        self._recipe = {"snapshot": self._core.snapshot(), "options": options}
        warn(self._core.warnings())

    @lazy
    def _core(self) -> _native.Circuit:
        return _native.restore(self._recipe["snapshot"], self._recipe["options"])

    @property
    def title(self) -> str:
        """The netlist's first line."""
        return self._core.title()

    @property
    def parameters(self) -> dict[str, float | None]:
        """The nominal values by name. A symbol has None."""
        return self._core.parameters()

    @property
    def parts(self) -> tuple[Part, ...]:
        """The parameters that have a tolerance."""
        return tuple(Part(*fields) for fields in self._core.parts())

    @property
    def frequencies(self) -> Reals:
        """The frequencies of the ``.ac`` card, in hertz."""
        return frozen(self._core.frequencies())

    @property
    def steps(self) -> dict[str, Reals]:
        """The values of the ``.step`` cards, by name. To nest them in a call, give each its own axis."""
        return {name: frozen(values) for name, values in self._core.steps().items()}

    def draws(self, runs: int) -> dict[str, Reals]:
        """The values of the parts with LTspice's random functions, in the first runs of ``.step``."""
        values = [self._core.draws(run) for run in range(runs)]
        return {name: frozen([run[name] for run in values]) for name in self._core.draws(0)}

    @property
    def included_models(self) -> dict[str, str]:
        """The instances of subcircuits that included files define, each with the name of its subcircuit."""
        return self._core.included_models()

    def linearized(self) -> str:
        """The circuit as a flat netlist, with small-signal models for its nonlinear elements."""
        return self._core.netlist()

    def __repr__(self) -> str:
        return f"<symsens.Circuit {self.title!r} with {len(self.parameters)} parameters>"


def circuit_from(netlist: Netlist, reading: dict[str, Any]) -> Circuit:
    if unknown := reading.keys() - Circuit.__init__.__kwdefaults__.keys():
        raise TypeError(f"neither this function nor Circuit takes {', '.join(sorted(unknown))}")
    if not isinstance(netlist, Circuit):
        return Circuit(netlist, **reading)
    if reading:
        raise TypeError(f"unexpected {', '.join(reading)}: pass these options when you create the Circuit")
    return netlist
