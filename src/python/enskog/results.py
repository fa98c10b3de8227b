"""Results in memory and from disk."""

import json
import tomllib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
Doubles: TypeAlias = NDArray[np.float64]
AnyPath: TypeAlias = str | PathLike[str]


@dataclass(repr=False, eq=False)
class Result:
    """Fields are [z, y, x], and vectors [z, y, x, 3], in the case's units. `result[name]` gives one."""

    fields: dict[str, Doubles]
    spacing: float
    case: dict[str, Any]
    summary: dict[str, Any]
    history: dict[str, Doubles]

    def __getitem__(self, name: str) -> Doubles:
        if name not in self.fields:
            raise KeyError(f"there is no field {name!r}; there are {', '.join(self.fields)}")
        return self.fields[name]

    def __repr__(self) -> str:
        status = self.summary.get("status", "snapshot")
        return f"<Result: {status}, [z, y, x] = {self['solid'].shape}, fields {', '.join(self.fields)}>"

    @property
    def species(self) -> list[str]:
        return [species["name"] for species in self.case["species"]]

    def coordinates(self, axis: int) -> Doubles:
        """The nodes' centers along x, y or z, for axis 0, 1 or 2."""
        return (np.arange(self["solid"].shape[2 - axis], dtype=np.float64) + 0.5) * self.spacing

    @property
    def x(self) -> Doubles:
        return self.coordinates(0)

    @property
    def y(self) -> Doubles:
        return self.coordinates(1)

    @property
    def z(self) -> Doubles:
        return self.coordinates(2)

    def density(self, species: str | None = None) -> Doubles:
        """Of one species, or of all together."""
        return np.asarray(
            np.sum([self[f"density_{name}"] for name in ([species] if species else self.species)], axis=0)
        )

    def velocity(self, species: str | None = None) -> Doubles:
        """Of one species, or of the mixture."""
        return self[f"velocity_{species}" if species else "velocity"]

    def plot(self, file: AnyPath | None = None) -> "Figure":
        """Profiles for a slit, density and streamlines in 2D, slices in 3D. Saved if a file is given."""
        from . import plots

        return plots.finish(plots.result_figure(self), file)


class SweepTable(dict[str, list[Any]]):
    """The columns of sweep.csv, as `pandas.DataFrame` takes them.

    `convergence` has the observed order, the extrapolated value and its error estimate for each sweep over resolution.
    `warnings` has each warning's `text` once, with the `folders` of the points that gave it.
    """

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__({column: [row.get(column) for row in report["rows"]] for column in report["columns"]})
        self.varied: list[str] = report["keys"]
        self.rows: list[dict[str, Any]] = report["rows"]
        self.convergence: list[dict[str, Any]] = report["convergence"]
        self.warnings: list[dict[str, Any]] = report.get("warnings", [])

    def plot(self, file: AnyPath | None = None) -> "Figure":
        """Log-log convergence for a sweep over resolution, and otherwise the flow against the first key."""
        from . import plots

        return plots.finish(plots.sweep_figure(self), file)


def parse_history(text: str) -> dict[str, Doubles]:
    header, *rows = text.splitlines()
    return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True))


def _require_known_format(number: int, file: Path) -> None:
    if number > FORMAT:
        raise InputError(f"{file}: has format {number}, which needs a newer enskog")


def load(folder: AnyPath) -> Result:
    """Reads a result's folder, or one fields file such as a snapshot, whose summary is `steps` and `time`."""
    import h5py

    place = Path(folder)
    whole = place.is_dir()
    file = place / "fields.vtkhdf" if whole else place
    if place.suffix == ".vti" and not whole:
        file = place.with_suffix(".vtkhdf")
        if place.exists() and not file.exists():
            raise InputError(f"{place}: is the copy for ParaView; enskog reads {file.name}, which is not beside it")
    if place.suffix == ".series" and not whole:
        raise InputError(f"{place}: only lists the snapshots for ParaView; load one of the files beside it")
    if whole and not file.exists() and (place / "sweep.json").exists():
        raise InputError(f"{place}: holds a sweep; read it with load_sweep, or load the folder of one point")
    try:
        summary = json.loads((place / "summary.json").read_bytes()) if (place / "summary.json").exists() else {}
        if not file.exists():
            raise InputError(
                f"{place}: holds no result" + (f", for its run failed: {summary['message']}" if summary else "")
            )
        # Given an open file, HDF5 takes no lock, which many clusters' file systems would refuse.
        with file.open("rb") as stream, h5py.File(stream, "r") as data:
            about = data["enskog"]
            _require_known_format(about.attrs["format"], file)
            return Result(
                {
                    unquote(name): values[()].astype(np.float64, copy=False)
                    for name, values in data["VTKHDF/PointData"].items()
                },
                float(data["VTKHDF"].attrs["Spacing"][0]),
                tomllib.loads(about["case"][()].decode()),
                summary or {"steps": int(about.attrs["steps"]), "time": float(about.attrs["time"])},
                parse_history((place / "history.csv").read_text()) if (place / "history.csv").exists() else {},
            )
    except (OSError, KeyError, json.JSONDecodeError) as error:
        raise InputError(f"{place}: is damaged, or is not a result of enskog: {error}") from error


def load_sweep(folder: AnyPath) -> SweepTable:
    """Reads a sweep's folder."""
    file = Path(folder) / "sweep.json"
    if not file.exists():
        raise InputError(f"{folder}: holds no sweep")
    report = json.loads(file.read_bytes())
    _require_known_format(report["format"], file)
    return SweepTable(report)
