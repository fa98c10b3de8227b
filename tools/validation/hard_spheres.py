"""Hard spheres at rest, against other people's simulations. Only our own curves are drawn."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import enskog
from enskog import plots
from enskog.results import Doubles
from publishing import Page

from .tables import DataFile, cell_means, files_in, rms


def at_wall(species: list[dict[str, Any]], width: float, resolution: float, **tables: Any) -> enskog.Result:
    """A slit on a reservoir, wide enough for its walls not to feel each other."""
    case = {
        "domain": {"size": [np.inf, width], "periodic": [True, False], "resolution": resolution},
        "species": species,
        "fluid": {"ensemble": "reservoir", **tables.pop("fluid", {})},
        "run": {"until": "equilibrium"},
        **tables,
    }
    return enskog.run(case, progress=False)


def walls(page: Page, data: Path) -> None:
    figure, (pure, mixed) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    rows: list[list[str]] = []
    for number, file in enumerate(files_in(data / "hs_wall", "rho*.csv")):
        bulk = file.number("rho_bulk")
        rows.append([f"{file.number('packing_fraction'):.3f}"])
        for resolution in (8, 32):
            result = at_wall([{"diameter": 1, "density": bulk}], 30, resolution)
            nodes = np.arange(resolution // 2, 9 * resolution // 2)
            theirs = cell_means(file["z"], file["rho"], np.append(nodes, nodes[-1] + 1) / resolution)
            rows[-1].append(f"{rms(result.density().ravel()[nodes] - theirs) / bulk:.2%}")
        if number in (4, 7, 10):
            plots.draw_profile(pure, result, result.density(), label=f"packing {file.number('packing_fraction'):.2f}")
    pure.set(xlim=(0, 5), ylabel="density (per diameter cubed)", xlabel="distance from the wall (diameters)")
    pure.legend()
    page.table("wall", ["packing", "8 nodes", "32 nodes"], rows)

    files = {file.name.rpartition("_")[2]: file for file in files_in(data / "hs_mixture_wall", "*.csv")}
    species = [
        {"name": name, "diameter": file.number(f"d_{name}"), "density": file.number(f"rho_bulk_{name}")}
        for name, file in files.items()
    ]
    result, rows = at_wall(species, 60, 16), []
    for name, file in files.items():
        ours = result.density(name).ravel() / file.number(f"rho_bulk_{name}")
        plots.draw_profile(mixed, result, ours, name, label=f"diameter {file.number(f'd_{name}'):g}")
        error = np.interp(file["z"], result.y[ours > 0], ours[ours > 0]) / file["g"] - 1
        rows.append([f"{file.number(f'd_{name}'):g}", f"{rms(error):.1%}", f"{np.abs(error).max():.1%}"])
    mixed.set(
        xlim=(0, 9), ylabel="density / bulk, mixture at packing 0.39", xlabel="distance from the wall (small diameters)"
    )
    mixed.legend()
    page.figure("walls", figure)
    page.table("mixture", ["diameter", "rms relative error", "largest"], rows)


def around_sphere(file: DataFile) -> tuple[Doubles, Doubles, Doubles]:
    """Shells of one node's thickness: their radius, and our density and the data's, both over the bulk's."""
    cavity = "N" in file.settings and "r_max" in file.settings
    radius = file.number("r_max") if cavity else float(file.settings.get("r_min", 1))
    side = 2 * radius + (0 if cavity else 9)
    sphere = {"shape": "sphere", "center": [side / 2] * 3, "radius": radius, "invert": cavity}
    case = {
        "domain": {"size": [side] * 3, "periodic": [not cavity] * 3, "resolution": 8},
        "species": [{"diameter": 1}],
        "walls": {"excludes": "centers"},
        "solid": [sphere],
        "run": {"until": "equilibrium"},
    }
    if cavity:
        bulk = file.number("N") / (enskog.check(case | {"fluid": {"density": 0.1}})["porosity"] * side**3)
        r, theirs = (file["r_lo"] + file["r_hi"]) / 2, file["rho"] / bulk
    else:
        bulk = file.number("rho_bulk")
        r, theirs = file["r"], file["g"] if file.name.startswith("gr") else file["rho"] / bulk
    fluid = {"density": bulk, "ensemble": "closed" if cavity else "reservoir"}
    result = enskog.run(case | {"fluid": fluid}, precision="single", progress=False)

    distance = np.sqrt(sum(np.square(offsets) for offsets in np.meshgrid(*[result.x - side / 2] * 3, sparse=True)))
    depth = np.abs(distance - radius)
    near = (result.density() > 0) & (depth < min(3, r[-1] - radius if not cavity else 3))
    shell = (8 * depth[near]).astype(int)
    means = [
        np.bincount(shell, values) / np.bincount(shell)
        for values in (distance[near], result.density()[near] / bulk, np.interp(distance[near], r, theirs))
    ]
    return means[0], means[1], means[2]


def spheres(page: Page, data: Path) -> None:
    figure, panels = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
    rows = []
    for axes, kind, title in zip(
        panels, ("cavity", "solute", "gr"), ("in a cavity", "around a solute", "around one of them"), strict=True
    ):
        for file in files_in(data / "hs_sphere", f"{kind}_*.csv"):
            r, ours, theirs = around_sphere(file)
            amount = f"{file.number('N'):g} spheres" if kind == "cavity" else f"packing {file.name.split('eta')[1]}"
            size = f"radius {file.name.split('_')[1][1:]}, " if kind != "gr" else ""
            axes.plot(r, ours, label=size + amount)
            rows.append([f"{title}, {size}{amount}", f"{rms(ours - theirs):.1%}", f"{ours[0] / theirs[0] - 1:+.1%}"])
        axes.set(title=title, xlabel="r (diameters)", ylabel="density / bulk")
        axes.legend(fontsize="small")
    page.figure("spheres", figure)
    page.table("spheres", ["case", "rms", "first shell"], rows)
