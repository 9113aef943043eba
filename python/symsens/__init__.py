"""Compiles a linear circuit to its response, and to its derivatives with respect to every parameter.

>>> kernel = symsens.compile("examples/sallen_key.cir", wrt=["C1", "C2"])
>>> result = kernel([1e3, 1e4, 1e5], C1=20e-9)
>>> result.value.shape, result.jacobian.shape
((3,), (3, 2))

Every function takes a netlist or an LTspice schematic as a path, as its text, or as a `Circuit`.
"""

from ._analysis import ToleranceAnalysis, analyse_tolerances
from ._circuit import Circuit, Part
from ._emit import CSource, emit_c
from ._formulas import Steps, formula, formula_steps
from ._kernel import Kernel, KernelInfo, compile
from ._messages import CircuitWarning, Error
from ._monte_carlo import MonteCarlo
from ._native import version as _version
from ._operating_point import OperatingPoint, operating_point
from ._result import Result
from ._schematic import export_netlist
from ._tally import Statistics, Study, Tally, Yield

__version__ = _version
__all__ = [
    "CSource",
    "Circuit",
    "CircuitWarning",
    "Error",
    "Kernel",
    "KernelInfo",
    "MonteCarlo",
    "OperatingPoint",
    "Part",
    "Result",
    "Statistics",
    "Steps",
    "Study",
    "Tally",
    "ToleranceAnalysis",
    "Yield",
    "analyse_tolerances",
    "compile",
    "emit_c",
    "export_netlist",
    "formula",
    "formula_steps",
    "operating_point",
]

# Pickles then refer to no private module, so they still open after a module is renamed.
for _name in __all__:
    globals()[_name].__module__ = __name__
