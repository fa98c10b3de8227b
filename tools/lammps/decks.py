"""Molecular dynamics of a Lennard-Jones fluid by LAMMPS, whose program lmp must be on the path."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from enskog.results import Doubles

RESULTS = Path(__file__).parent / "results"


def recorded_settings(name: str) -> dict[str, str]:
    line = (RESULTS / f"{name}.csv").read_text().splitlines()[1]
    return dict(setting.split("=") for setting in line.split()[1:])


def recorded_response(name: str) -> tuple[float, float]:
    """The mean velocity over the drive in Lennard-Jones units, and its standard error."""
    words = (RESULTS / f"{name}.csv").read_text().splitlines()[2].split()
    return float(words[3]), float(words[5])


def mean_and_error(blocks: Doubles) -> tuple[Doubles, Doubles]:
    return blocks.mean(0), blocks.std(0, ddof=1) / np.sqrt(len(blocks))


def profile_lines(path: Path, drive: float) -> list[str]:
    """The density and the velocity over the drive, each averaged with its mirror image."""
    rows = np.array([line.split() for line in path.read_text().splitlines() if line.startswith(" ")], float)
    blocks = rows.reshape(-1, int(rows[:, 0].max()), 5)
    density, current = blocks[..., 3], blocks[..., 3] * blocks[..., 4]
    (n, n_error), (j, j_error) = (mean_and_error((field + field[:, ::-1]) / 2) for field in (density, current))
    per = np.divide(1, n * drive, out=np.zeros_like(n), where=n > 0)
    table = zip(blocks[0, :, 1], n, n_error, j * per, j_error * per, strict=True)
    return ["z,n,n_err,u_over_g,u_over_g_err", *(",".join(f"{x:.5g}" for x in row) for row in table)]


def run_deck(deck: str, settings: dict[str, str]) -> str:
    """The text of a result file, from the deck "slit" or "bulk"."""
    drive = float(settings["g"])
    variables = [word for pair in settings.items() for word in ("-var", *pair)]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(__file__).resolve().with_name(f"{deck}.in")
        subprocess.run(["lmp", "-in", str(file), "-screen", "none", *variables], cwd=folder, check=True)
        (speed, t_y, t_z), (error, _, _) = mean_and_error(np.loadtxt(Path(folder, "run.mean"))[:, 1:])
        lines = [
            f"# LAMMPS, {deck}.in; errors are standard errors of 20 blocks",
            "# " + " ".join(f"{key}={value}" for key, value in settings.items()),
            f"# mean_u_over_g = {speed / drive:.5g} +- {error / drive:.2g}",
            f"# Ty = {t_y:.4f} Tz = {t_z:.4f}",
        ]
        if deck == "slit":
            lines += profile_lines(Path(folder, "run.profile"), drive)
    return "\n".join(lines) + "\n"
