"""Dense fluids in channels a few molecules wide, by the Boltzmann-Enskog equation on a lattice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import CaseWarning, Error, InputError, ResourceError, SolverError

if TYPE_CHECKING:
    from .commands import check, devices, example, run, sweep, transport
    from .results import Result, SweepTable, load, load_sweep
    from .simulation import Simulation

    __version__: str

__all__ = [
    "CaseWarning",
    "Error",
    "InputError",
    "ResourceError",
    "Result",
    "Simulation",
    "SolverError",
    "SweepTable",
    "check",
    "devices",
    "example",
    "load",
    "load_sweep",
    "run",
    "sweep",
    "transport",
]

# Modules load on first use: the command's launcher must not wait for NumPy, and plots need no extension.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("._core", __name__).version()
        for module in ("results", "simulation", "commands") if name in __all__ else ():
            if hasattr(loaded := import_module(f".{module}", __name__), name):
                return getattr(loaded, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
