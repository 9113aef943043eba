"""The netlist of an LTspice schematic."""

import os
from collections.abc import Iterable

from . import _native
from ._circuit import Path, encoded_paths, encoded_root
from ._messages import warn


def export_netlist(
    schematic: Path, *, include_paths: Path | Iterable[Path] = (), include_root: Path | None = None
) -> str:
    """The SPICE netlist of an LTspice schematic. All other functions read a schematic without this step.

    Args:
        schematic: The path of the ``.asc`` file.
        include_paths: Further folders in which to look for symbols and sheets.
        include_root: If given, only symbols and sheets inside this folder are read.

    Raises:
        Error: For an error in the drawing. The cards are not checked, and no library is read.
    """
    text, warnings = _native.export_netlist(
        os.fsencode(schematic), encoded_paths(include_paths), encoded_root(include_root)
    )
    warn(warnings)
    return text
