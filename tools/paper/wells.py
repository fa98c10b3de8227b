"""Spurious currents at rest in the well."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import enskog
from enskog import plots
from publishing import ROOT, Page, side_by_side

V_T = np.sqrt(1 / 3)
MIXTURE = {"species": [{"name": "large", "diameter": 8}, {"name": "small", "diameter": 4}]}
SCHEMES: dict[str, dict[str, Any]] = {
    **{name: {"method.scheme": name} for name in ("sd-eu", "sd-tr", "dd-eu", "dd-tr", "wb-tr")},
    "dd-tr, moment": {"method.scheme": "dd-tr", "method.pressure": "moment"},
}


def run_well(case: str, radius: int, overrides: dict[str, Any]) -> enskog.Result:
    geometry = {"domain.size": [3 * radius] * 3, "potential.0.center": [1.5 * radius] * 3, "potential.0.radius": radius}
    return enskog.run(ROOT / "cases/paper" / case, geometry | overrides, threads=1, progress=False)


def fitted_order(radii: list[int], errors: list[float]) -> float:
    return float(-np.polyfit(np.log(radii), np.log(errors), 1)[0])


def ideal_gas(page: Page) -> None:
    radii = [4, 6, 8, 12, 16]

    def errors(scheme: str) -> list[list[float]]:
        table = []
        for radius in radii:
            result = run_well("well.toml", radius, {"method.scheme": scheme, "output.fields": ["external_potential"]})
            boltzmann = np.exp(-result["external_potential_gas"])
            density, speed = result.density(), np.linalg.norm(result.velocity(), axis=-1) / V_T
            table.append([np.abs(density - boltzmann / boltzmann.mean()).max(), speed.max(), (density * speed).max()])
        return list(np.transpose(table).tolist())

    figure, panels = plt.subplots(1, 3, figsize=(11, 3.5), layout="constrained")
    rows = []
    for scheme, table in zip(("sd-eu", "sd-tr"), side_by_side(errors, ("sd-eu", "sd-tr")), strict=True):
        for axes, name, values in zip(panels, ("Err(n)", "Err(u)", "Err(J)"), table, strict=True):
            order = fitted_order(radii, values)
            plots.draw_convergence(axes, radii, values, f"{scheme}, order {order:.2f}")
            axes.set(xlabel="radius of the well (nodes)", ylabel=name)
            axes.legend()
            rows.append([name, f"`{scheme}`", f"{values[0]:.1e}", f"{values[-1]:.1e}", f"{order:.2f}"])
    page.figure("paper-ideal-well", figure)
    page.table("ideal well", ["error", "scheme", "radius 4", "radius 16", "fitted order"], sorted(rows))


def hard_spheres(page: Page) -> None:
    radii = [6, 8, 12]
    figure, panels = plt.subplots(1, 2, figsize=(10, 4), layout="constrained", sharey=True)
    rows: dict[str, list[str]] = {name: [f"`{name}`"] for name in SCHEMES}
    for axes, title, fluid in zip(panels, ("diameter 8", "diameters 8 and 4"), ({}, MIXTURE), strict=True):

        def speeds(name: str, fluid: dict[str, Any] = fluid) -> list[float]:
            runs = (run_well("well-spheres.toml", r, {**fluid, **SCHEMES[name], "run.steps": 30 * r}) for r in radii)
            return [result.summary["max_speed"] / V_T for result in runs]

        for name, values in zip(SCHEMES, side_by_side(speeds, SCHEMES), strict=True):
            rows[name] += [f"{values[0]:.1e}", f"{values[-1]:.1e}"]
            if max(values) > 1e-10:
                plots.draw_convergence(axes, radii, values, name)
        axes.set(xlabel="radius of the well (nodes)", title=title)
        axes.legend(title="the others are at round-off")
    panels[0].set_ylabel("Err(u) = max |u| / $v_T$")
    page.figure("paper-sphere-well", figure)
    page.table(
        "sphere well", ["Err(u)", "one species, radius 6", "radius 12", "mixture, radius 6", "radius 12"], rows.values()
    )
