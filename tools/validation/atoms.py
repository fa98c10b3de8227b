"""The friction between atoms, and a membrane's permeance, beside molecular dynamics."""

import tempfile
from pathlib import Path

import numpy as np

import enskog
from pores.records import Record
from pores.structures import build
from pores.twins import NODES, friction_of, twin_of
from publishing import Page, side_by_side

SHIFTS = [(0, 0, 0), (0.5, 0.5, 0.5), (0.25, 0.1, 0.75), (0.7, 0.4, 0.3)]
# Methane's units: sigma in nm, epsilon over k in K, and the speed of that energy in m/s.
SIGMA, EPSILON = 0.373, 148.0
SPEED = np.sqrt(8.314462 * EPSILON / 16.043e-3)


def friction(name: str, nodes: float, shift: tuple[float, float, float] = (0, 0, 0)) -> float:
    """Over that of the molecular dynamics."""
    record = Record.stored(name)
    with tempfile.TemporaryDirectory() as folder:
        result = enskog.run(twin_of(record, nodes, Path(folder), shift), progress=False, threads=1)
    return friction_of(result) / record.friction[0]


def pores(page: Page) -> None:
    ratios = side_by_side(lambda name: friction(name, NODES[name]), NODES)
    rows = []
    for name, ratio in zip(NODES, ratios, strict=True):
        record = Record.stored(name)
        value, error = record.friction
        rows.append([f"`{name}`", record.settings["T"], f"{value:.3g} ± {error / value:.1%}", f"{ratio - 1:+.0%}"])
    rows.append(["mean of the sizes", "", "", f"{np.abs(np.array(ratios) - 1).mean():.0%}"])
    page.table("pores", ["pore", "kT / ε", "molecular dynamics", "enskog"], rows)


def shifts(page: Page) -> None:
    def row(name: str, nodes: int) -> list[str]:
        ratios = np.array(side_by_side(lambda shift: friction(name, nodes, shift), SHIFTS))
        resolution = nodes / build(Record.stored(name).settings).cell[0]
        scatter = np.abs(ratios / ratios.mean() - 1).max()
        return [f"`{name}`", f"{resolution:.1f}", f"{ratios.mean() - 1:+.0%}", f"{scatter:.1%}"]

    grids = {"graphene_methane_dense": (4, 6, 8, 11), "tube10_argon": (6, 9), "fcc1.5_dense": (9, 14, 18)}
    rows = [row(name, nodes) for name, counts in grids.items() for nodes in counts]
    page.table("shifts", ["pore", "nodes per sigma", "mean error", "largest distance from that mean"], rows)


def permeance_of(name: str, density: float) -> tuple[float, float]:
    """In m/s per MPa, with its relative error. A force F on each particle is a pressure drop of `density` F L."""
    record = Record.stored(name)
    cell, (mobility, error) = build(record.settings).cell, record.values["mobility"]
    flux = record.particles_in_cell / cell.prod() * mobility
    pressure = 1.380649e-2 * EPSILON / SIGMA**3  # in MPa
    return flux / (density**2 * cell[0]) * SPEED / pressure, error / mobility


def membrane(page: Page) -> None:
    case, rows = enskog.example("nanotube-membrane"), []
    density = enskog.check(case)["reservoir"]["density"] * SIGMA**3
    for where, name, bath in (("everywhere", "membrane_methane_slabs", 3), ("only in the mean", "membrane_methane", 0)):
        theirs, error = permeance_of(name, density)
        # The molecular dynamics has the tube as it is laid from one end.
        changes = {"method.heat_bath": bath, "potential.0.nanotube.symmetric": False}
        found = enskog.transport(case, changes, precision="single", progress=False)
        ours = found["membrane"]["hydraulic_permeance"]
        rows.append([where, bath, f"{theirs:.3f} ± {error:.1%}", f"{ours:.3f}", f"{ours / theirs - 1:+.0%}"])
    page.table("membrane", ["the temperature is held", "`heat_bath`", "molecular dynamics", "enskog", "error"], rows)
