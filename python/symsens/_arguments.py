"""Converts arguments to the plain types that the native module accepts and that pickles store."""

import string
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._messages import Error, warn

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Names = str | Iterable[str]
Method = Literal["auto", "extract", "eliminate"]
Form = Literal["auto", "hoang", "bode"]
Effort = Literal["normal", "high"]
Engine = Literal["auto", "native", "interpreter"]
Options = dict[str, Any]

_FLOAT64 = np.dtype(np.float64)
_ASCII_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


def reals(value: ArrayLike) -> Reals:
    """Converts to float64, without a copy if possible. Masked values become NaN. Text has netlist syntax."""
    array = np.asarray(value)
    if array.dtype is not _FLOAT64:
        if array.dtype.kind in "OU":
            array = np.reshape([number(each) for each in array.ravel().tolist()], array.shape)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"frequencies and parameters must be real numbers, not {array.dtype}")
        array = array.astype(_FLOAT64, copy=False)
    return np.where(value.mask, np.nan, array) if isinstance(value, np.ma.MaskedArray) else array


def number(value: float | str) -> float:
    if not isinstance(value, str):
        if np.iscomplexobj(value) or not hasattr(value, "__float__"):
            raise TypeError(f"expected a real number, not {value!r}")
        return float(value)
    parsed = _native.parse_number(value)
    if parsed is None:
        raise ValueError(f"expected a number such as 4.7k or 2.5e3, not {value!r}")
    if _native.seems_mega(value):
        warn([f"in '{value}', M is milli, not mega; write meg for a million"])
    return parsed


def names(given: Names | None) -> list[str]:
    return [] if given is None else [str(given)] if _is_one(given) else list(map(str, given))


def _is_one(given: object) -> bool:
    """Whether the argument is a single name. A SymPy symbol also counts as a name."""
    return isinstance(given, str) or not isinstance(given, Iterable)


def folded(name: str) -> str:
    """The name in lower case, which is how netlists compare names."""
    return str(name).translate(_ASCII_LOWER)


def position(name: str, known: Sequence[str], kind: str, remedy: str = "") -> int:
    spellings = {folded(each): each for each in known}
    if folded(name) in spellings:
        return known.index(spellings[folded(name)])
    near = get_close_matches(folded(name), spellings, 1, 0.75)
    listed = ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")
    remedy = remedy or (f"did you mean '{spellings[near[0]]}'?" if near else f"the {kind}s are {listed}")
    raise Error(f"error: there is no {kind} named '{name}'\n  help: {remedy if known else 'there are none'}")


def thread_count(threads: int | None) -> int:
    if threads is not None and (not isinstance(threads, (int, np.integer)) or threads < 1):
        raise ValueError("threads must be a count above 0, or None for all cores")
    return threads or 0


def options(
    *,
    outputs: Names | None,
    input: str | None,
    wrt: Names | None,
    method: Method,
    effort: Effort,
    sideband: int = 0,
    frequencies: ArrayLike | None = None,
    order: int = 1,
    by_s: bool = False,
    form: Form = "auto",
    engine: Engine = "auto",
    hold_bias: bool = False,
    vector_bits: int | None = None,
    precise: bool = False,
) -> Options:
    hertz = [] if frequencies is None else reals(frequencies).ravel().tolist()
    if frequencies is not None and not (hertz and all(0 <= f < np.inf for f in hertz)):
        raise ValueError("frequencies must be one or more finite numbers of hertz, none of them negative")
    optional = dict(vector_bits=vector_bits, precise=bool(precise))
    return dict(
        outputs=names(outputs),
        input=input or "",
        wrt=None if wrt is None else names(wrt),
        method=method,
        effort=effort,
        sideband=sideband,
        frequencies=hertz,
        order=order,
        by_s=by_s,
        form=form,
        engine=engine,
        hold_bias=bool(hold_bias),
        **{key: value for key, value in optional.items() if value},
    )


def frozen(values: ArrayLike) -> Reals:
    array = np.array(values, _FLOAT64)
    array.flags.writeable = False
    return array
