"""Attraction and ions at rest, against other people's simulations. Only our own curves are drawn."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import enskog
from enskog import plots
from enskog.results import Doubles
from publishing import ROOT, Page

from .hard_spheres import at_wall
from .tables import DataFile, cell_means, files_in, rms

PER_NM3_IN_MOLAR = 0.602214


def area_under(x: Doubles, y: Doubles) -> float:
    return float(np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2))


def adsorbed(file: DataFile, correlations: bool) -> tuple[enskog.Result, list[str]]:
    """The result, and its errors in the amount and in the first peak."""
    fluid = {"temperature": file.number("kT"), "density": file.number("rho_bulk")}
    if file.name.startswith("slit"):
        overrides = {"domain.size.1": file.number("H"), **{f"fluid.{key}": value for key, value in fluid.items()}}
        overrides["attraction.correlations"] = correlations
        result, shift = enskog.run(ROOT / "cases/adsorption.toml", overrides, progress=False), 0.0
    else:
        attraction = {"kind": "lennard-jones", "cutoff": 5, "correlations": correlations}
        species = [{"sigma": 1, "epsilon": 1}]
        result, shift = at_wall(species, 30, 12, fluid=fluid, attraction=attraction, walls={"excludes": "centers"}), 0.5
    z, theirs, ours = file["z"], file["rho"], result.density().ravel()
    amount = area_under(z, np.interp(z, result.y + shift, ours)) / area_under(z, theirs)
    peak = ours[result.y + shift < 1.5].max() / theirs[z < 1.5].max()
    return result, [f"{amount - 1:+.1%}", f"{peak - 1:+.1%}"]


def lennard_jones(page: Page, data: Path) -> None:
    figure, (slits, walls) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    rows = []
    for file in files_in(data / "lj_slit", "*.csv"):
        result, errors = adsorbed(file, True)
        in_slit = file.name.startswith("slit")
        name = f"slit {file.number('H'):g} wide" if in_slit else f"hard wall, density {file.number('rho_bulk'):g}"
        plots.draw_profile(slits if in_slit else walls, result, result.density(), label=name)
        rows.append([name, *errors, ", ".join(adsorbed(file, False)[1])])
    for axes, title in ((slits, "10-4-3 slits"), (walls, "a hard wall")):
        axes.set(
            title=title, xlim=(0, 7.5), xlabel="distance from the wall (sigma)", ylabel="density (per sigma cubed)"
        )
        axes.legend()
    page.figure("lennard-jones", figure)
    page.table("lennard-jones", ["case", "amount adsorbed", "first peak", "the same, mean field alone"], rows)


def double_layer(file: DataFile, correlations: bool) -> tuple[Doubles, dict[str, Doubles]]:
    """In nm: positions, and each ion's density over its bulk and the potential in kT / e."""
    diameter, bjerrum = file.number("d_cation_nm"), file.number("bjerrum_length_nm")
    bulk = {name: file.number(f"c_bulk_{name}") * PER_NM3_IN_MOLAR for name in ("cation", "anion")}
    valence = {name: file.number(f"valence_{name}") for name in bulk}
    debye = 1 / np.sqrt(4 * np.pi * bjerrum * sum(valence[name] ** 2 * bulk[name] for name in bulk))
    species = [{"name": name, "diameter": diameter, "valence": valence[name], "density": bulk[name]} for name in bulk]
    width = 2 * diameter * np.ceil(max(4, 8 * debye) / diameter)
    charge = file.number("surface_charge_C_per_m2") / 0.1602177
    electrostatics = {"bjerrum_length": bjerrum, "correlations": correlations}
    result = at_wall(species, width, 24 / diameter, electrostatics=electrostatics, walls={"surface_charge": charge})

    half = len(result.y) // 2
    fields = {f"g_{name}": result.density(name).ravel()[:half] / bulk[name] for name in bulk}
    # Gauss's law, from the middle of the slit to the wall.
    source = (
        4 * np.pi * bjerrum * result.spacing**2 * sum(valence[name] * bulk[name] * fields[f"g_{name}"] for name in bulk)
    )
    fields["psi"] = -np.append(np.cumsum(np.cumsum(np.flip(source)))[-2::-1], 0)
    return result.y[:half], fields


def ion_errors(file: DataFile, z: Doubles, ours: dict[str, Doubles]) -> list[str]:
    diameter = file.number("d_cation_nm")
    counter, co = ("cation", "anion") if file.number("surface_charge_C_per_m2") < 0 else ("anion", "cation")
    gaps = {}
    for name in (f"g_{counter}", f"g_{co}", "psi"):
        if file.name.startswith("torrie"):
            mine = np.array([row["quantity"] == name for row in file.rows])
            at, theirs = diameter * file["z"][mine], file["value"][mine]
            model = np.interp(at, z, ours[name])
        elif name == "psi":
            at, theirs = file["z"], file["psi"]
            model = np.interp(at, z, ours[name])
        else:
            at, theirs = file["z"], file[f"c_{name[2:]}"] / file.number(f"c_bulk_{name[2:]}")
            model = cell_means(z, ours[name], np.append(at, at[-1] + 0.025))
        beyond = at >= diameter / 2
        gaps[name] = rms((model - theirs)[beyond]) / rms(theirs[beyond]) if beyond.any() else np.nan
    return [f"{gap:.0%}" if np.isfinite(gap) else "" for gap in gaps.values()]


def salt_in_words(file: DataFile) -> str:
    valences = f"{file.number('valence_cation'):g}:{-file.number('valence_anion'):g}"
    molarity = file.name.split("_c")[1].split("M")[0]
    sizes = f"cation {file.number('d_cation_nm'):g} nm, wall {file.number('surface_charge_C_per_m2'):.2g} C/m²"
    return f"{valences} salt, {molarity} mol/L, {sizes}"


def electrolytes(page: Page, data: Path) -> None:
    figure, (density, voltage) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    rows = []
    for file in files_in(data / "electrolyte_wall", "*.csv"):
        product = -file.number("valence_cation") * file.number("valence_anion")
        coupling = f"{product * file.number('bjerrum_length_nm') / file.number('d_cation_nm'):.1f}"
        mean_field = ", ".join(filter(None, ion_errors(file, *double_layer(file, False))))
        try:
            z, ours = double_layer(file, True)
        except enskog.SolverError:
            rows.append([salt_in_words(file), coupling, "no equilibrium", "", "", mean_field])
            continue
        rows.append([salt_in_words(file), coupling, *ion_errors(file, z, ours), mean_field])
        if file.name.endswith("d0.30_c1M"):
            (line,) = voltage.plot(z, ours["psi"], label=f"{file.number('valence_cation'):g}:1, 1 mol/L")
            for name, dashes in (("g_cation", "-"), ("g_anion", "--")):
                density.semilogy(z, np.where(ours[name] > 0, ours[name], np.nan), dashes, color=line.get_color())
    density.set(xlim=(0, 1.5), xlabel="distance from the wall (nm)", ylabel="density / bulk; anions dashed")
    voltage.set(xlim=(0, 1.5), xlabel="distance from the wall (nm)", ylabel="potential (kT / e)")
    voltage.legend()
    page.figure("electrolytes", figure)
    page.table(
        "electrolytes", ["case", "coupling", "counterions", "co-ions", "potential", "the same, mean field alone"], rows
    )
