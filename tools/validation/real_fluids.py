"""The Lennard-Jones fluid's flows beside LAMMPS, and its two phases beside published simulations."""

import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import enskog
from enskog.results import Doubles
from lammps.decks import RESULTS, recorded_response, recorded_settings
from lammps.twins import DRIVE, response_of, twin_of
from publishing import Page

from .tables import DataFile


def lennard_jones_flows(page: Page) -> None:
    figure, panels = plt.subplots(1, 4, figsize=(12, 3.2), layout="constrained")
    rows, slits = [], iter(panels)
    for file in sorted(RESULTS.glob("*.csv")):
        (theirs, error), given = recorded_response(file.stem), recorded_settings(file.stem)
        name = "bulk" if "wavelength" in given else f"{file.stem.removeprefix('slit_')} slit"
        row = [name, given["T"], given["n"], f"{theirs:.3g} ± {error / theirs:.1%}"]
        for resolution, order in ((8, 4), (16 if "slipping" in name else 12, 4), (8, 6)):
            with tempfile.TemporaryDirectory() as folder:
                case = twin_of(file.stem, resolution, Path(folder), order)
                result = enskog.run(case, progress=False)
            row.append(f"{response_of(case, result) / theirs - 1:+.1%}")
            if resolution > 8 and name != "bulk":
                data, axes = DataFile(file), next(slits)
                density, filled = result.density().mean((1, 2)), data["n"] > 0.05
                flux = (result.density() * result.velocity()[..., 0]).mean((1, 2)) / DRIVE / np.sqrt(float(given["T"]))
                axes.plot(data["z"][filled], data["u_over_g"][filled], ".", color="gray", label="LAMMPS")
                axes.plot(result.z[density > 0.05], flux[density > 0.05] / density[density > 0.05], label="enskog")
                axes.set(title=name, xlabel="z (sigma)", ylim=(0, None))
        rows.append(row)
    panels[0].set(ylabel="velocity over the drive")
    panels[0].legend()
    page.figure("lammps", figure)
    page.table(
        "lammps", ["case", "kT / ε", "density", "LAMMPS", "8 nodes per sigma", "12 nodes", "8 nodes, order 6"], rows
    )


def published_phases(temperature: float, shifted: bool) -> tuple[float, float, float]:
    """The liquid's and the vapor's density, and the surface tension. The page names the sources."""
    if shifted:
        gap = 1.0779 - temperature
        liquid = 0.319 + 0.5649 * gap ** (1 / 3) + 0.1314 * gap + 0.0413 * gap**1.5
        vapor = 0.319 - 0.5649 * gap ** (1 / 3) + 0.2128 * gap + 0.0702 * gap**1.5
        return liquid, vapor, 2.08 * (gap / 1.0779) ** 1.21
    gap = 1.310 - temperature
    liquid = 0.3141 + 0.477 * gap ** (1 / 3) + 0.2124 * gap - 0.01151 * gap**1.5
    vapor = 0.3141 - 0.477 * gap ** (1 / 3) + 0.05333 * gap + 0.1261 * gap**1.5
    return liquid, vapor, 2.94 * (1 - temperature / 1.3126) ** 1.23


def grand_potential(case: dict[str, Any], density: Doubles) -> float:
    """Of an equilibrium, in kT for a unit of area. The free energy is the work to fill the box gradually."""

    def mu(profile: Doubles) -> Doubles:
        start = {"initial": {"density": profile}, "run": {"steps": 0}, "output": {"fields": ["chemical_potential"]}}
        result = enskog.run(case | start, progress=False)
        return np.asarray(result[f"chemical_potential_{result.species[0]}"] - np.log(profile))

    points, weights = np.polynomial.legendre.leggauss(16)
    excess = sum(weight / 2 * mu((point + 1) / 2 * density) for point, weight in zip(points, weights, strict=True))
    return float((density * (excess - 1 - mu(density))).sum() / case["domain"]["resolution"])


def liquid_slab(temperature: float, shifted: bool, correlations: bool = True) -> tuple[float, float, float]:
    """As published_phases."""
    tail = {"cutoff": 2.5, "shift": True} if shifted else {"cutoff": 20}
    case: dict[str, Any] = {
        "domain": {"size": [80, np.inf], "resolution": 12},
        "species": [{"sigma": 1, "epsilon": 1}],
        "attraction": {"kind": "lennard-jones", "correlations": correlations, **tail},
        "fluid": {"temperature": temperature, "density": 0.02},
    }
    region = {"shape": "box", "min": [20, 0], "max": [60, 0], "density": 0.7}
    start = {"initial": {"region": [region]}, "run": {"until": "equilibrium"}}
    density = enskog.run(case | start, progress=False).density()
    vapor, liquid = density.ravel()[[0, density.size // 2]]
    surfaces = grand_potential(case, density) - grand_potential(case, np.full_like(density, vapor))
    return liquid, vapor, temperature * surfaces / 2


def coexistence(page: Page) -> None:
    rows = []
    for shifted, temperature in ((False, 0.75), (False, 0.9), (False, 1.1), (True, 0.75), (True, 0.9)):
        pairs = zip(liquid_slab(temperature, shifted), published_phases(temperature, shifted), strict=True)
        name = "cut and shifted at 2.5 sigma" if shifted else "whole (cut at 20 sigma)"
        rows.append([name, str(temperature), *(f"{ours:.3g} ({theirs:.3g})" for ours, theirs in pairs)])
    page.table("coexistence", ["potential", "kT / ε", "liquid density", "vapor density", "surface tension"], rows)
