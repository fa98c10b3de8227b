"""Prints the seconds of FeOs's fastest solver for cases/reservoir.toml, and then its name. Set-up is left out."""

import sys
import time
from typing import Any

import feos
import numpy as np
from si_units import ANGSTROM, DEGREES, KB, KELVIN, NAV

NODES, SIDE, RADIUS, PACKING = 64, 8.0, 3.0, 0.3
DENSITY = 6 * PACKING / np.pi
# FeOs bounds the root mean square of the density's residual. enskog bounds the largest, which asks for more.
TOLERANCE = 1e-12 * DENSITY
SOLID_ENERGY = 50  # in kT; FeOs leaves out the nodes that have this much


def first_guess() -> Any:
    functional = feos.HelmholtzEnergyFunctional.fmt(np.array([1.0]), feos.FMTVersion.AntiSymWhiteBear)
    bulk = feos.State(functional, temperature=KELVIN, density=DENSITY / ANGSTROM**3 / NAV)
    grid = feos.Grid.periodical_3d([NODES] * 3, [SIDE * ANGSTROM] * 3, [90 * DEGREES] * 3)
    places = (np.indices([NODES] * 3) + 0.5) * SIDE / NODES - SIDE / 2
    solid = np.linalg.norm(places, axis=0) < RADIUS
    return feos.PoreProfile(grid, bulk, np.where(solid, SOLID_ENERGY + 1.0, 0.0)[None] * (KB * KELVIN))


def solvers() -> dict[str, Any]:
    def anderson(tolerance: float, depth: int, damping: float) -> Any:
        options = {"log": True, "max_iter": 400, "tol": tolerance, "mmax": depth, "damping_coefficient": damping}
        return feos.DFTSolver().anderson_mixing(**options)

    return {
        "Anderson, depth 10": anderson(TOLERANCE, 10, 0.15),
        "Anderson, depth 20": anderson(TOLERANCE, 20, 0.15),
        "Anderson, depth 40": anderson(TOLERANCE, 40, 0.15),
        "Newton": feos.DFTSolver().newton(tol=TOLERANCE),
        "Anderson, then Newton": anderson(1e-3, 10, 0.15).newton(tol=TOLERANCE),
    }


def seconds_of(solver: Any) -> float:
    profile = first_guess()
    start = time.perf_counter()
    try:
        profile.solve(solver)
    except RuntimeError:  # it did not converge
        return np.inf
    return time.perf_counter() - start


if __name__ == "__main__":
    feos.set_num_threads(int(sys.argv[1]))
    print(*min((seconds_of(solver), name) for name, solver in solvers().items()))
