"""Poiseuille flow of a dilute gas between diffuse plates, against the linearized Boltzmann equation."""

from typing import Any

import numpy as np

import enskog
from publishing import Page

# The flow rate Q by the Knudsen number k: Ohwada, Sone and Aoki, Phys. Fluids A 1, 2042 (1989), as O. Rogozin's papers
# quote them.
BOLTZMANN = {0.1: 1.1930, 0.2: 0.8999, 0.4: 0.7801, 0.8: 0.7533, 1: 0.7574, 2: 0.7991, 4: 0.8749, 10: 1.0159}


def flow_rate(k: float, method: dict[str, Any], device: str = "auto") -> float:
    """Across a unit width of 32 nodes, with spheres far smaller than a node."""
    diameter, drive = 1e-3, 1e-4
    free_path = 2 * k / np.sqrt(np.pi)
    case = {
        "domain": {"size": [np.inf, 1], "periodic": [True, False], "resolution": 32},
        "species": [{"diameter": diameter}],
        "fluid": {"density": 1 / (np.sqrt(2) * np.pi * diameter**2 * free_path)},
        "walls": {"kind": "maxwell", "excludes": "centers"},
        "drive": {"acceleration": [drive, 0]},
        "method": method,
    }
    return float(enskog.run(case, device=device, progress=False).summary["mean_velocity"][0] / drive / np.sqrt(2))


def rarefied(page: Page) -> None:
    methods: dict[str, dict[str, Any]] = {"lattice": {}}
    methods |= {f"linear, order {order}": {"engine": "linear", "order": order} for order in (4, 6, 8)}
    rows = [
        [f"{k:g}", f"{theirs:.4f}", *(f"{flow_rate(k, method) / theirs - 1:+.1%}" for method in methods.values())]
        for k, theirs in BOLTZMANN.items()
    ]
    page.table("rarefied", ["k", "Q", *methods], rows)
