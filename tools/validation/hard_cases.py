"""Equilibria that are hard to find, drawn from a seed: cold crystals, cold slits and tubes, mixtures, and salts."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import enskog
from publishing import Page, side_by_side

Case = dict[str, Any]
Random = np.random.Generator
BOILING = {"nitrogen": 77.35, "argon": 87.3, "oxygen": 90.2, "methane": 111.7, "krypton": 119.7, "xenon": 165.1}
CRYSTALS = ("SOD", "LTA_SI", "MFI_SI", "IRMOF-1", "OBOGUK_clean")
AT_REST = {"run": {"until": "equilibrium"}}


def pick(random: Random, choices: Sequence[Any]) -> Any:
    return choices[int(random.integers(len(choices)))]


def cold_vapor(random: Random, lowest: float) -> Case:
    """A fluid at its boiling point, from 10^lowest of its saturation pressure to all of it."""
    fluid = pick(random, list(BOILING))
    state = {"temperature": f"{BOILING[fluid]} K", "relative_pressure": 10 ** random.uniform(lowest, 0)}
    return {"units": "physical", "species": [{"fluid": fluid}], "fluid": state, **AT_REST}


def crystal(folder: Path, random: Random) -> Case:
    file = folder / "crystals" / f"{pick(random, CRYSTALS)}.cif"
    return cold_vapor(random, -6) | {
        "domain": {"size": "cell", "resolution": f"{random.uniform(14, 18)} /nm"},
        "potential": [{"kind": "atoms", "file": str(file), "force_field": "uff"}],
    }


def nanotube(random: Random) -> Case:
    index = int(random.integers(6, 16))
    width = f"{0.136 * index + 0.4} nm"
    return cold_vapor(random, -6) | {
        "domain": {"size": ["cell", width, width], "resolution": f"{random.uniform(16, 26)} /nm"},
        "potential": [{"kind": "atoms", "nanotube": {"n": index, "m": index, "sealed": True}, "force_field": "uff"}],
    }


def graphite_slit(random: Random) -> Case:
    width, carbon = random.uniform(0.7, 5), {"C": {"sigma": "0.34 nm", "epsilon": "28 K"}}
    case: Case = cold_vapor(random, -5) | {
        "domain": {"size": [math.inf, f"{width} nm"], "periodic": [True, False], "resolution": "50 /nm"},
        "potential": [{"kind": "10-4-3", "force_field": carbon, "spacing": "0.335 nm", "density": "114 /nm^3"}],
    }
    case["fluid"]["branch"] = pick(random, ["nearest", "adsorption", "desorption", "stable"])
    return case


def hard_slit(random: Random, ensemble: str) -> Case:
    domain = {"size": [math.inf, int(random.integers(2, 12))], "periodic": [True, False], "resolution": 20}
    return {"domain": domain, "fluid": {"ensemble": ensemble}, **AT_REST}


def dense_mixture(random: Random) -> Case:
    case = hard_slit(random, pick(random, ["closed", "reservoir"]))
    case["fluid"]["packing"] = random.uniform(0.38, 0.48)
    return case | {
        "species": [{"diameter": 1, "fraction": random.uniform(0.05, 0.9)}, {"diameter": random.uniform(0.3, 0.9)}],
        "potential": [{"kind": "exponential", "epsilon": random.uniform(-6, 6), "decay_length": 0.5}],
    }


def salt(random: Random) -> Case:
    valence, density = int(random.integers(1, 4)), 10 ** random.uniform(-2, -0.8)
    return hard_slit(random, "reservoir") | {
        "species": [
            {"diameter": random.uniform(0.6, 1), "valence": valence, "density": density},
            {"diameter": 1, "valence": -1, "density": valence * density},
        ],
        "electrostatics": {"bjerrum_length": random.uniform(1, 2.4)},
        "walls": {"surface_charge": random.uniform(-0.5, 0.3)},
    }


OWN_KINDS: dict[str, Callable[[Random], Case]] = {
    "a vapor at its boiling point in a nanotube": nanotube,
    "the same in a slit of graphite, on any branch": graphite_slit,
    "two kinds of spheres at a packing of 0.38 to 0.48": dense_mixture,
    "a salt of up to 3:1 at a charged wall": salt,
}


def seconds_to_solve(draw: Callable[[Random], Case], seed: int) -> float:
    """NaN if no equilibrium was found."""
    case, start = draw(np.random.default_rng(seed)), time.perf_counter()
    try:
        enskog.run(case, threads=1, progress=False)
    except enskog.SolverError as error:
        print(f"seed {seed}: {error}")
        return math.nan
    return time.perf_counter() - start


def two_digits(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def hard_cases(page: Page, folder: Path) -> None:
    rows = []
    for name, draw in (
        OWN_KINDS | {"a vapor at its boiling point in a real crystal": partial(crystal, folder)}
    ).items():
        seconds = np.array(side_by_side(partial(seconds_to_solve, draw), range(40)))
        failed = int(np.isnan(seconds).sum())
        rows.append([name, len(seconds), failed, two_digits(np.nanmedian(seconds)), two_digits(np.nanmax(seconds))])
    page.table("hard_cases", ["kind", "cases", "failed", "median seconds", "longest"], rows)
