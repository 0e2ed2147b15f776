"""Firmware and host for a rotating-bending fatigue rig.

The names in `__all__` are the public Python interface; everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rotabend.errors import InputError, RigError, RotabendError, StorageError
from rotabend.version import __version__

if TYPE_CHECKING:
    from rotabend.analysis.inputs import TooLittleDataError
    from rotabend.analysis.sn import SnFit, fit_sn
    from rotabend.analysis.thermal import ThermalFit, fit_thermal
    from rotabend.export.frames import read_campaign

__all__ = [
    "InputError",
    "RigError",
    "RotabendError",
    "SnFit",
    "StorageError",
    "ThermalFit",
    "TooLittleDataError",
    "__version__",
    "fit_sn",
    "fit_thermal",
    "read_campaign",
]

# Imported on first use, so that the command line starts without numpy, scipy and pandas.
_LAZY = {
    "SnFit": "analysis.sn",
    "fit_sn": "analysis.sn",
    "ThermalFit": "analysis.thermal",
    "fit_thermal": "analysis.thermal",
    "TooLittleDataError": "analysis.inputs",
    "read_campaign": "export.frames",
}

if not TYPE_CHECKING:  # a visible __getattr__ would make every misspelt name type-check

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'rotabend' has no attribute {name!r}")
        return getattr(import_module(f"rotabend.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
