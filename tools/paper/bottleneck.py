"""The flow through the bottleneck, and how dense it can be."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import enskog
from enskog import plots
from enskog.results import Doubles
from publishing import ROOT, Page, side_by_side

from .wells import SCHEMES, V_T

# At omega 1 the drive would take the ideal gas to 0.75 v_T.
IDEAL_GAS = {"species.0.diameter": 0, "fluid.density": 1, "method.omega": 0.2}
AS_PRINTED = {"method.closure": "contact", "method.friction": "explicit"}


def run(overrides: dict[str, Any]) -> enskog.Result:
    return enskog.run(ROOT / "cases/paper/bottleneck.toml", overrides, threads=1, progress=False)


def mixture(small: int) -> dict[str, Any]:
    return {"species": [{"name": "large", "diameter": 8}, {"name": "small", "diameter": small}]}


def streamlines(panels: list[tuple[str, enskog.Result, str | None]], columns: int) -> Figure:
    rows = len(panels) // columns
    figure, grid = plt.subplots(rows, columns, figsize=(6.6 * columns, 2.3 * rows), layout="constrained")
    for axes, (title, result, species) in zip(np.ravel(grid), panels, strict=True):
        plots.draw_flow(axes, result, "speed", species, vmin=0)
        axes.set_title(title, fontsize="medium")
    return figure


def at_x(field: Doubles, x: int) -> Doubles:
    """Between the two nodes on either side."""
    return np.asarray(field[0, :, x - 1 : x + 1].mean(axis=1))


def backflow(result: enskog.Result, species: str | None = None) -> str:
    """The strongest flow against the drive, as a share of the strongest along it."""
    along = result.velocity(species)[..., 0]
    return f"{max(0, -along.min()) / along.max():.2%}"


def schemes(page: Page) -> None:
    names = ["sd-eu", "sd-tr", "dd-eu", "dd-tr", "dd-tr, moment"]
    dilute = side_by_side(run, [{**SCHEMES[name], "fluid.packing": 0.13} for name in ("sd-eu", "dd-tr")])
    page.figure(
        "paper-schemes",
        streamlines([("sd-eu, packing 0.13", dilute[0], None), ("dd-tr, packing 0.13", dilute[1], None)], 2),
    )

    driven = side_by_side(run, [{**SCHEMES[name], "run.steps": 4000} for name in names])
    resting = side_by_side(run, [{**SCHEMES[name], "run.steps": 2000, "drive": {}} for name in names])
    figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    rows = []
    for name, result, rest in zip(names, driven, resting, strict=True):
        divergence = np.abs(at_x(result["div_u_large"], 60))[8:34] / V_T
        flux = (result.density() * result.velocity()[..., 0]).sum(axis=(0, 1))
        axes.semilogy(result.y[8:34], divergence, marker=".", label=name)
        rows.append(
            [
                f"`{name}`",
                f"{result.summary['mean_velocity'][0]:.5f}",
                f"{np.ptp(flux) / flux.mean():.1e}",
                f"{divergence.max():.1e}",
                f"{rest.summary['max_speed'] / V_T:.1e}",
            ]
        )
    axes.set(xlabel="y (nodes)", ylabel="|div u| / $v_T$ at x = 60 (per node)")
    figure.legend(loc="outside right center")
    page.figure("paper-divergence", figure)
    page.table(
        "schemes",
        ["packing 0.26", "mean velocity", "spread of the flux", "max div u / v_T", "max u / v_T, no drive"],
        rows,
    )


def profiles(page: Page) -> None:
    driven, resting = side_by_side(run, [{}, {"run.until": "equilibrium"}])
    mean = driven.summary["species"][0]["mean_density"]
    figure, axes = plt.subplots(figsize=(7, 5), layout="constrained")
    rows = []
    for shift, x in enumerate((10, 40, 44, 60, 76, 80)):
        with_drive, without = (at_x(result.density(), x) / mean for result in (driven, resting))
        is_open = without > 0
        (line,) = axes.plot(driven.y[is_open], without[is_open] + shift, label=f"x = {x}")
        axes.plot(driven.y[is_open], with_drive[is_open] + shift, ".", color=line.get_color())
        rows.append(
            [x, f"{without[is_open][0]:.2f}", f"{np.abs(with_drive[is_open] / without[is_open] - 1).max():.1%}"]
        )
    axes.set(xlabel="y (nodes)", ylabel="density / mean, each shifted up by 1", title="lines: at rest; dots: driven")
    figure.legend(loc="outside right center", reverse=True)
    page.figure("paper-profiles", figure)
    page.table("profiles", ["x", "density / mean at the lower wall", "largest change under the drive"], rows)


def packings(page: Page) -> None:
    values = [0.13, 0.26, 0.34]
    pure = side_by_side(run, [IDEAL_GAS, *({"fluid.packing": value} for value in values)])
    page.figure(
        "paper-packings",
        streamlines([(f"packing {value}", result, None) for value, result in zip([0, *values], pure, strict=True)], 2),
    )
    rows = [
        ["8" if value else "ideal gas", value, f"{result.summary['mean_velocity'][0]:.5f}", "", backflow(result)]
        for value, result in zip([0, *values], pure, strict=True)
    ]
    for small in (4, 2):
        results = side_by_side(run, [{**mixture(small), "fluid.packing": value} for value in values])
        panels: list[tuple[str, enskog.Result, str | None]] = [
            (f"diameters 8 and {small}, packing {value}: {name}", result, name)
            for value, result in zip(values, results, strict=True)
            for name in result.species
        ]
        page.figure(f"paper-mixture-{small}", streamlines(panels, 2))
        for value, result in zip(values, results, strict=True):
            speeds = [f"{species['mean_velocity'][0]:.5f}" for species in result.summary["species"]]
            rows.append([f"8 and {small}", value, *speeds, backflow(result, "large")])
    page.table("packings", ["diameters", "packing", "mean velocity, large", "small", "backflow"], rows)


def highest_packing(method: dict[str, Any]) -> str:
    """By bisection, in hundredths."""

    def survives(packing: float) -> bool:
        try:
            return bool(run({**method, "fluid.packing": packing, "run.steps": 3000}).summary["max_speed"] < V_T)
        except enskog.SolverError:
            return False

    stable, unstable = 0, 56
    while unstable - stable > 1:
        middle = (stable + unstable) // 2
        stable, unstable = (middle, unstable) if survives(middle / 100) else (stable, middle)
    return f"{stable / 100:.2f}"


def stability(page: Page) -> None:
    def row(name: str) -> list[str]:
        method = {"method.scheme": name}
        printed = method | AS_PRINTED | ({"method.pressure": "moment"} if name.startswith("dd") else {})
        return [f"`{name}`", highest_packing(printed) if name != "wb-tr" else "", highest_packing(method)]

    page.table(
        "stability",
        ["scheme", "as printed", "default closure, pressure and friction"],
        side_by_side(row, ["sd-eu", "sd-tr", "dd-eu", "dd-tr", "wb-tr"]),
    )
