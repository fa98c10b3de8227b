"""CSV files whose comment lines hold their parameters."""

import csv
import re
from pathlib import Path

import numpy as np

from enskog.results import Doubles


class DataFile:
    def __init__(self, path: Path) -> None:
        lines = path.read_text().splitlines()
        self.name = path.stem
        self.settings = dict(
            re.findall(r"(\w+) ?= ?([\w.+-]+)", "\n".join(reversed([line for line in lines if line.startswith("#")])))
        )
        self.rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))

    def number(self, key: str) -> float:
        return float(self.settings[key])

    def __getitem__(self, column: str) -> Doubles:
        return np.array([float(row[column]) for row in self.rows])


def files_in(folder: Path, pattern: str) -> list[DataFile]:
    files = sorted(folder.glob(pattern))
    if not files:
        raise FileNotFoundError(f"{folder} has no {pattern}")
    return [DataFile(file) for file in files]


def rms(values: Doubles) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def cell_means(centers: Doubles, values: Doubles, edges: Doubles) -> Doubles:
    """Averages a histogram of even bins over other cells."""
    width = centers[1] - centers[0]
    own_edges = np.append(centers - width / 2, centers[-1] + width / 2)
    return np.asarray(np.diff(np.interp(edges, own_edges, np.append(0, np.cumsum(values) * width))) / np.diff(edges))
